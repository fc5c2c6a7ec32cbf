// The JSON texts of the whole numbers that were met lately, such as lengths or hours since 1970. Numbers that are near
// each other never push each other out. The texts lie in one buffer, since a Map of buffers is slow once it is large.

import { doublesOf } from '../simd';

/** So many hours make more than seven years. */
const SLOTS = 2 ** 16;
/** A slot has the number as a double, a byte for the text's length, and the text. */
const SLOT_BYTES = 48;
const TEXT = 9;

export class TextCache {
  readonly bytes = Buffer.alloc(SLOTS * SLOT_BYTES);
  private readonly numbers = doublesOf(this.bytes);

  /** Returns where the number's text starts in `bytes`, or 0 if it is not there. */
  find(number: number): number {
    const slot = (number & (SLOTS - 1)) * SLOT_BYTES;
    return this.numbers[slot / 8] === number && this.bytes[slot + TEXT - 1] > 0 ? slot + TEXT : 0;
  }

  /** Returns where the text starts. */
  add(number: number, text: string): number {
    const slot = (number & (SLOTS - 1)) * SLOT_BYTES;
    this.numbers[slot / 8] = number;
    this.bytes[slot + TEXT - 1] = this.bytes.write(text, slot + TEXT, SLOT_BYTES - TEXT);
    return slot + TEXT;
  }

  endOf(start: number): number {
    return start + this.bytes[start - 1];
  }
}
