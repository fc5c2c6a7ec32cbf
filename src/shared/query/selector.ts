// Applies a query to blocks of whole records, by their text or by their fields.

import { isUtf8 } from 'node:buffer';
import { type Flaw, type Framing, Records } from '../record';
import { type ByteWriter, Lines, type Scope } from '../simd';
import { ClauseSearch } from './clause-search';
import { FORMATS, forJsonLines, framingFor } from './formats/formats';
import { MISENCODED } from './odd-lines';
import { type Query, readsFields } from './query';
import { complement, Ranges } from './ranges';
import { type FoundRecords, ONLY_LINES, type RecordSearch, recordSearch } from './record-search';
import type { RecordRenderer } from './renderer';

/** What a query selects from one block. It depends on nothing outside the block, so any thread can compute it. */
export interface Selection extends FoundRecords {
  /** The number of lines in the block, or 0 if neither the caller nor the query needed them counted. */
  lines: number;
  /** The first ill-formed record. If `firstBad` is set, this is the flaw, if any, that stopped the selection there. */
  flaw?: Flaw;
}

const NOTHING: Selection = { ranges: new Int32Array(0), count: 0, bad: 0, lines: 0 };

export class Selector {
  /** Set if a record may have several lines. */
  readonly framing?: Framing;
  /** Each is made when a block first needs it. */
  private searchOfJsonLines?: RecordSearch;
  private searchOfAnyRecords?: RecordSearch;
  private lastSearch?: RecordSearch;
  private readonly searchText?: ClauseSearch;
  private readonly inverted?: Ranges;
  private readonly kept = new Ranges();
  private readonly countsLines: boolean;

  /** `forced` is for tests: the number of a prefilter to use in place of the cheapest. */
  constructor(
    private readonly query: Query,
    countsLines: boolean,
    private readonly scope: Scope,
    private readonly renderer?: RecordRenderer,
    private readonly forced?: number,
  ) {
    const { clauses, isRaw } = query;
    this.framing = framingFor(query, scope);
    // Lines are counted if one may cause an error, because the message gives its number.
    const mayFail = readsFields(query) || this.framing !== undefined || query.beyondAscii;
    this.countsLines = countsLines || query.invert || mayFail || clauses.length === 0;
    if (clauses.length > 0 && !readsFields(query)) this.searchText = new ClauseSearch(clauses, isRaw, scope, forced);
    if (query.invert) this.inverted = new Ranges();
  }

  /** Says which prefilter was used on the last block, or why none was. */
  describeFilter(): string {
    return (this.lastSearch ?? this.searchText)?.describe() ?? 'none, since there is no pattern or condition';
  }

  readonly recordsOf = (block: Buffer): Lines => this.framing?.recordsOf(block) ?? new Lines(block);

  /** Selects at most `limit` records of a block that is not empty. Only a query that reads fields prints to `out`. */
  select(block: Buffer, out: ByteWriter, limit = Infinity, records = this.recordsOf(block)): Selection {
    const { query } = this;
    const hasFields = readsFields(query);
    const { flawed = 0, flaw, fatalFlaw, otherHeader } = records instanceof Records ? records : ONLY_LINES;
    const stops = [query.strict && flaw, hasFields && otherHeader, fatalFlaw].filter(
      (each) => typeof each === 'object',
    );
    const [stop] = stops.sort((a, b) => a.at - b.at);
    if (stop) {
      const before = stop.at > 0 ? this.select(block.subarray(0, stop.at), out, limit) : NOTHING;
      const hasStopped = before.count === limit || before.firstBad !== undefined || (query.strict && before.unread);
      return hasStopped ? before : { ...before, lines: records.lines.count(), firstBad: stop.at, flaw: stop };
    }
    const jsonLines = hasFields && FORMATS[query.layout.format].holdsJson ? records.lines.countJsonLines() : 0;
    const total = jsonLines || (this.countsLines ? records.lines.count() : 0);
    const { ranges, count, bad, badAt, firstBad, unread } = hasFields
      ? this.searchFor(jsonLines > 0).find(records, limit, out)
      : this.selectByText(records, total, limit);
    return {
      ranges: ranges.slice(),
      count,
      bad: hasFields ? bad + flawed : 0,
      badAt,
      firstBad,
      unread,
      lines: total,
      flaw: hasFields ? flaw : undefined,
    };
  }

  private searchFor(isJsonLines: boolean): RecordSearch {
    const { query, renderer, scope, forced } = this;
    if (isJsonLines) this.searchOfJsonLines ??= recordSearch(forJsonLines(query), true, renderer, scope, forced);
    else this.searchOfAnyRecords ??= recordSearch(query, false, renderer, scope, forced);
    this.lastSearch = (isJsonLines ? this.searchOfJsonLines : this.searchOfAnyRecords) as RecordSearch;
    return this.lastSearch;
  }

  private selectByText(records: Lines, total: number, limit: number): FoundRecords {
    const { block } = records;
    const open = this.query.beyondAscii && !isUtf8(block) ? this.searchText?.findOpen(records) : undefined;
    const found = this.searchText?.findAndCount(records) ?? { ranges: Int32Array.of(0, block.length), count: total };
    let ranges = this.inverted ? complement(found.ranges, block.length, this.inverted.clear()) : found.ranges;
    let count = this.inverted ? total - found.count : found.count;
    if (records instanceof Records || count > limit) {
      const kept = this.kept.clear();
      count = 0;
      records.each(ranges, (start, end) => {
        if (count === limit) return false;
        if (records instanceof Records && !records.isRecord(start, end)) return true;
        kept.add(start, end);
        return ++count;
      });
      ranges = kept.view();
    }
    const end = count === limit ? (ranges.at(-1) ?? 0) : block.length;
    return { ranges, count, bad: 0, unread: open && findMisencoded(records, open, end) };
  }
}

/** Finds the records in some ranges, and before `limit`, that are not UTF-8. */
function findMisencoded(records: Lines, ranges: Int32Array, limit: number): FoundRecords['unread'] {
  const { block } = records;
  let unread: FoundRecords['unread'];
  records.each(ranges, (start, end) => {
    if (start >= limit || isUtf8(block.subarray(start, end))) return;
    unread ??= { count: 0, first: MISENCODED.describe(), at: start };
    unread.count++;
  });
  return unread;
}
