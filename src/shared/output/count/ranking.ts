// Puts the keys of --count-by in order: the earliest time first, if they begin with one, then the greatest count, and
// then part by part, with null first and texts by their bytes. A comparison function would take seconds for a million
// keys, so this is a radix sort. Each round gives every key of a group a 32-bit digit, and sorts the digits natively.
// Keys that tie make a group for a later round.

import { readWord, WORD_BYTES } from './entries';
import type { KeyTable } from './key-table';

/** A digit of a text has so many of its bytes, and then a byte that says how many were left. */
const DIGIT_BYTES = 3;
/** That last byte is 0 for null, and otherwise one more than the bytes that were left, up to this. */
const GOES_ON = DIGIT_BYTES + 2;
/** A native sort takes longer to start than this many keys take to sort by insertion. */
const FEW_KEYS = 12;
const WORD_RANGE = 2 ** 32;

/** Keys that are alike up to `depth` bytes into the part that begins at `part`. */
interface Group {
  from: number;
  to: number;
  part: number;
  depth: number;
}

type OnTie = (from: number, to: number) => void;

/** Returns the keys' numbers in order. The table's one number for each key is its count. */
export function rankKeys({ size, numbers: counts, keys, offsets }: KeyTable, times?: Float64Array): Uint32Array {
  const ranking = new Ranking(size);
  const groups: Group[] = [];
  /** A whole number takes two digits. With an `inversion` of -1, the greatest comes first. */
  const sortBy = (values: Float64Array, inversion: number, onTie: OnTie): OnTie => {
    const highDigit = (number: number): number => inversion ^ Math.floor(values[number] / WORD_RANGE);
    const lowDigit = (number: number): number => inversion ^ values[number];
    return (from, to) => ranking.sort(from, to, highDigit, (first, end) => ranking.sort(first, end, lowDigit, onTie));
  };
  const sortByCount = sortBy(counts, -1, (from, to) => void groups.push({ from, to, part: 0, depth: 0 }));
  const sortAll = times ? sortBy(times, 0, sortByCount) : sortByCount;
  sortAll(0, size);
  for (let group = groups.pop(); group; group = groups.pop()) {
    const { part, depth } = group;
    const digitOf = (number: number): number => textDigit(keys, offsets[number] + part, depth);
    ranking.sort(group.from, group.to, digitOf, (from, to, digit) => {
      const left = digit & 0xff;
      if (left === GOES_ON) groups.push({ from, to, part, depth: depth + DIGIT_BYTES });
      else groups.push({ from, to, part: part + WORD_BYTES + depth + Math.max(0, left - 1), depth: 0 });
    });
  }
  return ranking.numbers();
}

function textDigit(keys: Buffer, part: number, depth: number): number {
  const left = readWord(keys, part) - 1 - depth;
  const at = part + WORD_BYTES + depth;
  let digit = Math.min(GOES_ON, left + 1);
  for (let index = 0; index < DIGIT_BYTES && index < left; index++) digit |= keys[at + index] << (24 - 8 * index);
  return digit;
}

class Ranking {
  /** Each pair has a key's number as its low word and the key's latest digit as its high word. */
  private readonly pairs: BigUint64Array;
  private readonly words: Uint32Array;

  constructor(size: number) {
    this.pairs = new BigUint64Array(size);
    this.words = new Uint32Array(this.pairs.buffer);
    for (let number = 0; number < size; number++) this.words[2 * number] = number;
  }

  /** Sorts a range by a digit, and reports each range of several keys that have the same one. */
  sort(
    from: number,
    to: number,
    digitOf: (number: number) => number,
    onTie: (from: number, to: number, digit: number) => void,
  ): void {
    const { words } = this;
    let isSorted = true;
    for (let at = 2 * from + 1; at < 2 * to; at += 2) {
      words[at] = digitOf(words[at - 1]);
      if (at > 2 * from + 1 && words[at] < words[at - 2]) isSorted = false;
    }
    if (!isSorted && to - from > FEW_KEYS) this.pairs.subarray(from, to).sort();
    else if (!isSorted) this.sortByInsertion(from, to);
    for (let first = from, next = from + 1; first < to; first = next++) {
      const digit = words[2 * first + 1];
      while (next < to && words[2 * next + 1] === digit) next++;
      if (next - first > 1) onTie(first, next, digit);
    }
  }

  numbers(): Uint32Array {
    const { words, pairs } = this;
    for (let at = 0; at < pairs.length; at++) words[at] = words[2 * at];
    return words.subarray(0, pairs.length);
  }

  private sortByInsertion(from: number, to: number): void {
    const { words } = this;
    for (let next = 2 * from + 2; next < 2 * to; next += 2) {
      const number = words[next];
      const digit = words[next + 1];
      let at = next;
      for (; at > 2 * from && words[at - 1] > digit; at -= 2) {
        words[at] = words[at - 2];
        words[at + 1] = words[at - 1];
      }
      words[at] = number;
      words[at + 1] = digit;
    }
  }
}
