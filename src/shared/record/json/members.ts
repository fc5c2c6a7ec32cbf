// Validates a JSON value and lists its direct members, without building the value. Nesting uses no call stack.
// A member is four words in the list: the start of its key's text, that text's length (negative if the key has an
// escape), and the start and end of its value. For an element of an array, only the last two words have a meaning.

import { type Kernels, type Scope, wordsOf } from '../../simd';
import type { MemberName } from '../path';
import {
  BACKSLASH,
  COMMA,
  decodeString,
  isNonFinite,
  isSpace,
  OPEN_OBJECT,
  QUOTE,
  skipScalar,
  skipSpace,
  startsContainer,
} from './tokens';

export const MEMBER_WORDS = 4;

const INVALID = -1;
const TOO_BIG = -2;
/** The kernel keeps the last value's keys in this many words. The first word is set when the keys have changed. */
const KEPT_WORDS = 1024;
const MAX_CACHED_NAMES = 64;
const KERNEL_CAPACITY = 3840;

export class Members {
  count = 0;
  words: Int32Array = new Int32Array(0);
  private readonly keptKeys: Int32Array;
  private readonly kernelWords: Int32Array;
  private readonly plainWords = new Stack();
  /** The address of `keptKeys`, which the kernel's list follows. It is 0 if they lie outside the kernels' memory. */
  private readonly address: number;
  /** The last block that the kernel read. `base` is the address of that block. */
  private block?: Buffer;
  private base = 0;
  /** The names that were looked up since the keys last changed. `cachedIndexes` has the result for each name. */
  private readonly cachedNames: MemberName[] = [];
  private readonly cachedIndexes: number[] = [];
  private cachedCount = 0;

  /** With `exact`, NaN and Infinity are refused. */
  constructor(
    scope: Scope,
    private readonly exact: boolean,
  ) {
    const memory = wordsOf(scope.allocate((KEPT_WORDS + KERNEL_CAPACITY * MEMBER_WORDS) * 4));
    this.keptKeys = memory.subarray(0, KEPT_WORDS).fill(0);
    this.kernelWords = memory.subarray(KEPT_WORDS);
    this.address = memory.byteOffset;
  }

  /** Lists the members of the value from `start` to `end`. Returns false unless it is exactly one JSON value. */
  read(block: Buffer, start: number, end: number, simd: Kernels | undefined): boolean {
    const { address, keptKeys, exact, count: previousCount } = this;
    this.count = TOO_BIG;
    if (simd && address > 0) {
      if (block !== this.block) {
        this.block = block;
        this.base = block.byteOffset;
      }
      const { base } = this;
      const list = address + KEPT_WORDS * 4;
      this.words = this.kernelWords;
      this.count = simd.indexMembers(base, base + start, base + end, address, list, KERNEL_CAPACITY, exact ? 1 : 0);
    }
    if (this.count !== previousCount || keptKeys[0] !== 0) this.cachedCount = 0;
    // If the JavaScript version reads this value, the kernel's kept keys are not its keys, so mark them as changed.
    keptKeys[0] = this.count < 0 ? 1 : 0;
    if (this.count === TOO_BIG) {
      const isValid = listMembers(block, start, end, this.plainWords, exact);
      this.count = isValid ? this.plainWords.length / MEMBER_WORDS : INVALID;
      this.words = this.plainWords.items;
    }
    return this.count !== INVALID;
  }

  /** Returns the index of the member that has a name, or -1. The value that was last read must be an object. */
  indexOf(block: Buffer, name: MemberName): number {
    const { cachedNames, cachedIndexes, cachedCount } = this;
    for (let at = 0; at < cachedCount; at++) if (cachedNames[at] === name) return cachedIndexes[at];
    const index = this.search(block, name);
    if (cachedCount < MAX_CACHED_NAMES) {
      cachedNames[cachedCount] = name;
      cachedIndexes[this.cachedCount++] = index;
    }
    return index;
  }

  private keyAt(block: Buffer, index: number): string {
    const start = this.words[index * MEMBER_WORDS];
    return decodeString(block, start - 1, start + Math.abs(this.words[index * MEMBER_WORDS + 1]) + 1);
  }

  /** Searches from the last member backwards, since the last of several members with the same key counts. */
  private search(block: Buffer, { key, bytes }: MemberName): number {
    const { words } = this;
    for (let index = this.count - 1; index >= 0; index--) {
      const length = words[index * MEMBER_WORDS + 1];
      if (length < 0 || !bytes) {
        if (this.keyAt(block, index) === key) return index;
      } else if (length === bytes.length) {
        const start = words[index * MEMBER_WORDS];
        let same = 0;
        while (same < length && block[start + same] === bytes[same]) same++;
        if (same === length) return index;
      }
    }
    return -1;
  }
}

/** A stack of integers. A long line can have more items than V8 allows in an array, and V8 then ends the process. */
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

const openers = new Stack();

/** The JavaScript version of assembly/json.ts, with no limit on depth or members. Returns false for invalid JSON. */
function listMembers(block: Buffer, start: number, end: number, words: Stack, exact: boolean): boolean {
  openers.length = words.length = 0;
  let at = start;
  while (true) {
    at = skipSpace(block, at);
    const keyStart = at + 1;
    let length = 0;
    if (openers.length > 0 && openers.items[openers.length - 1] === OPEN_OBJECT) {
      const keyEnd = block[at] === QUOTE ? skipScalar(block, at) : -1;
      if (keyEnd < 0) return false;
      if (openers.length === 1) length = keyLength(block, keyStart, keyEnd - 1);
      at = skipSpace(block, keyEnd);
      if (block[at] !== 0x3a) return false;
      at = skipSpace(block, at + 1);
    }
    if (openers.length === 1) for (const word of [keyStart, length, at]) words.push(word);

    const first = block[at];
    if (startsContainer(first)) {
      at = skipSpace(block, at + 1);
      if (block[at] !== closerOf(first)) {
        openers.push(first);
        continue;
      }
      at++;
    } else at = exact && isNonFinite(block, at) ? -1 : skipScalar(block, at);
    if (at < 0) return false;

    while (true) {
      if (openers.length === 0) return at === end;
      if (openers.length === 1) words.push(at);
      if (isSpace(block[at])) at = skipSpace(block, at);
      const next = block[at++];
      if (next === COMMA) break;
      if (next !== closerOf(openers.items[--openers.length])) return false;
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
