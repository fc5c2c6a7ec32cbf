// How grouped records travel from the thread that renders them to whatever counts or splits them.
//
// An entry is the length of its row, the length of its key, the row, and the key. A key has one part for each KEY of
// the option: one more than the length of its text, or 0 for null, and then that text. Lengths are 32-bit words.
// For --count-by, the row is a word that counts records, and then a byte for each part that is 1 if it was a string.

import { type ByteWriter, HEADER_BYTES, WORD_BYTES } from '../../simd';

export { HEADER_BYTES, WORD_BYTES };

/** A part of a key as text with one character per byte, so that invalid UTF-8 stays as it is. */
export type Part = string | null;

/** Writes the header of the entry that begins at `start` and ends where `out` does. Room for it must have been left. */
export function finishEntry(out: ByteWriter, start: number, keyStart: number): void {
  out.view.setInt32(start, keyStart - start - HEADER_BYTES, true);
  out.view.setInt32(start + WORD_BYTES, out.length - keyStart, true);
}

const SPREAD = 0x9e3779b1 | 0;

/** A key has at least one word. It is read by words, of which the last may overlap the one before. The high bits are best. */
export function hashOfKey(view: DataView, start: number, end: number): number {
  const last = end - WORD_BYTES;
  let hash = Math.imul(view.getInt32(last, true), SPREAD);
  for (let at = start; at < last; at += WORD_BYTES)
    hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), SPREAD);
  return hash;
}

/** Whether the key from `start` to `end` stands at `otherStart` too. */
export function isSameKey(other: DataView, otherStart: number, view: DataView, start: number, end: number): boolean {
  const shift = otherStart - start;
  const last = end - WORD_BYTES;
  for (let at = start; at < last; at += WORD_BYTES)
    if (other.getInt32(at + shift, true) !== view.getInt32(at, true)) return false;
  return other.getInt32(last + shift, true) === view.getInt32(last, true);
}

export function partsOf(key: Buffer): Part[] {
  const parts: Part[] = [];
  for (let at = 0; at < key.length; ) {
    const length = readWord(key, at) - 1;
    at += WORD_BYTES;
    parts.push(length < 0 ? null : key.toString('latin1', at, at + length));
    at += Math.max(0, length);
  }
  return parts;
}

export function readWord(bytes: Buffer, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

export function writeWord(bytes: Buffer, at: number, word: number): void {
  bytes[at] = word;
  bytes[at + 1] = word >> 8;
  bytes[at + 2] = word >> 16;
  bytes[at + 3] = word >> 24;
}
