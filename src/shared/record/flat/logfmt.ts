// A line of a log as a record. Its fields are its key=value and key="quoted value", and then those of JSON that ends it.
//
// A pair is the line's own unless it is only mentioned there: in parentheses, in quotes or in an address, as in
// f(user=bob) and /a?page=1. A query can find such a pair, but it does not make the line a record for other queries.

import type { Scope } from '../../simd';
import { JsonRecord } from '../json/record';
import { BACKSLASH, QUOTE } from '../json/tokens';
import type { RecordReader } from '../reader';
import { type FieldName, FlatRecord, Spelling } from './record';

export interface LogRules {
  /** The keys whose mention makes a line a record. Without them, every pair is the line's own. */
  sought?: Buffer[];
  /** Set if the line is a table's row. Mentions are then no fields, and a bare value ends at this byte too. */
  delimiter?: number;
}

const EQUALS = 0x3d;
const SPACE = 0x20;
const OPEN_PARENTHESIS = 0x28;
export const CLOSE_PARENTHESIS = 0x29;
const IS_IN_KEY = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w.@/\x80-\xff-]/.test(String.fromCharCode(byte))),
);
/** A pair is only mentioned if one of these stands before it in the same word. */
const MENTION_MARKS = [...Buffer.from("?&#'")];

export class LogfmtRecord extends FlatRecord {
  readonly json: JsonRecord;
  hasJson = false;
  /** For each pair, where its key begins and where its `=` is. */
  private readonly pairs: number[] = [];
  /** How much of `pairs` is in use, or -1 until the open line's pairs are needed. */
  private length = -1;
  private readonly delimiter: number;

  constructor(
    scope: Scope,
    private readonly rules: LogRules,
  ) {
    super(scope);
    this.json = new JsonRecord(scope);
    this.delimiter = rules.delimiter ?? SPACE;
  }

  names(): string[] {
    const { pairs, source } = this;
    return Array.from({ length: this.listPairs() / 2 }, (_, at) =>
      source.toString('utf8', pairs[2 * at], pairs[2 * at + 1]),
    );
  }

  hasPair(key: Buffer): boolean {
    return this.lastPair(key) >= 0;
  }

  /** Where the line's first own pair begins, or -1. */
  firstOwnPair(): number {
    const at = this.findOwnPair(() => true);
    return at < 0 ? -1 : this.pairs[at];
  }

  protected begin(): 'record' | 'blank' | 'bad' {
    const { sought, delimiter } = this.rules;
    const kind = this.json.open(this.source, this.start, this.end);
    this.hasJson = kind === 'record';
    this.length = -1;
    if (kind !== 'bad') return kind;
    if (delimiter !== undefined) return 'record';
    if (this.listPairs() === 0) return 'bad';
    if (!sought) return 'record';
    for (const key of sought) if (this.hasPair(key)) return 'record';
    return this.firstOwnPair() >= 0 ? 'record' : 'bad';
  }

  protected override inner(): RecordReader | undefined {
    return this.hasJson ? this.json : undefined;
  }

  /** Of duplicate keys, the last counts. */
  protected locate({ steps, bytes }: FieldName): boolean {
    const { pairs, rules } = this;
    // A key such as month(t) is looked for in every record first, and must not cost a search for pairs.
    if (!IS_IN_KEY[bytes[bytes.length - 1]]) return false;
    let at = this.lastPair(bytes);
    if (at < 0) return false;
    const mustBeOwn = rules.delimiter !== undefined || (rules.sought && this.hasJson && this.json.find(steps));
    if (mustBeOwn) at = this.findOwnPair((each) => this.hasKey(each, bytes), true);
    return at >= 0 && this.giveValue(pairs[at + 1] + 1);
  }

  /** The place in `pairs` of the last pair with a key, or less than 0. */
  private lastPair(key: Buffer): number {
    let at = this.listPairs() - 2;
    while (at >= 0 && !this.hasKey(at, key)) at -= 2;
    return at;
  }

  private hasKey(at: number, key: Buffer): boolean {
    const { pairs } = this;
    return pairs[at + 1] - pairs[at] === key.length && this.hasAt(pairs[at], key);
  }

  private listPairs(): number {
    if (this.length >= 0) return this.length;
    const { source, start, pairs } = this;
    const limit = this.hasJson ? this.json.start : this.end;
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
    return length;
  }

  /** The place in `pairs` of the first or the last own pair that passes a test, or -1. */
  private findOwnPair(test: (at: number) => boolean, wantsLast = false): number {
    const { source, pairs } = this;
    const length = this.listPairs();
    let found = -1;
    let depth = 0;
    let isQuoted = false;
    let isMarked = false;
    for (let at = 0, place = this.start; at < length && (found < 0 || wantsLast); at += 2) {
      for (; place < pairs[at]; place++) {
        const byte = source[place];
        if (byte <= SPACE || byte === this.delimiter) isMarked = false;
        else if (byte === QUOTE) isQuoted = !isQuoted;
        else if (isQuoted) place += Number(byte === BACKSLASH);
        else if (byte === OPEN_PARENTHESIS) depth++;
        else if (byte === CLOSE_PARENTHESIS) depth = Math.max(0, depth - 1);
        else isMarked ||= !IS_IN_KEY[byte] && MENTION_MARKS.includes(byte);
      }
      if (depth === 0 && !isQuoted && !isMarked && test(at)) found = at;
    }
    return found;
  }

  private giveValue(at: number): true {
    const end = this.endOfValue(at);
    return this.source[at] === QUOTE
      ? this.give(at + 1, end, Spelling.jsonEscapes)
      : this.give(at, end, Spelling.plain);
  }

  private endOfValue(start: number): number {
    const { source, delimiter } = this;
    if (source[start] === QUOTE) return this.closingQuote(start);
    let end = start;
    while (source[end] > SPACE && source[end] !== delimiter) end++;
    return end;
  }
}
