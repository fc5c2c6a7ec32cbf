// Reads any line as a record. Its fields are those of an access log, then its key=value and key="value" pairs, and
// then those of JSON that ends it. A line that begins with {" is JSON or nothing, so such lines need no more than a
// JsonRecord.
//
// A pair is only "mentioned" if it stands in parentheses, in quotes or in an address, as in f(user=bob) and /a?page=1.
// Any other pair is the line's "own". A mentioned pair makes its line a record only for a query that seeks its key.

import { KeyByte, type Scope, Spelling, type Structures } from '../../simd';
import { JsonRecord } from '../json/record';
import { BACKSLASH, OPEN_OBJECT, QUOTE } from '../json/tokens';
import { braceBalance, MEMBER } from '../json/torn';
import type { FieldSource, RecordReader } from '../reader';
import type { Column, KernelReaders } from '../spans/column';
import { ACCESS_FIELDS, AccessRecord } from './access';
import { byteSet, type FieldName, FlatRecord, fieldNameOf, hasBytesAt } from './record';

const EQUALS = 0x3d;
const SPACE = 0x20;
const OPEN_PARENTHESIS = 0x28;
const CLOSE_PARENTHESIS = 0x29;
const IS_IN_KEY = byteSet(/[\w.@/\x80-\xff-]/);
/** A pair counts as only mentioned if one of these bytes comes before the pair in the same word. */
const MENTION_MARKS = [...Buffer.from("?&#'")];
const KEY_END = Buffer.from('":');

/** Whether a text, with one character for each byte, can be the key of a pair. */
export function isPairKey(text: string): boolean {
  return text !== '' && [...text].every((char) => IS_IN_KEY[char.charCodeAt(0)]);
}

export class LogRecord extends FlatRecord {
  readonly json: JsonRecord;
  hasJson = false;
  isAccessLine = false;
  private readonly exactJson?: JsonRecord;
  private readonly access?: AccessRecord;
  /** Two offsets for each pair: the start of its key, and its `=`. The first `pairsLength` numbers are in use. */
  private readonly pairs: number[] = [];
  /** It is -1 until the pairs have been listed. */
  private pairsLength = 0;
  /** The first place, from `keyEndSought` on, at which a key of JSON may end. One search serves many lines. */
  private keyEnd = 0;
  private keyEndSought = 0;

  /**
   * With `exact`, a line that has nothing but JSON must be one value of standard JSON. A mention of one of `soughtKeys`
   * makes a line a record. Without that list, every pair counts as the line's own, and no line is an access log's.
   */
  constructor(
    scope: Scope,
    exact: boolean,
    private readonly soughtKeys?: Buffer[],
  ) {
    super(scope);
    this.json = new JsonRecord(scope);
    if (exact) this.exactJson = new JsonRecord(scope, true);
    if (soughtKeys) this.access = new AccessRecord(scope, true);
  }

  names(): string[] {
    const { pairs, source } = this;
    const keyOf = (at: number): string => source.toString('utf8', pairs[2 * at], pairs[2 * at + 1]);
    const keys = Array.from({ length: this.listPairs() / 2 }, (_, at) => keyOf(at));
    return this.isAccessLine
      ? [...ACCESS_FIELDS, ...keys.filter((key) => this.findOwnPair(Buffer.from(key)) >= 0)]
      : keys;
  }

  override sourceOfValue(): FieldSource {
    return this.block === this.access?.block ? this.access.sourceOfValue() : super.sourceOfValue();
  }

  kernelReaders(columns: Column[], structures: Structures): KernelReaders | undefined {
    const forJson = (this.exactJson ?? this.json).kernelReaders(columns, structures);
    const wanted = columns.flatMap(({ steps, address }) => {
      const name = fieldNameOf(steps);
      return name && isPairKey(name.bytes.toString('latin1')) ? [{ ...name, address }] : [];
    });
    const isSought = (key: Buffer): boolean => this.soughtKeys?.some((sought) => sought.equals(key)) ?? true;
    const keyBytes = Buffer.from(IS_IN_KEY);
    for (const { bytes } of wanted) keyBytes[bytes[bytes.length - 1]] = KeyByte.endsWanted;
    const pairs = structures.add([
      structures.list(wanted.map(({ address, bytes }) => [address, ...structures.bytes(bytes), isSought(bytes)])),
      structures.bytes(keyBytes)[0],
      wanted.some(({ text }) => !ACCESS_FIELDS.includes(text)),
    ]);
    return forJson && { ...forJson, ...this.access?.kernelReaders(columns, structures), pairs };
  }

  hasPair(key: Buffer): boolean {
    return this.lastPair(key) >= 0;
  }

  /** Returns the offset at which the line's first own pair begins, or -1. */
  firstOwnPair(): number {
    const at = this.findOwnPair();
    return at < 0 ? -1 : this.pairs[at];
  }

  protected scanRecord(isNewSource: boolean): 'record' | 'blank' | 'bad' {
    const { source, start, end, soughtKeys } = this;
    if (isNewSource) this.keyEndSought = Infinity;
    const kind = this.json.open(source, start, end);
    const isOnlyJson = kind === 'blank' || (source[start] === OPEN_OBJECT && source[start + 1] === QUOTE);
    this.hasJson = kind === 'record';
    this.pairsLength = isOnlyJson ? 0 : -1;
    this.isAccessLine = !isOnlyJson && this.access?.open(source, start, end) === 'record';
    if (this.isAccessLine) return 'record';
    if (this.listPairs() === 0) return this.exactJson?.open(source, start, end) ?? kind;
    if (this.hasJson) return 'record';
    if (this.isTornJson()) return 'bad';
    if (!soughtKeys) return 'record';
    for (const key of soughtKeys) if (this.hasPair(key)) return 'record';
    return this.firstOwnPair() >= 0 ? 'record' : 'bad';
  }

  /** Whether the line's pairs are only text in the strings of a JSON record that has lost its start or its end. */
  private isTornJson(): boolean {
    const { source, start, end } = this;
    if (start < this.keyEndSought || this.keyEnd < start) {
      this.keyEndSought = start;
      this.keyEnd = source.indexOf(KEY_END, start) >>> 0;
    }
    const text = this.keyEnd < end ? source.toString('latin1', start, end) : '';
    if (text === '' || !MEMBER.test(text)) return false;
    const [balance, pair] = [braceBalance(text), this.firstOwnPair()];
    return pair < 0 || balance < 0 || (balance > 0 && start + text.indexOf('{') < pair);
  }

  protected override embeddedJson(): RecordReader | undefined {
    return this.hasJson ? this.json : undefined;
  }

  /** If several pairs have the same key, the last pair counts. */
  protected findField({ steps, text, bytes }: FieldName): boolean {
    const { access } = this;
    if (access && this.isAccessLine && ACCESS_FIELDS.includes(text))
      return access.find(steps) && this.pointAt(access.block, access.valueStart, access.valueEnd);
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
    let at = this.listPairs() - 2;
    while (at >= 0 && !this.hasKey(at, key)) at -= 2;
    return at;
  }

  private hasKey(at: number, key: Buffer): boolean {
    const { pairs } = this;
    return pairs[at + 1] - pairs[at] === key.length && hasBytesAt(this.source, pairs[at], key);
  }

  /** Returns `pairsLength`. */
  private listPairs(): number {
    if (this.pairsLength >= 0) return this.pairsLength;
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
    return length;
  }

  /** Returns the index in `pairs` of the first own pair or, given a key, of the last own pair with that key; or -1. */
  private findOwnPair(key?: Buffer): number {
    const { source, pairs, end } = this;
    const pairsLength = this.listPairs();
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
