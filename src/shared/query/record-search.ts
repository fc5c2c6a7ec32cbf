// Selects records for a query that reads fields: prefilters find the candidates, and each candidate is parsed.

import type { Matcher } from '../pattern';
import { type RecordReader, Records } from '../record';
import type { Lines, Scope } from '../simd';
import { type Condition, withTest } from './condition';
import { Filter, type Found, textSearch } from './filter';
import { FORMATS, readerFor } from './formats/formats';
import { stringTest } from './operators/operators';
import type { Query } from './query';
import { intersection, Ranges, widenToRecords } from './ranges';

export interface FoundRecords extends Found {
  /** How many of the lines that were parsed turned out not to be records. */
  bad: number;
  /** Under --strict, the offset of the first bad line. Nothing from there on is selected. */
  firstBad?: number;
}

/** Is called for each selected record in order, while the reader has that record open. */
export type OnRecord = (record: RecordReader, lineStart: number, lineEnd: number) => void;

export interface RecordSearch {
  /** Selects at most `limit` records of a block, and looks no further. */
  find(records: Lines, limit: number, onRecord?: OnRecord): FoundRecords;
  /** Says how the lines that are parsed were chosen in the last block. */
  describe(): string;
}

export function recordSearch(query: Query, matcher: Matcher | undefined, scope: Scope, forced?: number): RecordSearch {
  const { inFields, invert, strict } = query;
  const record = readerFor(query, scope);
  const conditions = query.conditions.map((condition) => withTest(condition, record, scope));
  const alternatives = query.alternatives.map((condition) => withTest(condition, record, scope));
  const rawSearch = matcher && inFields.length === 0 ? textSearch(matcher, scope, forced) : undefined;
  const fieldMatcher = inFields.length > 0 ? matcher : undefined;
  const fieldTest = fieldMatcher && stringTest(fieldMatcher, false, scope);
  const holds = (): boolean => {
    for (const { isMet, negated } of conditions) if (isMet() === negated) return false;
    if (alternatives.length > 0 && !alternatives.some(({ isMet }) => isMet())) return false;
    return !fieldTest || inFields.some(({ steps }) => record.some(steps, fieldTest));
  };

  // Every line is parsed under --strict, and under -v, which selects what a prefilter rules out only if it is a record.
  const parsesAll = invert || strict;
  const canPrefilter = ({ negated, path }: Condition): boolean => !negated && !path.derived;
  const demands = {
    conditions: conditions.filter(canPrefilter),
    alternatives: alternatives.every(canPrefilter) ? alternatives : [],
    fieldMatcher,
  };
  const prefilters = parsesAll ? [] : FORMATS[query.layout.format].prefilters(demands, scope, query);
  const filter = prefilters.length > 0 ? new Filter(prefilters, undefined, scope, forced) : undefined;
  const selected = new Ranges();

  const describe = (): string => {
    if (parsesAll) return `none, since ${invert ? '-v' : '--strict'} parses every record`;
    if (rawSearch && filter) return `for the patterns, ${rawSearch.describe()}; for the fields, ${filter.describe()}`;
    return (rawSearch ?? filter)?.describe() ?? 'none, since the query has no text that a selected record must contain';
  };
  const find: RecordSearch['find'] = (records, limit, onRecord) => {
    const lines = records.lines;
    const { block } = lines;
    const all = Int32Array.of(0, block.length);
    const matching = rawSearch ? widenToRecords(rawSearch.find(lines).ranges, records) : all;
    let candidates = parsesAll ? all : matching;
    if (filter && candidates.length > 0 && !(records instanceof Records && records.hasStrayLine)) {
      const passed = widenToRecords(filter.find(lines).ranges, records);
      candidates = rawSearch ? intersection(candidates, passed, block.length) : passed;
    }
    const found: FoundRecords = { ranges: all, count: 0, bad: 0 };
    let next = 0;
    selected.clear();
    records.each(candidates, (start, end) => {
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
  return { find, describe };
}
