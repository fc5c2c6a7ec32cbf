// Reads a line as a JSON record. The line is validated once, and can then be asked for the source text of its fields.
//
// Records are often written with other text around them: a log's prefix, or the commas and brackets of an array that
// has one record on each line. A line is searched for such a record only if the whole line is not JSON, so this
// leniency changes neither the meaning nor the cost of a valid line.

import { type ByteWriter, type Kernels, kernelsFor, type Scope, type Structures } from '../../simd';
import { Interpreter } from '../interpreter';
import type { Step } from '../path';
import type { OnMiss, RecordReader, ValueTest } from '../reader';
import type { Column, KernelReaders } from '../spans/column';
import { jsonPaths } from '../spans/json-paths';
import { someElement } from './arrays';
import { MEMBER_WORDS, Members } from './members';
import { CLOSE_OBJECT, COMMA, isArrayMark, isPadding, isSeparator, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from './tokens';
import { MEMBER } from './torn';

export class JsonRecord implements RecordReader {
  block: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  valueStart = 0;
  valueEnd = 0;
  interpreter = new Interpreter();
  private simd?: Kernels;
  /** For each step of a path, the members of the object or array that the step looks into. */
  private readonly levels: Members[];
  /** The index of the deepest step at which `follow` has failed. */
  private deepestFailure = 0;
  /** The first array in which `follow` has looked for a key: the index of that key's step, or 0, and the offsets. */
  private readonly arrayAtKey = { depth: 0, start: 0, end: 0 };

  /** With `exact`, a line must be one value of standard JSON. */
  constructor(
    private readonly scope: Scope,
    private readonly exact = false,
  ) {
    this.levels = [new Members(scope, exact)];
  }

  /** A line with nothing but an array's commas and brackets counts as blank. */
  open(block: Buffer, lineStart: number, lineEnd: number): 'record' | 'blank' | 'bad' {
    if (block !== this.block) {
      this.block = block;
      this.simd = kernelsFor(block);
    }
    let start = lineStart;
    let end = lineEnd - 1;
    while (start < end && isPadding(block[start])) start++;
    while (start < end && isPadding(block[end - 1])) end--;
    if (start === end) return 'blank';
    // JSON never ends in a comma. Checking for the comma saves parsing each line of an array twice.
    if (block[end - 1] !== COMMA && this.read(start, end)) return 'record';
    return this.exact ? 'bad' : this.openEmbedded(start, end);
  }

  find(steps: Step[]): boolean {
    const step = steps[0];
    if (steps.length > 1 || step.type !== 'key') return this.follow(steps, 0, this.start, this.end) === steps.length;
    // A single top-level key is the commonest path, and needs none of the backtracking that keys with dots do.
    const members = this.levels[0];
    const index = this.block[this.start] === OPEN_OBJECT ? members.indexOf(this.block, step) : -1;
    if (index < 0) return false;
    this.valueStart = members.words[index * MEMBER_WORDS + 2];
    this.valueEnd = members.words[index * MEMBER_WORDS + 3];
    return true;
  }

  some(steps: Step[], test: ValueTest, onMiss?: OnMiss): boolean {
    return this.search(steps, 0, this.start, this.end, true, test, onMiss);
  }

  kernelReaders(columns: Column[], structures: Structures): KernelReaders | undefined {
    const json = jsonPaths(columns, this.exact, structures);
    return json ? { json } : undefined;
  }

  get source(): Buffer {
    return this.block;
  }

  writeAsJson(out: ByteWriter): void {
    out.bytes(this.block, this.start, this.end);
  }

  outline(): number {
    const { words, count } = this.levels[0];
    let hash = 0;
    if (this.block[this.start] !== OPEN_OBJECT) return hash;
    for (let at = 0; at < count * MEMBER_WORDS; at += MEMBER_WORDS)
      hash = (Math.imul(hash, 0x01000193) + words[at + 1] * 256 + this.block[words[at]]) | 0;
    return hash;
  }

  /** Visits the members of a record that is an object. The length of a key that has an escape is negative. */
  eachMember(visit: (keyStart: number, keyLength: number, valueStart: number, valueEnd: number) => void): void {
    const { words, count } = this.levels[0];
    if (this.block[this.start] !== OPEN_OBJECT) return;
    for (let at = 0; at < count * MEMBER_WORDS; at += MEMBER_WORDS)
      visit(words[at], words[at + 1], words[at + 2], words[at + 3]);
  }

  private read(start: number, end: number): boolean {
    this.start = start;
    this.end = end;
    return this.levels[0].read(this.block, start, end, this.simd);
  }

  /** Looks for an array between commas, or for an object from the first `{` up to any final commas and brackets. */
  private openEmbedded(from: number, to: number): 'record' | 'blank' | 'bad' {
    const { block } = this;
    let start = from;
    let end = to;
    while (start < end && isSeparator(block[start])) start++;
    while (start < end && isSeparator(block[end - 1])) end--;
    if (end - start < to - from && block[start] === OPEN_ARRAY && this.read(start, end)) return 'record';
    while (start < end && isArrayMark(block[end - 1])) end--;
    if (start === end) return 'blank';
    if (block[end - 1] !== CLOSE_OBJECT) return 'bad';
    let hasQuote = false;
    for (; start < end && block[start] !== OPEN_OBJECT; start++) hasQuote ||= block[start] === QUOTE;
    // After a key, the object is only a member of a record that has lost its start.
    if (hasQuote && MEMBER.test(block.toString('latin1', from, start))) return 'bad';
    return start < end && end - start < to - from && this.read(start, end) ? 'record' : 'bad';
  }

  someWithin(steps: Step[], from: number, start: number, end: number, test: ValueTest, onMiss?: OnMiss): boolean {
    return this.search(steps, from, start, end, false, test, onMiss);
  }

  /** With `entersArrays`, a key that leads nowhere else is looked for in each element of an array that is in its way. */
  private search(
    steps: Step[],
    from: number,
    start: number,
    end: number,
    entersArrays: boolean,
    test: ValueTest,
    onMiss?: OnMiss,
  ): boolean {
    this.deepestFailure = -1;
    this.arrayAtKey.depth = 0;
    const depth = this.follow(steps, from, start, end);
    if (depth === steps.length) return test(this.block, this.valueStart, this.valueEnd);
    if (depth < 0 && entersArrays && this.arrayAtKey.depth > 0) return this.searchArrayAtKey(steps, test, onMiss);
    if (depth < 0) {
      onMiss?.(this.deepestFailure);
      return false;
    }
    const { words, count } = this.membersAt(depth, this.valueStart, this.valueEnd);
    const isLast = depth + 1 === steps.length;
    for (let at = 0; at < count * MEMBER_WORDS; at += MEMBER_WORDS) {
      const first = words[at + 2];
      const last = words[at + 3];
      if (
        isLast ? test(this.block, first, last) : this.search(steps, depth + 1, first, last, entersArrays, test, onMiss)
      )
        return true;
    }
    return false;
  }

  private searchArrayAtKey(steps: Step[], test: ValueTest, onMiss?: OnMiss): boolean {
    const { depth, start, end } = this.arrayAtKey;
    return someElement(this.block, start, end, (_, from, to) =>
      this.search(steps, depth, from, to, true, test, onMiss),
    );
  }

  /**
   * Follows steps to the path's end, or to the array of its next `[]`, and makes that the value last found.
   * Returns the depth reached, or -1. A key that leads nowhere is retried joined by dots to the keys after it.
   */
  private follow(steps: Step[], depth: number, start: number, end: number): number {
    this.valueStart = start;
    this.valueEnd = end;
    if (depth === steps.length) return depth;
    const step = steps[depth];
    if (this.block[start] === (step.type === 'key' ? OPEN_OBJECT : OPEN_ARRAY)) {
      if (step.type === 'each') return depth;
      const members = this.membersAt(depth, start, end);
      const index = step.type === 'key' ? members.indexOf(this.block, step) : step.index;
      let reached = this.followMember(members, index, steps, depth + 1);
      for (let extra = 0; reached < 0 && step.type === 'key' && extra < step.dotted.length; extra++)
        reached = this.followMember(members, members.indexOf(this.block, step.dotted[extra]), steps, depth + extra + 2);
      if (reached >= 0) return reached;
    } else if (this.block[start] === OPEN_ARRAY && this.arrayAtKey.depth === 0) {
      this.arrayAtKey.depth = depth;
      this.arrayAtKey.start = start;
      this.arrayAtKey.end = end;
    }
    if (depth > this.deepestFailure) this.deepestFailure = depth;
    return -1;
  }

  private followMember({ words, count }: Members, index: number, steps: Step[], depth: number): number {
    if (index < 0 || index >= count) return -1;
    return this.follow(steps, depth, words[index * MEMBER_WORDS + 2], words[index * MEMBER_WORDS + 3]);
  }

  private membersAt(depth: number, start: number, end: number): Members {
    if (depth === 0) return this.levels[0];
    this.levels[depth] ??= new Members(this.scope, this.exact);
    this.levels[depth].read(this.block, start, end, this.simd);
    return this.levels[depth];
  }
}
