// Finds runs of whole frames, which any thread can decode in one call. They are found from the frames' own
// headers, so this works without a seek table and cannot be misled by one. Whatever is in any way unusual
// ends the run, and is left for the streaming decoder to read or to explain.

import { NO_BYTES } from '../../simd';
import type { LookAhead } from '../look-ahead';
import type { DecodeSettings } from '../member';
import type { Decompressor } from './contract';
import { openDecompressor } from './engine';
import { MAX_HEADER_BYTES, measureFrame, parseHeader } from './frames';
import { objection } from './member';

export interface FrameRun {
  /** Valid until the input is read again. */
  bytes: Buffer;
  offset: number;
  /** The most that the frames can decode to. */
  bound: number;
}

/** Decodes runs of whole frames, with one decompressor for as long as the dictionary stays the same. */
export class RunDecoder {
  private decompressor?: Decompressor;
  private dictionary?: Uint8Array;

  /** Returns the decoded length. `into` must have room for all the frames. */
  decode(frames: Buffer, into: Buffer, dictionary?: Uint8Array, skipsChecksums = false): number {
    if (dictionary !== this.dictionary && Buffer.compare(dictionary ?? NO_BYTES, this.dictionary ?? NO_BYTES))
      this.close();
    this.dictionary = dictionary;
    try {
      this.decompressor ??= openDecompressor(dictionary);
      return this.decompressor.decodeFrames(frames, into, skipsChecksums);
    } catch (error) {
      this.close(false);
      throw error;
    }
  }

  close(isBetweenFrames = true): void {
    this.decompressor?.close(isBetweenFrames);
    this.decompressor = undefined;
  }
}

/** Consumes frames until they decode to `target`, without going over `limit`. */
export async function findRun(
  input: LookAhead,
  settings: DecodeSettings,
  target: number,
  limit: number,
): Promise<FrameRun | undefined> {
  let length = 0;
  let bound = 0;
  while (bound < target && length < target) {
    const frame = nextFrame(input.peek(), length, settings, limit - bound);
    if (frame === 'short') {
      // Reading ahead on a pipe would hold back lines that have already arrived.
      const had = input.available;
      if (!input.source.live) await input.fill(had + Math.max(1, (had - length) >> 1));
      if (input.available > had) continue;
    }
    if (typeof frame !== 'object') break;
    length = frame.end;
    bound += frame.bound;
  }
  if (length === 0) return undefined;
  const run = { bytes: input.peek(length), offset: input.offset, bound };
  input.consume(length);
  return run;
}

function nextFrame(
  bytes: Buffer,
  start: number,
  settings: DecodeSettings,
  limit: number,
): { end: number; bound: number } | 'short' | undefined {
  let short = false;
  const readAt = (position: number, length: number): Buffer => {
    short = position + length > bytes.length;
    return bytes.subarray(position, position + length);
  };
  try {
    const header = parseHeader(readAt(start, MAX_HEADER_BYTES), false, 0);
    if (typeof header !== 'object') return header;
    if (header.type === 'skippable' ? header.totalBytes > limit : objection(header, settings)) return undefined;
    const frame =
      header.type === 'skippable'
        ? { end: start + header.totalBytes, bound: 0 }
        : measureFrame(readAt, start, header, limit);
    if (!frame) return short ? 'short' : undefined;
    return frame.end > bytes.length ? 'short' : frame;
  } catch {
    return undefined;
  }
}
