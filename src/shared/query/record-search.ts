// Selects the lines of a query that reads fields.

import type { Matcher } from '../pattern';
import type { RecordReader } from '../record';
import type { Lines, Scope } from '../simd';
import type { Condition, TestedCondition } from './condition';
import { Filter, type Found } from './filter';
import { FORMATS, readerFor } from './formats/table';
import { stringTest } from './operators/matching';
import { operatorOf } from './operators/table';
import type { Query } from './query';
import { intersection, Ranges } from './ranges';
import { textSearch } from './text-search';

export interface FoundRecords extends Found {
  /** How many of the lines that were parsed are not JSON. */
  bad: number;
  /** Under --strict, the start of the first such line. Nothing from there on is selected. */
  firstBad?: number;
}

/** Shown each selected line in order, while its record is open. */
export type OnRecord = (record: RecordReader, lineStart: number, lineEnd: number) => void;

/** Selects at most `limit` lines of a block, and looks no further. */
export type RecordSearch = (lines: Lines, limit: number, onRecord?: OnRecord) => FoundRecords;

export function recordSearch(query: Query, matcher: Matcher | undefined, scope: Scope, forced?: number): RecordSearch {
  const { inFields, invert, strict } = query;
  const record = readerFor(query, scope);
  const withTest = (condition: Condition): TestedCondition => ({
    ...condition,
    test: operatorOf(condition.comparison).test(condition.comparison, scope),
  });
  const conditions = query.conditions.map(withTest);
  const alternatives = query.alternatives.map(withTest);
  const rawSearch = matcher && inFields.length === 0 ? textSearch(matcher, scope, forced) : undefined;
  const fieldMatcher = inFields.length > 0 ? matcher : undefined;
  const fieldTest = fieldMatcher && stringTest(fieldMatcher, false, scope);
  const isMet = ({ path, test }: TestedCondition): boolean => record.some(path.steps, test);
  const holds = (): boolean => {
    for (const { path, test, negated } of conditions) if (record.some(path.steps, test) === negated) return false;
    if (alternatives.length > 0 && !alternatives.some(isMet)) return false;
    return !fieldTest || inFields.some(({ steps }) => record.some(steps, fieldTest));
  };

  // An inverted query selects what a filter rules out, provided that it is JSON, so every line is parsed.
  const parsesAll = invert || strict;
  const prefilters = parsesAll ? [] : FORMATS[query.format].prefilters(conditions, alternatives, fieldMatcher);
  const filter = prefilters.length > 0 ? new Filter(prefilters, () => true, scope, forced) : undefined;
  const selected = new Ranges();

  return (lines, limit, onRecord) => {
    const { block } = lines;
    const all = Int32Array.of(0, block.length);
    const matching = rawSearch?.(lines).ranges ?? all;
    let candidates = parsesAll ? all : matching;
    if (filter && candidates.length > 0) {
      const passed = filter.find(lines).ranges;
      candidates = rawSearch ? intersection(candidates, passed, block.length) : passed;
    }
    const found: FoundRecords = { ranges: all, count: 0, bad: 0 };
    let next = 0;
    selected.clear();
    lines.each(candidates, (start, end) => {
      if (found.count >= limit) return false;
      const kind = record.open(block, start, end);
      if (kind === 'bad') found.bad++;
      if (kind === 'bad' && strict) found.firstBad = start;
      while (next < matching.length && matching[next + 1] <= start) next += 2;
      if (kind === 'record' && (next < matching.length && matching[next] <= start && holds()) !== invert) {
        selected.add(start, end);
        found.count++;
        onRecord?.(record, start, end);
      }
      return found.firstBad === undefined;
    });
    found.ranges = selected.view();
    return found;
  };
}
