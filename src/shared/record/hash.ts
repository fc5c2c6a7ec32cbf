// hash(PATH): the 32-bit MurmurHash3 of a value's text, with seed 0, as a fraction of 2^32. Users draw samples by it and
// indexes store it, so no release may change a digit of any result.

import { isUtf8 } from 'node:buffer';
import type { Scope } from '../simd';
import { type Interpreter, IS_ARRAY, IS_OBJECT, NOT_UTF8 } from './interpreter';
import { OPEN_ARRAY } from './json/tokens';
import { hasText, JSON_NULL, StringDecoder } from './json/values';

const RANGE = 2 ** 32;
const ZERO = 0x30;

export class Hasher {
  /** The last hash as a JSON number. Ten decimals tell any two hashes apart, and the rest are cut off. */
  readonly json = Buffer.from('0.0000000000');
  private readonly decoder: StringDecoder;

  constructor(scope: Scope) {
    this.decoder = new StringDecoder(scope);
  }

  /** Hashes a JSON value. Returns false for null, and for a value that has several spellings, which it notes as unread. */
  read(interpreter: Interpreter, block: Buffer, start: number, end: number): boolean {
    if (block[start] === JSON_NULL[0]) return false;
    if (!hasText(block, start)) {
      const problem = block[start] === OPEN_ARRAY ? IS_ARRAY : IS_OBJECT;
      return interpreter.refuse(block, start, end, problem);
    }
    if (!isAscii(block, start, end) && !isUtf8(block.subarray(start, end)))
      return interpreter.refuse(block, start, end, NOT_UTF8);
    const { buffer, length } = this.decoder.decode(block, start, end);
    // Five decimals at a time, since a double holds that product exactly.
    const scaled = murmurHash3(buffer, length) * 1e5;
    const high = Math.floor(scaled / RANGE);
    this.writeFiveDigits(high, 2);
    this.writeFiveDigits(Math.floor(((scaled - high * RANGE) * 1e5) / RANGE), 7);
    return true;
  }

  private writeFiveDigits(number: number, start: number): void {
    for (let at = start + 4, left = number | 0; at >= start; at--, left = (left / 10) | 0)
      this.json[at] = ZERO + (left % 10);
  }
}

function isAscii(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] >= 0x80) return false;
  return true;
}

/** MurmurHash3_x86_32 of a buffer's first bytes. */
function murmurHash3(bytes: Buffer, length: number): number {
  let hash = 0;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    hash = (Math.imul(rotateLeft(hash ^ scramble(word), 13), 5) + 0xe6546b64) | 0;
  }
  let tail = 0;
  for (let last = length - 1; last >= at; last--) tail = (tail << 8) | bytes[last];
  hash ^= scramble(tail) ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

function scramble(word: number): number {
  return Math.imul(rotateLeft(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}
