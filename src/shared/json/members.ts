// Checks a JSON value and lists its direct members, without building it. Nesting costs no stack.
// A member is four words: the start of its key's text, that text's length (negative if it has an escape),
// and the start and end of its value. The elements of an array have only the last two.
import { type Scope, wordsOf } from '../kernels/memory';
import type { Kernels } from '../kernels/runtime';
import { BACKSLASH, isSpace, OPEN_ARRAY, OPEN_OBJECT, QUOTE, skipScalar, skipSpace } from './tokens';

export const MEMBER_WORDS = 4;

const INVALID = -1;
const TOO_BIG = -2;
const KERNEL_CAPACITY = 4096;

export class Members {
  count = 0;
  words: Int32Array | number[] = [];
  private readonly kernelWords: Int32Array;
  /** 0 when the list is outside the kernels' memory. */
  private readonly address: number;

  constructor(scope: Scope) {
    this.kernelWords = wordsOf(scope.allocate(KERNEL_CAPACITY * MEMBER_WORDS * 4));
    this.address = this.kernelWords.byteOffset;
  }

  /** False unless the bytes from `start` to `end` are exactly one JSON value. */
  read(block: Buffer, start: number, end: number, simd: Kernels | undefined): boolean {
    this.count = TOO_BIG;
    if (simd && this.address > 0) {
      const base = block.byteOffset;
      this.words = this.kernelWords;
      this.count = simd.indexMembers(base, base + start, base + end, this.address, KERNEL_CAPACITY);
    }
    if (this.count === TOO_BIG) {
      this.words = [];
      this.count = listMembers(block, start, end, this.words) ? this.words.length / MEMBER_WORDS : INVALID;
    }
    return this.count !== INVALID;
  }
}

/** The plain version of assembly/json.ts, with no limit on depth or members. */
function listMembers(block: Buffer, start: number, end: number, words: number[]): boolean {
  const open: number[] = [];
  let at = start;
  while (true) {
    at = skipSpace(block, at);
    if (open.at(-1) === OPEN_OBJECT) {
      const keyEnd = block[at] === QUOTE ? skipScalar(block, at) : -1;
      if (keyEnd < 0) return false;
      if (open.length === 1) words.push(at + 1, keyLength(block, at + 1, keyEnd - 1));
      at = skipSpace(block, keyEnd);
      if (block[at] !== 0x3a) return false;
      at = skipSpace(block, at + 1);
    } else if (open.length === 1) words.push(0, 0);
    if (open.length === 1) words.push(at);

    const first = block[at];
    if (first === OPEN_OBJECT || first === OPEN_ARRAY) {
      at = skipSpace(block, at + 1);
      if (block[at] !== closerOf(first)) {
        open.push(first);
        continue;
      }
      at++;
    } else at = skipScalar(block, at);
    if (at < 0) return false;

    while (true) {
      if (open.length === 0) return at === end;
      if (open.length === 1) words.push(at);
      if (isSpace(block[at])) at = skipSpace(block, at);
      const next = block[at++];
      if (next === 0x2c) break;
      if (next !== closerOf(open.pop() as number)) return false;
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
