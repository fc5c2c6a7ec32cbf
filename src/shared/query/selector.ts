// Applies a query to blocks of whole records, by their raw text or by their fields.

import { matcherFor } from '../pattern';
import { type Flaw, type Framing, Records } from '../record';
import { Lines, type Scope } from '../simd';
import { type LineSearch, textSearch } from './filter';
import { FORMATS, framingFor } from './formats/formats';
import { mayMeetUnread, type Query, readsFields } from './query';
import { complement, covers, Ranges, widenToRecords } from './ranges';
import { type FoundRecords, type OnRecord, type RecordSearch, recordSearch } from './record-search';

/** What a query selects from one block. It depends on nothing outside the block, so any thread can compute it. */
export interface Selection extends FoundRecords {
  /** The number of lines in the block, or 0 if neither the caller nor the query needed them counted. */
  lines: number;
  /** The first ill-formed record. If `firstBad` is set, this is the flaw, if any, that stopped the selection there. */
  flaw?: Flaw;
  /** The first record that is well-formed, and yet may be misread. */
  doubt?: Flaw;
}

export class Selector {
  /** Set if a record may have several lines. */
  readonly framing?: Framing;
  private readonly searchRecords?: RecordSearch;
  private readonly searchText?: LineSearch;
  private readonly inverted?: Ranges;
  private readonly kept = new Ranges();
  private readonly countsLines: boolean;

  /** `forced` is for tests: the number of a prefilter to use in place of the cheapest. */
  constructor(
    private readonly query: Query,
    countsLines: boolean,
    scope: Scope,
    forced?: number,
  ) {
    const matcher = query.patterns && matcherFor(query.patterns);
    this.framing = framingFor(query, scope);
    // Lines are counted if a record may cause an error, because the message gives the line's number.
    const mayFail = query.strict || this.framing !== undefined || mayMeetUnread(query);
    this.countsLines = countsLines || query.invert || mayFail || (!matcher && !readsFields(query));
    if (readsFields(query)) this.searchRecords = recordSearch(query, matcher, scope, forced);
    else if (matcher) this.searchText = textSearch(matcher, scope, forced);
    if (query.invert) this.inverted = new Ranges();
  }

  /** The rest of a message that begins "line 5", about text that is no record. It is undefined for JSON. */
  get badRecordProblem(): string | undefined {
    const { bad } = FORMATS[this.query.layout.format];
    return bad && `has ${bad.lack}; ${bad.remedy}`;
  }

  /** Says which prefilter was used on the last block, or why none was. */
  describeFilter(): string {
    return (this.searchRecords ?? this.searchText)?.describe() ?? 'none, since there is no pattern or condition';
  }

  readonly recordsOf = (block: Buffer): Lines => this.framing?.recordsOf(block) ?? new Lines(block);

  /** Selects at most `limit` records of a block that is not empty. Only a query that reads fields calls `onRecord`. */
  select(block: Buffer, onRecord?: OnRecord, limit = Infinity, records = this.recordsOf(block)): Selection {
    const { flawed = 0, flaw, fatalFlaw, doubt, repeatedHeader } = records instanceof Records ? records : NO_FLAWS;
    const stop = (this.query.strict && flaw) || fatalFlaw;
    if (stop) {
      const before = stop.at > 0 ? this.select(block.subarray(0, stop.at), onRecord, limit) : NOTHING;
      const hasStopped =
        before.count === limit || before.firstBad !== undefined || (this.query.strict && before.unread);
      return hasStopped ? before : { ...before, firstBad: stop.at, flaw: stop };
    }
    const total = this.countsLines ? records.lines.count() : 0;
    const { ranges, count, bad, badAt, firstBad, unread } =
      this.searchRecords?.find(records, limit, onRecord) ?? this.selectByText(records, total);
    const selection = {
      ranges: ranges.slice(),
      count,
      bad: bad + flawed,
      badAt,
      firstBad,
      unread,
      lines: total,
      flaw,
      doubt,
    };
    const kept: Selection = count > limit ? truncate(selection, records, limit) : selection;
    // A header among the rows does no harm unless it is selected.
    if (repeatedHeader && covers(kept.ranges, repeatedHeader.at)) kept.doubt ??= repeatedHeader;
    return kept;
  }

  private selectByText(records: Lines, total: number): FoundRecords {
    const { length } = records.block;
    const found = this.searchText?.find(records.lines) ?? { ranges: Int32Array.of(0, length), count: total };
    const matching = widenToRecords(found.ranges, records);
    const ranges = this.inverted ? complement(matching, length, this.inverted.clear()) : matching;
    if (!(records instanceof Records))
      return { ranges, count: this.inverted ? total - found.count : found.count, bad: 0 };
    const kept = this.kept.clear();
    let count = 0;
    records.each(ranges, (start, end) => {
      if (!records.isRecord(start, end)) return;
      kept.add(start, end);
      count++;
    });
    return { ranges: kept.view(), count, bad: 0 };
  }
}

const NO_FLAWS: Partial<Records> = {};
const NOTHING: Selection = { ranges: new Int32Array(0), count: 0, bad: 0, lines: 0 };

/** Returns the selection cut down to its first `count` records. */
function truncate(selection: Selection, records: Lines, count: number): Selection {
  const kept = new Ranges();
  let left = count;
  records.each(selection.ranges, (start, end) => {
    if (left > 0) kept.add(start, end);
    return --left > 0;
  });
  return { ...selection, ranges: kept.view(), count, firstBad: undefined };
}
