// The JSON texts of the whole numbers that were met lately, such as lengths or hours since 1970. The texts lie in one
// buffer, since a Map of buffers is slow once it is large.

import { doublesOf } from '../simd';

/** Numbers that are nearer than this never push each other out. */
export const FIRST_SLOTS = 1024;
/** So many hours make more than seven years. */
const MAX_SLOTS = 2 ** 16;
/** A slot has the number as a double, a byte for the text's length, and the text. */
const SLOT_BYTES = 48;
const TEXT = 9;

export class TextCache {
  bytes = Buffer.alloc(FIRST_SLOTS * SLOT_BYTES);
  private numbers = doublesOf(this.bytes);
  private slots = FIRST_SLOTS;
  private added = 0;

  /** Returns where the number's text starts in `bytes`, or 0 if it is not there. */
  find(number: number): number {
    const slot = (number & (this.slots - 1)) * SLOT_BYTES;
    return this.numbers[slot / 8] === number && this.bytes[slot + TEXT - 1] > 0 ? slot + TEXT : 0;
  }

  /** Returns where the text starts. If the cache grows, the other texts keep their offsets. */
  add(number: number, text: string): number {
    if (++this.added > this.slots && this.slots < MAX_SLOTS) {
      this.slots *= 4;
      this.bytes = Buffer.concat([this.bytes], this.slots * SLOT_BYTES);
      this.numbers = doublesOf(this.bytes);
    }
    const slot = (number & (this.slots - 1)) * SLOT_BYTES;
    this.numbers[slot / 8] = number;
    this.bytes[slot + TEXT - 1] = this.bytes.write(text, slot + TEXT, SLOT_BYTES - TEXT);
    return slot + TEXT;
  }

  endOf(start: number): number {
    return start + this.bytes[start - 1];
  }
}
