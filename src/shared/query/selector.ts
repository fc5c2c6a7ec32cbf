// Applies a query to blocks of whole lines, by their raw text or by their JSON fields.

import { matcherFor } from '../pattern';
import { Lines, type Scope } from '../simd';
import type { Found } from './filter';
import { type Query, readsFields } from './query';
import { complement, Ranges } from './ranges';
import { type FoundRecords, type OnRecord, type RecordSearch, recordSearch } from './record-search';
import { textSearch } from './text-search';

/** What a query selects from one block. It depends on nothing outside the block, so any thread can make it. */
export interface Selection extends FoundRecords {
  /** The number of lines in the block, or 0 when nobody asked. */
  lines: number;
}

export class Selector {
  private readonly searchRecords?: RecordSearch;
  private readonly searchText?: (lines: Lines) => Found;
  private readonly inverted?: Ranges;
  private readonly countsLines: boolean;

  /** `forced` is the number of a prefilter to use in place of the cheapest. */
  constructor(query: Query, countsLines: boolean, scope: Scope, forced?: number) {
    const matcher = query.patterns && matcherFor(query.patterns);
    this.countsLines = countsLines || query.invert || query.strict || (!matcher && !readsFields(query));
    if (readsFields(query)) this.searchRecords = recordSearch(query, matcher, scope, forced);
    else if (matcher) this.searchText = textSearch(matcher, scope, forced);
    if (query.invert) this.inverted = new Ranges();
  }

  /** Selects at most `limit` lines of a block that is not empty. Only a query that reads JSON calls `onRecord`. */
  select(block: Buffer, onRecord?: OnRecord, limit = Infinity): Selection {
    const lines = new Lines(block);
    const total = this.countsLines ? lines.count() : 0;
    const { ranges, count, bad, firstBad } = this.searchRecords?.(lines, limit, onRecord) ?? this.byText(lines, total);
    const selection = { ranges: ranges.slice(), count, bad, firstBad, lines: total };
    return count > limit ? truncate(selection, block, limit) : selection;
  }

  private byText(lines: Lines, total: number): FoundRecords {
    const { length } = lines.block;
    const { ranges, count } = this.searchText?.(lines) ?? { ranges: Int32Array.of(0, length), count: total };
    if (!this.inverted) return { ranges, count, bad: 0 };
    return { ranges: complement(ranges, length, this.inverted.clear()), count: total - count, bad: 0 };
  }
}

/** The first `count` lines of a selection. */
function truncate(selection: Selection, block: Buffer, count: number): Selection {
  const kept = new Ranges();
  let left = count;
  new Lines(block).each(selection.ranges, (start, end) => {
    if (left > 0) kept.add(start, end);
    return --left > 0;
  });
  return { ...selection, ranges: kept.view(), count, firstBad: undefined };
}
