// Checks a JSON value and lists its direct members, without building it. Nesting costs no stack.
// A member is four words: the start of its key's text, that text's length (negative if it has an escape),
// and the start and end of its value. The elements of an array have only the last two.
import { type Scope, wordsOf } from '../kernels/memory';
import type { Kernels } from '../kernels/runtime';
import {
  BACKSLASH,
  COMMA,
  isNonFinite,
  isSpace,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipScalar,
  skipSpace,
} from './tokens';

export const MEMBER_WORDS = 4;

const INVALID = -1;
const TOO_BIG = -2;
const KERNEL_CAPACITY = 4096;

export class Members {
  count = 0;
  words: Int32Array = new Int32Array(0);
  private readonly kernelWords: Int32Array;
  private readonly plainWords = new Stack();
  /** 0 when the list is outside the kernels' memory. */
  private readonly address: number;

  /** With `exact`, NaN and Infinity are refused. */
  constructor(
    scope: Scope,
    private readonly exact: boolean,
  ) {
    this.kernelWords = wordsOf(scope.allocate(KERNEL_CAPACITY * MEMBER_WORDS * 4));
    this.address = this.kernelWords.byteOffset;
  }

  /** False unless the bytes from `start` to `end` are exactly one JSON value. */
  read(block: Buffer, start: number, end: number, simd: Kernels | undefined): boolean {
    this.count = TOO_BIG;
    if (simd && this.address > 0) {
      const base = block.byteOffset;
      this.words = this.kernelWords;
      this.count = simd.indexMembers(base, base + start, base + end, this.address, KERNEL_CAPACITY, this.exact ? 1 : 0);
    }
    if (this.count === TOO_BIG) {
      this.count = listMembers(block, start, end, this.plainWords, this.exact)
        ? this.plainWords.length / MEMBER_WORDS
        : INVALID;
      this.words = this.plainWords.items;
    }
    return this.count !== INVALID;
  }
}

/** A long line can have more items than V8 allows an array, and V8 answers that by ending the process. */
class Stack {
  items = new Int32Array(64);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) {
      const full = this.items;
      this.items = new Int32Array(2 * full.length);
      this.items.set(full);
    }
    this.items[this.length++] = item;
  }
}

const open = new Stack();

/** The plain version of assembly/json.ts, with no limit on depth or members. */
function listMembers(block: Buffer, start: number, end: number, words: Stack, exact: boolean): boolean {
  open.length = words.length = 0;
  let at = start;
  while (true) {
    at = skipSpace(block, at);
    const keyStart = at + 1;
    let length = 0;
    if (open.length > 0 && open.items[open.length - 1] === OPEN_OBJECT) {
      const keyEnd = block[at] === QUOTE ? skipScalar(block, at) : -1;
      if (keyEnd < 0) return false;
      if (open.length === 1) length = keyLength(block, keyStart, keyEnd - 1);
      at = skipSpace(block, keyEnd);
      if (block[at] !== 0x3a) return false;
      at = skipSpace(block, at + 1);
    }
    if (open.length === 1) for (const word of [keyStart, length, at]) words.push(word);

    const first = block[at];
    if (first === OPEN_OBJECT || first === OPEN_ARRAY) {
      at = skipSpace(block, at + 1);
      if (block[at] !== closerOf(first)) {
        open.push(first);
        continue;
      }
      at++;
    } else at = exact && isNonFinite(block, at) ? -1 : skipScalar(block, at);
    if (at < 0) return false;

    while (true) {
      if (open.length === 0) return at === end;
      if (open.length === 1) words.push(at);
      if (isSpace(block[at])) at = skipSpace(block, at);
      const next = block[at++];
      if (next === COMMA) break;
      if (next !== closerOf(open.items[--open.length])) return false;
    }
  }
}

function closerOf(opener: number): number {
  return opener + 2;
}

function keyLength(block: Buffer, start: number, end: number): number {
  for (let at = start; at < end; at++) if (block[at] === BACKSLASH) return start - end;
  return end - start;
}
