// Keeps the first chunks of an input until they have shown how it is written. They are then searched as any others.

import { type RandomAccess, toUtf8, withNewlines } from '../../codec';
import { isNamedAsTable, readsFields } from '../../query';
import { Sample } from '../../record';
import { ByteWriter, LF, NO_BYTES } from '../../simd';
import type { Job } from '../contracts';
import type { SelectSettings } from '../plan';
import { Tally } from '../tally';
import { NO_HELPERS } from '../threads/helpers';
import { CHUNK_BYTES, type Reading } from './cut';
import { decodedChunks } from './decode';
import { watched } from './idle';
import type { Chunks } from './map';

/** The size of a zstd block, which is the least that can be decoded. */
const PEEKED_BYTES = 128 * 1024;

export interface Head {
  /** The text that was read, as UTF-8, and those of its lines that show the format. */
  sample: Sample;
  /** Set if the input failed within the head. */
  failure?: unknown;
  /** The text of the whole input: what was kept, and then the rest or the failure. */
  chunks: Chunks;
}

export function needsHead({ query }: SelectSettings, path: string): boolean {
  const { detection } = query;
  return readsFields(query) || (detection !== undefined && (!detection.needsName || isNamedAsTable(path)));
}

/** Decodes an input into UTF-8 whose lines end in newlines. */
export function textOf(reading: Reading, job: Job): Chunks {
  const select = job.plan.select as SelectSettings;
  return withNewlines(toUtf8(decodedChunks(reading, job), select, job.scope), needsHead(select, reading.name));
}

/** `isEnough` is asked when a pipe goes idle, and says whether the search can begin with what has been read. */
export async function readHead(reading: Reading, job: Job, isEnough?: (sample: Sample) => boolean): Promise<Head> {
  const pipe = reading.source.live ? watched(reading.source) : undefined;
  if (pipe) reading.source = pipe;
  const rest = textOf(reading, job);
  job.cleanups.push(async () => void (await rest.return(undefined)));
  const text = new ByteWriter(job.scope);
  const sample = new Sample();
  let paddingBytes = 0;
  let failure: unknown;
  try {
    for (let hasEnded = false; !hasEnded && !sample.isFull; ) {
      if (pipe && text.length > 0 && (await pipe.goesIdle()) && isEnough?.(sample)) break;
      const { value: chunk } = await rest.next();
      hasEnded = !chunk;
      paddingBytes += chunk?.skipped?.bytes ?? 0;
      if (chunk) text.bytes(chunk.bytes);
      else if (text.length > 0 && text.buffer[text.length - 1] !== LF) text.byte(LF);
      sample.extend(text.buffer.subarray(0, text.length));
    }
  } catch (error) {
    job.signal?.throwIfAborted();
    failure = error;
  }

  async function* chunks(): Chunks {
    const chunkBytes = job.plan.tuning?.chunkBytes ?? CHUNK_BYTES;
    if (paddingBytes > 0) yield { bytes: NO_BYTES, skipped: { bytes: paddingBytes, lines: 0 } };
    for (let at = 0; at < text.length; at += chunkBytes) yield { bytes: sample.text.subarray(at, at + chunkBytes) };
    if (failure) throw failure;
    yield* rest;
  }
  return { sample, failure, chunks: chunks() };
}

/** For a file whose index says where the search begins, which is seldom at the start. Reads as little as it can. */
export async function peekAtHead({ source, name, settings }: Reading, file: RandomAccess, job: Job): Promise<Head> {
  const chunkBytes = job.plan.tuning?.chunkBytes ?? PEEKED_BYTES;
  file.seek(0, PEEKED_BYTES);
  const reading = { source, name, settings, tally: new Tally(), chunkBytes };
  const head = await readHead(reading, { ...job, helpers: NO_HELPERS });
  file.seek(0);
  return head;
}
