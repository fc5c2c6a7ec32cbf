import { kernelsFor, type Scope } from '../kernels/memory';
import type { Kernels } from '../kernels/runtime';
import { MEMBER_WORDS, Members } from './members';
import type { Step } from './path';
import { decodeString, isSpace, OPEN_ARRAY, OPEN_OBJECT } from './tokens';

/** A test of the JSON value between two offsets. */
export type ValueTest = (block: Buffer, start: number, end: number) => boolean;

/** How many of an object's keys are offered in place of a missing one. */
export const MAX_KEYS = 2000;

/** A line as a JSON record: checked once, then asked for the source text of its fields. */
export class JsonRecord {
  private block: Buffer = Buffer.alloc(0);
  private simd?: Kernels;
  private start = 0;
  private end = 0;
  /** The members of the container that each step of a path looks into. */
  private readonly levels: Members[];

  constructor(private readonly scope: Scope) {
    this.levels = [new Members(scope)];
  }

  open(block: Buffer, lineStart: number, lineEnd: number): 'record' | 'blank' | 'bad' {
    if (block !== this.block) this.simd = kernelsFor(block);
    this.block = block;
    let start = lineStart;
    let end = lineEnd - 1;
    while (start < end && isPadding(block[start])) start++;
    while (start < end && isPadding(block[end - 1])) end--;
    if (start === end) return 'blank';
    this.start = start;
    this.end = end;
    return this.levels[0].read(block, start, end, this.simd) ? 'record' : 'bad';
  }

  /**
   * Whether any value at the path passes the test, in document order. `missing` is told each time the
   * path leads nowhere, with the index of the step that failed and the keys that it could have taken.
   */
  some(steps: Step[], test: ValueTest, missing?: (depth: number, keys: () => string[]) => void): boolean {
    return this.descend(steps, 0, this.start, this.end, test, missing);
  }

  private descend(
    steps: Step[],
    depth: number,
    start: number,
    end: number,
    test: ValueTest,
    missing?: (depth: number, keys: () => string[]) => void,
  ): boolean {
    const { block } = this;
    if (depth === steps.length) return test(block, start, end);
    const step = steps[depth];
    if (block[start] !== (step.type === 'key' ? OPEN_OBJECT : OPEN_ARRAY)) {
      missing?.(depth, () => []);
      return false;
    }
    this.levels[depth] ??= new Members(this.scope);
    const members = this.levels[depth];
    if (depth > 0) members.read(block, start, end, this.simd);
    const { words, count } = members;
    const first = step.type === 'each' ? 0 : step.type === 'index' ? step.index : this.indexOf(members, step);
    const last = step.type === 'each' ? count - 1 : first;
    if (first < 0 || last >= count) {
      missing?.(depth, () =>
        step.type === 'key'
          ? Array.from({ length: Math.min(count, MAX_KEYS) }, (_, index) => this.keyAt(members, index))
          : [],
      );
      return false;
    }
    for (let at = first * MEMBER_WORDS; at <= last * MEMBER_WORDS; at += MEMBER_WORDS) {
      if (this.descend(steps, depth + 1, words[at + 2], words[at + 3], test, missing)) return true;
    }
    return false;
  }

  /** Searches from the end, since the last of duplicate keys counts. */
  private indexOf(members: Members, { key, ascii }: Step & { type: 'key' }): number {
    const { block } = this;
    const { words } = members;
    for (let index = members.count - 1; index >= 0; index--) {
      const length = words[index * MEMBER_WORDS + 1];
      if (length < 0 || !ascii) {
        if (this.keyAt(members, index) === key) return index;
      } else if (length === key.length) {
        const start = words[index * MEMBER_WORDS];
        let same = 0;
        while (same < length && block[start + same] === key.charCodeAt(same)) same++;
        if (same === length) return index;
      }
    }
    return -1;
  }

  private keyAt({ words }: Members, index: number): string {
    const start = words[index * MEMBER_WORDS];
    return decodeString(this.block, start - 1, start + Math.abs(words[index * MEMBER_WORDS + 1]) + 1);
  }
}

function isPadding(byte: number): boolean {
  return byte === 0 || isSpace(byte);
}
