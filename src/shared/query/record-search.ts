// Selects records for a query that reads fields: prefilters find the candidates, and each candidate is parsed.

import { isUtf8 } from 'node:buffer';
import type { Matcher } from '../pattern';
import {
  LogRecord,
  lookingIntoArrays,
  type Note,
  type RecordReader,
  Records,
  type Unread,
  type ValueTest,
} from '../record';
import type { Lines, Scope } from '../simd';
import { type Condition, needsValue, type TestedCondition, type Verdict, withTest } from './condition';
import { Filter, type Found, textSearch } from './filter';
import { FORMATS, readerFor } from './formats/formats';
import { areUtf8, MISENCODED, misencodedNameTest, noteOnLine, tornTest } from './odd-lines';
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
  /** The records that could not be read: how many, and the first with its offset. */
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

export const ONLY_LINES: Partial<Records> = {};

/** `hasWholeLines` promises that each line that is given has the two ends of a JSON object. */
export function recordSearch(
  query: Query,
  matcher: Matcher | undefined,
  hasWholeLines: boolean,
  scope: Scope,
  forced?: number,
): RecordSearch {
  const { inFields, invert, strict } = query;
  const format = FORMATS[query.layout.format];
  const record = readerFor(query, scope);
  const { interpreter } = record;
  const conditions = query.conditions.map((condition) => withTest(condition, record, scope));
  const alternatives = query.alternatives.map((condition) => withTest(condition, record, scope));
  const rawSearch = matcher && inFields.length === 0 ? textSearch(matcher, scope, forced) : undefined;
  const fieldMatcher = inFields.length > 0 ? matcher : undefined;
  const matchTest = fieldMatcher && textTest(fieldMatcher, scope);
  const fieldTest =
    matchTest && lookingIntoArrays(query.patternsBeyondAscii ? interpreter.mindingEncoding(matchTest) : matchTest);
  const anyField = (test: ValueTest): Verdict => {
    let verdict: Verdict = false;
    for (const { text, steps } of inFields) {
      const passes = record.some(steps, test);
      const unread = interpreter.takeUnread(text);
      if (passes) return true;
      verdict ||= unread ?? false;
    }
    return verdict;
  };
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
    const inField = other !== false && (!fieldTest || anyField(fieldTest));
    if (inField === false) return false;
    return verdict !== true ? verdict : other !== true ? other : inField;
  };

  // Every line is parsed under --strict, and under -v, which selects what a prefilter rules out only if it is a record.
  const parsesAll = invert || strict;
  const canPrefilter = (condition: Condition): boolean => needsValue(condition) && !condition.path.derived;
  // In a log, what a prefilter or a torn line offers to a test is JSON, whose strings have no other readings.
  const inJson = record instanceof LogRecord ? Object.assign(record.json, { interpreter }) : undefined;
  const demanded = (tested: TestedCondition[]): TestedCondition[] =>
    inJson ? tested.map((condition) => withTest(condition, inJson, scope)) : tested;
  const demands = {
    conditions: demanded(conditions.filter(canPrefilter)),
    alternatives: alternatives.every(canPrefilter) ? demanded(alternatives) : [],
    fieldMatcher,
    inFields,
    hasWholeLines,
  };
  const prefilters = parsesAll ? [] : format.prefilters(demands, scope, query);
  const filter = prefilters.length > 0 ? new Filter(prefilters, undefined, scope, forced) : undefined;
  const selected = new Ranges();
  const writesValues = query.fields.length + query.groupBy.length > 0;
  const judgeTorn = format.holdsJson ? tornTest(query, demands, matchTest) : () => false as const;
  const lacksMisencodedName = misencodedNameTest(query, record);
  /** Returns a note if a line that is not UTF-8 may fare otherwise in its own encoding, whatever its values are. */
  const judgeMisencoded = (isRecord: boolean, isMatch: boolean): Note | false => {
    const mayMatch = !isMatch && query.patternsBeyondAscii && isRecord && judgeRecord() !== false;
    return (mayMatch || ((isMatch || invert) && lacksMisencodedName(isRecord))) && MISENCODED;
  };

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
    const { hasStrayLine, headers, unread: unreadRows } = records instanceof Records ? records : ONLY_LINES;
    const isMisencoded = query.beyondAscii && !isUtf8(block);
    let candidates = parsesAll || isMisencoded ? all : matching;
    // The prefilters know only well-formed records in UTF-8.
    if (filter && candidates.length > 0 && !(hasStrayLine || unreadRows || isMisencoded)) {
      const passed = widenToRecords(filter.find(lines).ranges, records);
      candidates = rawSearch ? intersection(candidates, passed, block.length) : passed;
    }
    interpreter.mayBeMisencoded = query.beyondAscii ? isMisencoded : writesValues && !areUtf8(block, candidates);
    const found: FoundRecords = { ranges: all, count: 0, bad: 0 };
    let next = 0;
    selected.clear();
    records.each(candidates, (start, end) => {
      if (found.count >= limit) return false;
      const kind = headers?.has(start) ? 'blank' : record.open(block, start, end);
      if (kind === 'blank') return true;
      if (kind === 'bad' && strict) found.firstBad = start;
      while (next < matching.length && matching[next + 1] <= start) next += 2;
      const isMatch = next < matching.length && matching[next] <= start;
      const flaw = (isMatch || invert) && unreadRows?.get(start);
      let verdict: Verdict = flaw ? noteOnLine(flaw) : false;
      if (isMisencoded && !isUtf8(block.subarray(start, end))) verdict ||= judgeMisencoded(kind === 'record', isMatch);
      if (kind === 'record') verdict ||= isMatch && judgeRecord();
      else {
        verdict ||= (isMatch || invert) && !strict && judgeTorn(block, start, end);
        if (!verdict && found.bad++ === 0) found.badAt = start;
        if (!verdict) return !strict;
      }
      if (verdict === !invert) {
        selected.add(start, end);
        found.count++;
        onRecord?.(record, start, end);
      }
      const unread = typeof verdict === 'object' ? verdict : interpreter.takeUnread();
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
