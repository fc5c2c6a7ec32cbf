// A dictionary in a file's first skippable frame, as the Zstandard specification for WARC has it: raw, or compressed.

import { NO_BYTES } from '../../simd';
import type { LookAhead } from '../look-ahead';
import { openDecompressor } from './engine';
import { measureFrame, parseHeader, ZSTD_MAGIC } from './frames';

const FRAME_MAGIC = 0x184d2a5d;
const DICTIONARY_MAGIC = 0xec30a437;
const HEADER_BYTES = 8;
/** Far above the megabyte or so that crawlers write. */
const MAX_BYTES = 64 * 2 ** 20;

export function beginsWithDictionary(input: LookAhead): boolean {
  return input.available >= 4 && input.peek().readUInt32LE(0) === FRAME_MAGIC;
}

/** Consumes nothing. Undefined if the frame holds something else, which any program may put there. */
export async function readOwnDictionary(input: LookAhead): Promise<Uint8Array | undefined> {
  const end = (await input.fill(HEADER_BYTES)) ? HEADER_BYTES + input.peek().readUInt32LE(4) : Infinity;
  if (end > MAX_BYTES || !(await input.fill(end))) return undefined;
  const content = unpacked(input.peek(end).subarray(HEADER_BYTES));
  if (content.length < 4 || content.readUInt32LE(0) !== DICTIONARY_MAGIC) return undefined;
  // It goes with each task to other threads, which shared memory does without a copy.
  return Buffer.from(new SharedArrayBuffer(content.length)).fill(content);
}

function unpacked(stored: Buffer): Buffer {
  if (stored.toString('latin1', 0, 4) !== ZSTD_MAGIC) return stored;
  const decompressor = openDecompressor();
  try {
    const header = parseHeader(stored, false, 0);
    const readAt = (position: number, length: number): Buffer => stored.subarray(position, position + length);
    const frame =
      typeof header === 'object' && header.type === 'frame' ? measureFrame(readAt, 0, header, MAX_BYTES) : undefined;
    const room = Buffer.allocUnsafe(frame?.bound ?? 0);
    return room.subarray(0, decompressor.decodeFrames(stored.subarray(0, frame?.end ?? 0), room));
  } catch {
    // The frames that need the dictionary will say that it is missing.
    return NO_BYTES;
  } finally {
    decompressor.close(false);
  }
}
