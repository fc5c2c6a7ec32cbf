// Decodes an input into chunks, keeps them within the wanted range and the allowed size, and counts their bytes.

import { formatSize, takeTurns, ZjError } from '../../base';
import { type Chunk, type Decoder, type DecodeSettings, refuseStandIn } from '../../codec';
import { indexChecker } from '../../index';
import type { Scope } from '../../simd';
import type { Job } from '../contracts';
import { CHUNK_BYTES, Cutter, type Reading } from './cut';
import { mapInOrder } from './map';
import type { SearchResult } from './searcher';

const CHAIN_TOO_LARGE = '--chain keeps whole frames in memory, and one does not fit; raise --memory';

/**
 * Cuts an input into tasks, has each task decoded and searched on any thread, and yields the chunks that lie in the
 * wanted range. No chunk is empty, unless it stands for skipped frames.
 */
export async function* decodedChunks(reading: Reading, job: Job): AsyncGenerator<Chunk<SearchResult>> {
  const { scope, signal } = job;
  const { source, settings, tally } = reading;
  const cutter = new Cutter(reading, job);
  const { decoder } = cutter;
  const start = reading.start?.decoded ?? 0;
  const { skipBytes, maxOutput } = settings;
  const end = skipBytes + settings.bytes;
  const limit = Math.min(end, maxOutput);
  let position = start;
  try {
    const isChecked = settings.checksIndex && source.file && start === 0 && !settings.chain;
    const checker = isChecked ? await indexChecker(source.file, scope) : undefined;
    // Under --chain each frame needs the frame before it, so the input cannot be cut into tasks.
    for await (const chunk of settings.chain ? lastOfChain(decoder, settings, scope) : mapInOrder(cutter, job)) {
      const { bytes, skipped } = chunk;
      const length = skipped?.bytes ?? bytes.length;
      const [from, to] = [Math.max(0, skipBytes - position), Math.min(length, limit - position)];
      if (position === 0 && !settings.passesForeign) refuseStandIn(bytes, reading.name);
      position += length;
      tally.add(skipped ? 'bytesSkipped' : 'bytesDecoded', length);
      if (checker) await checker.write(bytes);
      if (from < to && to - from === length) yield chunk;
      else if (from < to && !skipped) yield { bytes: bytes.subarray(from, to) };
      if (position > maxOutput && maxOutput < end) throw tooLarge(maxOutput);
      if (position >= end) return;
      await takeTurns();
      signal?.throwIfAborted();
    }
    await checker?.end();
  } finally {
    decoder.close();
  }
}

/** Yields the content of the last frame, where each frame has the content of the frame before it as its dictionary. */
async function* lastOfChain(decoder: Decoder, settings: DecodeSettings, scope: Scope): AsyncGenerator<Chunk> {
  const buffer = scope.allocate(CHUNK_BYTES);
  let last: Chunk[] = [];
  let current: Chunk[] = [];
  try {
    for (let count = await decoder.read(buffer); count !== undefined; count = await decoder.read(buffer)) {
      current.push({ bytes: Buffer.from(buffer.subarray(0, count)) });
      const frameBytes = current.reduce((sum, { bytes }) => sum + bytes.length, 0);
      if (frameBytes > settings.maxOutput) throw tooLarge(settings.maxOutput);
      // Memory must hold this frame, the frame before it, and the two copies that become the dictionary.
      if (4 * frameBytes > settings.memory) throw new ZjError('WINDOW_TOO_LARGE', CHAIN_TOO_LARGE);
      await takeTurns();
      if (!decoder.isBetweenMembers) continue;
      last = current;
      current = [];
      decoder.useDictionary(Buffer.concat(last.map(({ bytes }) => bytes)));
    }
  } catch (error) {
    yield* current;
    throw error;
  }
  yield* last;
}

function tooLarge(maxOutput: number): ZjError {
  return new ZjError('OUTPUT_TOO_LARGE', `decodes to more than ${formatSize(maxOutput)}; raise --max-output`);
}
