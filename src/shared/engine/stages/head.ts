// Reads the start of an input ahead of the search, since its first lines show how it is written.

import { type Chunk, type Source, toUtf8 } from '../../codec';
import { isNamedAsTable, usesFields } from '../../query';
import { Sample } from '../../record';
import { ByteWriter, LF, NO_BYTES, Scope } from '../../simd';
import type { Job } from '../contracts';
import type { SelectSettings } from '../plan';
import { Tally } from '../tally';
import { NO_HELPERS } from '../threads/helpers';
import { CHUNK_BYTES, type Reading } from './cut';
import { decodedChunks } from './decode';
import { Recording } from './recording';

/**
 * At least this much of a file is decoded for its head: the size of a zstd block. A file whose stored size is no larger
 * is decoded up to a whole chunk. That is usually the whole file, which then need not be decoded a second time.
 */
const MIN_HEAD_BYTES = 128 * 1024;

export interface Head {
  /** The text that was read, as UTF-8, and those of its lines that show the format. */
  sample: Sample;
  /** Set if a pipe went idle before the sample showed the format for sure. */
  isEarly: boolean;
  /** A source that reads the input from its start again. */
  source: Source;
  /** Set if the input ended or failed within the head, and so need not be read again. */
  hasEnded: boolean;
  failure?: unknown;
  /** Yields the head's text as the chunks of the whole input, and then throws the `failure`, if there was one. */
  chunks(): AsyncGenerator<Chunk>;
}

export function needsHead({ query, checksRows }: SelectSettings, path: string): boolean {
  return Boolean(query.detection || usesFields(query) || (checksRows && isNamedAsTable(path)));
}

/** `isEnough` is asked when a pipe goes idle, and says whether the search can begin with what has been read. */
export async function readHead(
  reading: Reading,
  hasIndex: boolean,
  job: Job,
  isEnough: (sample: Sample) => boolean,
): Promise<Head> {
  const select = job.plan.select as SelectSettings;
  const { query } = select;
  const { file, live } = reading.source;
  const isSmall = file && !hasIndex && file.size <= MIN_HEAD_BYTES;
  const chunkBytes = job.plan.tuning?.chunkBytes ?? (isSmall ? CHUNK_BYTES : MIN_HEAD_BYTES);
  const text = new ByteWriter(job.scope);
  const sample = new Sample();
  const tally = new Tally();
  const scope = new Scope();
  const recording = file ? undefined : new Recording(reading.source, () => isEnough(sample));
  file?.seek(0, MIN_HEAD_BYTES);
  // With helpers, the decoding would run far beyond the head.
  const headJob = { ...job, scope, helpers: NO_HELPERS };
  const { name, settings } = reading;
  const decoded = decodedChunks(
    { source: recording?.first ?? reading.source, name, settings, tally, chunkBytes },
    headJob,
  );

  let paddingBytes = 0;
  let hasEnded = true;
  let failure: unknown;
  try {
    for await (const { bytes, skipped } of toUtf8(decoded, select, query.beyondAscii, scope, job.warn)) {
      paddingBytes += skipped?.bytes ?? 0;
      text.bytes(bytes);
      sample.extend(text.buffer.subarray(0, text.length));
      hasEnded = !sample.isFull || (!live && text.length < chunkBytes);
      if (!hasEnded) break;
    }
    if (hasEnded && text.length > 0 && text.buffer[text.length - 1] !== LF) text.byte(LF);
    sample.extend(text.buffer.subarray(0, text.length));
  } catch (error) {
    job.signal?.throwIfAborted();
    hasEnded = !recording?.wasStopped;
    if (hasEnded) failure = error;
  } finally {
    scope.release();
  }
  file?.seek(0);
  // A test that asks for small chunks must get them.
  if (job.plan.tuning?.chunkBytes && !failure) hasEnded = false;

  async function* chunks(): AsyncGenerator<Chunk> {
    for (const name of ['bytesRead', 'bytesDecoded'] as const) reading.tally.add(name, tally.totals[name]);
    if (paddingBytes > 0) yield { bytes: NO_BYTES, skipped: { bytes: paddingBytes, lines: 0 } };
    yield { bytes: sample.text };
    if (failure) throw failure;
  }
  const isEarly = Boolean(recording?.wentIdle) && !sample.showsFormat;
  return { sample, isEarly, source: recording?.again ?? reading.source, hasEnded, failure, chunks };
}
