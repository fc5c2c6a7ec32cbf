// Selects records for a query that reads fields: prefilters find the candidates, and each candidate is parsed.

import type { Matcher } from '../pattern';
import { lookingIntoArrays, type RecordReader, Records, type Unread } from '../record';
import type { Lines, Scope } from '../simd';
import { type Condition, needsValue, type Verdict, withTest } from './condition';
import { Filter, type Found, textSearch } from './filter';
import { FORMATS, readerFor } from './formats/formats';
import { textTest } from './operators/operators';
import type { Query } from './query';
import { intersection, Ranges, widenToRecords } from './ranges';

export interface FoundRecords extends Found {
  /** How many of the lines that were parsed turned out not to be records. */
  bad: number;
  /** The offset of the first of them. */
  badAt?: number;
  /** Under --strict, the offset of the first bad line. Nothing from there on is selected. */
  firstBad?: number;
  /** The records with a value that could not be read: how many, and the first with its offset. */
  unread?: { count: number; first: Unread; at: number };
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
  const fieldTest = fieldMatcher && lookingIntoArrays(textTest(fieldMatcher, scope));
  const anyAlternative = (): Verdict => {
    let verdict: Verdict = false;
    for (const { judge } of alternatives) {
      const own = judge();
      if (own === true) return true;
      verdict ||= own;
    }
    return verdict;
  };
  /** A value that cannot be read matters only if the rest of the query leaves the verdict open. */
  const judgeRecord = (): Verdict => {
    let verdict: Verdict = true;
    for (const { judge } of conditions) {
      const own = judge();
      if (own === false) return false;
      if (verdict === true) verdict = own;
    }
    const other = alternatives.length === 0 || anyAlternative();
    if (other === false || (fieldTest && !inFields.some(({ steps }) => record.some(steps, fieldTest)))) return false;
    return verdict === true ? other : verdict;
  };

  // Every line is parsed under --strict, and under -v, which selects what a prefilter rules out only if it is a record.
  const parsesAll = invert || strict;
  const canPrefilter = (condition: Condition): boolean => needsValue(condition) && !condition.path.derived;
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
      if (kind === 'bad' && found.bad++ === 0) found.badAt = start;
      if (kind === 'bad' && strict) found.firstBad = start;
      while (next < matching.length && matching[next + 1] <= start) next += 2;
      if (kind !== 'record') return found.firstBad === undefined;
      const verdict = next < matching.length && matching[next] <= start && judgeRecord();
      if (verdict === !invert) {
        selected.add(start, end);
        found.count++;
        onRecord?.(record, start, end);
      }
      const unread = typeof verdict === 'object' ? verdict : record.interpreter.takeUnread();
      if (!unread) return true;
      found.unread ??= { count: 0, first: unread.describe(), at: start };
      found.unread.count++;
      return !strict;
    });
    found.ranges = selected.view();
    return found;
  };
  return { find, describe };
}
