// Reads a log line as a record. The fields are its key=value and key="value" pairs, then those of JSON that ends it.
//
// A pair is only "mentioned" if it stands in parentheses, in quotes or in an address, as in f(user=bob) and /a?page=1.
// Any other pair is the line's "own". A mentioned pair makes its line a record only for a query that seeks its key.

import type { Scope } from '../../simd';
import { JsonRecord } from '../json/record';
import { BACKSLASH, QUOTE } from '../json/tokens';
import type { RecordReader } from '../reader';
import { byteSet, type FieldName, FlatRecord, hasBytesAt, Spelling } from './record';

const EQUALS = 0x3d;
const SPACE = 0x20;
const OPEN_PARENTHESIS = 0x28;
const CLOSE_PARENTHESIS = 0x29;
const IS_IN_KEY = byteSet(/[\w.@/\x80-\xff-]/);
/** A pair counts as only mentioned if one of these bytes comes before the pair in the same word. */
const MENTION_MARKS = [...Buffer.from("?&#'")];

export class LogfmtRecord extends FlatRecord {
  readonly json: JsonRecord;
  hasJson = false;
  /** Two offsets for each pair: the start of its key, and its `=`. The first `pairsLength` numbers are in use. */
  private readonly pairs: number[] = [];
  private pairsLength = 0;

  /** A mention of one of `soughtKeys` makes a line a record. Without that list, every pair counts as the line's own. */
  constructor(
    scope: Scope,
    private readonly soughtKeys?: Buffer[],
  ) {
    super(scope);
    this.json = new JsonRecord(scope);
  }

  names(): string[] {
    const { pairs, source } = this;
    return Array.from({ length: this.pairsLength / 2 }, (_, at) =>
      source.toString('utf8', pairs[2 * at], pairs[2 * at + 1]),
    );
  }

  hasPair(key: Buffer): boolean {
    return this.lastPair(key) >= 0;
  }

  /** Returns the offset at which the line's first own pair begins, or -1. */
  firstOwnPair(): number {
    const at = this.findOwnPair();
    return at < 0 ? -1 : this.pairs[at];
  }

  protected scanRecord(): 'record' | 'blank' | 'bad' {
    const { soughtKeys } = this;
    const kind = this.json.open(this.source, this.start, this.end);
    this.hasJson = kind === 'record';
    this.listPairs();
    if (kind !== 'bad') return kind;
    if (this.pairsLength === 0) return 'bad';
    if (!soughtKeys) return 'record';
    for (const key of soughtKeys) if (this.hasPair(key)) return 'record';
    return this.firstOwnPair() >= 0 ? 'record' : 'bad';
  }

  protected override embeddedJson(): RecordReader | undefined {
    return this.hasJson ? this.json : undefined;
  }

  /** If several pairs have the same key, the last pair counts. */
  protected findField({ steps, bytes }: FieldName): boolean {
    let at = this.lastPair(bytes);
    if (at < 0) return false;
    if (this.soughtKeys && this.hasJson && this.json.find(steps)) at = this.findOwnPair(bytes);
    if (at < 0) return false;
    const start = this.pairs[at + 1] + 1;
    const end = this.endOfValue(start);
    if (this.source[start] === QUOTE) return this.setValue(start + 1, end, Spelling.jsonEscapes);
    return this.setValue(start, end, Spelling.plain);
  }

  /** Returns the index in `pairs` of the last pair that has the key, or a negative number. */
  private lastPair(key: Buffer): number {
    let at = this.pairsLength - 2;
    while (at >= 0 && !this.hasKey(at, key)) at -= 2;
    return at;
  }

  private hasKey(at: number, key: Buffer): boolean {
    const { pairs } = this;
    return pairs[at + 1] - pairs[at] === key.length && hasBytesAt(this.source, pairs[at], key);
  }

  private listPairs(): void {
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
    this.pairsLength = length;
  }

  /** Returns the index in `pairs` of the first own pair or, given a key, of the last own pair with that key; or -1. */
  private findOwnPair(key?: Buffer): number {
    const { source, pairs, pairsLength, end } = this;
    let found = -1;
    let depth = 0;
    let isQuoted = false;
    let followsMark = false;
    // A parenthesis or a quote that is never closed encloses nothing.
    let lastCloser = end - 1;
    while (lastCloser > this.start && source[lastCloser] !== CLOSE_PARENTHESIS) lastCloser--;
    for (let at = 0, place = this.start; at < pairsLength && (found < 0 || key); at += 2) {
      for (; place < pairs[at]; place++) {
        const byte = source[place];
        if (byte <= SPACE) followsMark = false;
        else if (byte === QUOTE) isQuoted = !isQuoted && source.subarray(place + 1, end).includes(QUOTE);
        else if (isQuoted) place += Number(byte === BACKSLASH);
        else if (byte === OPEN_PARENTHESIS) depth += Number(place < lastCloser);
        else if (byte === CLOSE_PARENTHESIS) depth = Math.max(0, depth - 1);
        else followsMark ||= !IS_IN_KEY[byte] && MENTION_MARKS.includes(byte);
      }
      if (depth === 0 && !isQuoted && !followsMark && (!key || this.hasKey(at, key))) found = at;
    }
    return found;
  }

  private endOfValue(start: number): number {
    const { source } = this;
    if (source[start] === QUOTE) return this.closingQuote(start);
    let end = start;
    while (source[end] > SPACE) end++;
    return end;
  }
}
