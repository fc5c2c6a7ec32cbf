// A line with key=value and key="quoted value" anywhere in it, as a record. Logs mix their formats, so a line that is a
// JSON record, or ends in one, has those fields too, and they come first.

import type { Scope } from '../../simd';
import { JsonRecord } from '../json/record';
import { OPEN_OBJECT, QUOTE } from '../json/tokens';
import type { Step } from '../path';
import type { Missing, ValueTest } from '../reader';
import { type FieldName, FlatRecord, Spelling } from './record';

const EQUALS = 0x3d;
const SPACE = 0x20;
const IS_IN_KEY = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w.@/\x80-\xff-]/.test(String.fromCharCode(byte))),
);

export class LogfmtRecord extends FlatRecord {
  private readonly json: JsonRecord;
  private hasJson = false;
  /** For each pair, where its key begins and where its `=` is. */
  private readonly pairs: number[] = [];
  private length = 0;

  constructor(scope: Scope) {
    super(scope);
    this.json = new JsonRecord(scope);
  }

  names(): string[] {
    const { pairs, source } = this;
    return Array.from({ length: this.length / 2 }, (_, at) =>
      source.toString('utf8', pairs[2 * at], pairs[2 * at + 1]),
    );
  }

  override find(steps: Step[]): boolean {
    const { json } = this;
    if (!this.hasJson || !json.find(steps)) return super.find(steps);
    this.block = json.block;
    this.valueStart = json.valueStart;
    this.valueEnd = json.valueEnd;
    return true;
  }

  override some(steps: Step[], test: ValueTest, missing?: Missing): boolean {
    const isInJson = this.hasJson && steps.some(({ type }) => type === 'each');
    return isInJson ? this.json.some(steps, test, missing) : super.some(steps, test, missing);
  }

  override someWithin(
    steps: Step[],
    depth: number,
    start: number,
    end: number,
    test: ValueTest,
    missing?: Missing,
  ): boolean {
    return depth > 0 ? this.json.someWithin(steps, depth, start, end, test, missing) : this.some(steps, test, missing);
  }

  override example(): string {
    return this.hasJson ? this.json.example() : super.example();
  }

  protected begin(): 'record' | 'blank' | 'bad' {
    const { source, start, end, pairs, json } = this;
    const kind = json.open(source, start, end);
    this.hasJson = kind === 'record' && source[json.start] === OPEN_OBJECT;
    const limit = this.hasJson ? json.start : end;
    let length = 0;
    for (let at = start; at < limit; at++) {
      if (source[at] !== EQUALS) continue;
      let key = at;
      while (key > start && IS_IN_KEY[source[key - 1]]) key--;
      if (key === at) continue;
      pairs[length++] = key;
      pairs[length++] = at;
      at = this.endOfValue(at + 1);
    }
    this.length = length;
    return length > 0 || this.hasJson ? 'record' : kind === 'blank' ? kind : 'bad';
  }

  /** Of duplicate keys, the last counts. */
  protected locate({ bytes }: FieldName): boolean {
    const { pairs } = this;
    for (let at = this.length - 2; at >= 0; at -= 2)
      if (pairs[at + 1] - pairs[at] === bytes.length && this.hasAt(pairs[at], bytes))
        return this.giveValue(pairs[at + 1] + 1);
    return false;
  }

  private giveValue(at: number): true {
    const end = this.endOfValue(at);
    return this.source[at] === QUOTE
      ? this.give(at + 1, end, Spelling.jsonEscapes)
      : this.give(at, end, Spelling.plain);
  }

  private endOfValue(start: number): number {
    const { source } = this;
    if (source[start] === QUOTE) return this.closingQuote(start);
    let end = start;
    while (source[end] > SPACE) end++;
    return end;
  }
}
