// The terms for the values of the keys that an option named. They go into the filter of whole words, where a reader
// that does not know them takes them for words that it never asks about.

import { caseOrbit, isAscii } from '../pattern';
import { scalarText, startsContainer } from '../record';
import { hashTerm } from './bloom';

/** One term passes by chance about once in a hundred. With four, even a long list of absent values rules a frame out. */
export const TERMS_PER_VALUE = 4;
/** A frame with more different values of one key gets no terms for them. */
const MAX_VALUES = 2 ** 20;
/**
 * The Latin, Greek and Cyrillic letters whose case the terms ignore. All have long been in Unicode, which never parts a
 * pair of cases, so every version of Node folds them alike. What a later Unicode adds lies outside these ranges.
 */
const FOLDED =
  /(?:[A-Z\xb5-\u024f\u0386\u0388-\u038a\u038c\u038e-\u03a1\u03a3-\u052f\u1c80-\u1c88\u1e00-\u1eff\u1fbe\u2126\u212a\u212b]|\u0345)+/g;

/** The different values that one key has in a frame. */
export class FrameValues {
  /** Set if the frame may have values beside these. */
  isIncomplete = false;
  private readonly texts = new Set<string>();
  private last: { block?: Buffer; start: number; end: number } = { start: 0, end: 0 };

  add(block: Buffer, start: number, end: number): void {
    if (this.isIncomplete || startsContainer(block[start]) || this.isLast(block, start, end)) return;
    this.last = { block, start, end };
    this.isIncomplete = this.texts.add(scalarText(block, start, end)).size > MAX_VALUES;
  }

  /** The hashes of their terms. `name` is the key's name in the index. */
  hashes(name: string): Int32Array {
    return hashValues(name, this.isIncomplete ? [] : this.texts);
  }

  /** In clustered records most values repeat the one before, and then need not become strings. */
  private isLast(block: Buffer, start: number, end: number): boolean {
    const { last } = this;
    if (block !== last.block || end - start !== last.end - last.start) return false;
    for (let at = start; at < end; at++) if (block[at] !== block[last.start + at - start]) return false;
    return true;
  }
}

/** The hashes of the terms of each value in turn. A value is given as its `scalarText`. */
export function hashValues(name: string, texts: Iterable<string>): Int32Array {
  const hashOf = (bytes: Buffer, seed = 0): number => hashTerm(bytes, 0, bytes.length, seed);
  const seeds = Array.from({ length: TERMS_PER_VALUE }, (_, number) => hashOf(Buffer.from(number + name)));
  const values = [...texts];
  const hashes = new Int32Array(TERMS_PER_VALUE * values.length);
  let count = 0;
  for (const text of values) {
    const bytes = Buffer.from(foldValue(text));
    for (const seed of seeds) hashes[count++] = hashOf(bytes, seed);
  }
  return hashes;
}

/** Whether all the texts that equal this one under -i have its terms. That is not so for Armenian, for one. */
export function hasTermsOfAllCases(text: string): boolean {
  const isFolded = (char: string): boolean =>
    caseOrbit(char.codePointAt(0) as number).every((code) => foldValue(String.fromCodePoint(code)) === foldValue(char));
  return isAscii(text) || [...text].every(isFolded);
}

/** Going through upper case joins letters such as the long s to their plain ones. Only a sigma depends on its neighbours. */
function foldValue(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  return text.replace(FOLDED, (letters) => letters.toLowerCase().toUpperCase().toLowerCase().replaceAll('ς', 'σ'));
}
