import type { Scope } from '../kernels/memory';
import { Lines } from '../lines/newlines';
import { type Matcher, matcherFor } from '../pattern/matcher';
import { type Query, readsJson } from './query';
import { complement, Ranges } from './ranges';
import type { FoundRecords } from './record-search';
import { recordSearch } from './record-search';
import { textSearch } from './text-search';

/** What a query selects from one block. It depends on nothing outside the block, so any thread can make it. */
export interface Selection extends FoundRecords {
  /** The number of lines in the block, or 0 when nobody asked. */
  lines: number;
}

export class Selector {
  readonly matcher?: Matcher;
  private readonly search: (lines: Lines, total: number) => FoundRecords;
  private readonly countsLines: boolean;

  constructor(query: Query, countsLines: boolean, scope: Scope) {
    const matcher = query.patterns && matcherFor(query.patterns);
    this.matcher = matcher;
    this.countsLines = countsLines || query.invert || query.strict || (!matcher && !readsJson(query));
    if (readsJson(query)) {
      this.search = recordSearch(query, matcher, scope);
      return;
    }
    const search = matcher && textSearch(matcher, scope);
    const inverted = new Ranges();
    this.search = (lines, total) => {
      const { length } = lines.block;
      const { ranges, count } = search?.(lines) ?? { ranges: Int32Array.of(0, length), count: total };
      if (!query.invert) return { ranges, count, bad: 0 };
      return { ranges: complement(ranges, length, inverted.clear()), count: total - count, bad: 0 };
    };
  }

  /** The block must not be empty. */
  select(block: Buffer): Selection {
    const lines = new Lines(block);
    const total = this.countsLines ? lines.count() : 0;
    const { ranges, count, bad, firstBad } = this.search(lines, total);
    return { ranges: ranges.slice(), count, bad, firstBad, lines: total };
  }
}

/** The first `count` lines of a selection. */
export function truncate(selection: Selection, block: Buffer, count: number): Selection {
  const kept = new Ranges();
  let left = count;
  new Lines(block).each(selection.ranges, (start, end) => {
    if (left > 0) kept.add(start, end);
    return --left > 0;
  });
  return { ...selection, ranges: kept.view(), count, firstBad: undefined };
}
