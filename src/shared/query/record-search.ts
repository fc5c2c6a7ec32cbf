// Selects records for a query that reads fields: prefilters find the candidates, and each candidate is parsed.

import { isUtf8 } from 'node:buffer';
import { matcherFor } from '../pattern';
import { LogRecord, type Note, Records, type Unread } from '../record';
import { type ByteWriter, type Lines, runtime, type Scope } from '../simd';
import { ClauseSearch } from './clause-search';
import { type Condition, needsValue, type TestedCondition, type Verdict, withTest } from './condition';
import { Filter, type Found, type Prices } from './filter';
import type { Demands } from './formats/format';
import { FORMATS, readerFor } from './formats/formats';
import { Judge } from './judge';
import { areUtf8, MISENCODED, misencodedNameTest, noteOnLine, tornTest } from './odd-lines';
import { isRequired, type Query } from './query';
import { cursorIn, Ranges, widenToRecords } from './ranges';
import type { RecordRenderer } from './renderer';
import { TableSearch } from './table-search';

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

export interface RecordSearch {
  /** Selects at most `limit` records of a block, and looks no further. */
  find(records: Lines, limit: number, out: ByteWriter): FoundRecords;
  /** Says how the lines that are parsed were chosen in the last block. */
  describe(): string;
}

export const ONLY_LINES: Partial<Records> = {};

/** `hasWholeLines` promises that each line that is given has the two ends of a JSON object. */
export function recordSearch(
  query: Query,
  hasWholeLines: boolean,
  renderer: RecordRenderer | undefined,
  scope: Scope,
  forced?: number,
): RecordSearch {
  const { clauses, inFields, invert, strict } = query;
  const format = FORMATS[query.layout.format];
  const record = readerFor(query, scope);
  const { interpreter } = record;
  const judge = new Judge(query, record, scope);
  const { conditions, alternatives } = judge;
  const [lineClauses, fieldClauses] = inFields.length > 0 ? [[], clauses] : [clauses, []];
  const lineSearch = new ClauseSearch(lineClauses, query.isRaw, scope, forced);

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
    fieldMatchers: fieldClauses.filter(isRequired).map((clause) => matcherFor(clause)),
    inFields,
    hasWholeLines,
  };
  const filterFor = (wanted: Demands, prices?: Prices): Filter | undefined => {
    const prefilters = format.prefilters(wanted, scope, query);
    return prefilters.length > 0 ? new Filter(prefilters, undefined, scope, forced, prices) : undefined;
  };
  // The fields of a record that this filter rules out need not be tested against the patterns of --not.
  const exclusion = fieldClauses.find((clause) => !isRequired(clause));
  const exclusionFilter =
    exclusion && filterFor({ ...demands, conditions: [], alternatives: [], fieldMatchers: [matcherFor(exclusion)] });
  const mayUseTable = runtime() && !query.recordStart && !exclusionFilter;
  const tableSearch = mayUseTable ? new TableSearch(judge, record, invert, renderer, scope) : undefined;
  const filter = parsesAll ? undefined : filterFor(demands, tableSearch?.prices);
  const selected = new Ranges();
  const writesValues = query.listsFields === true || query.fields.length + query.groupBy.length > 0;
  const judgeTorn = format.holdsJson ? tornTest(query, demands, judge.requiredTests) : () => false as const;
  const lacksMisencodedName = misencodedNameTest(query, record);
  /** Returns a note if a line that is not UTF-8 may fare otherwise in its own encoding, whatever its values are. */
  const judgeMisencoded = (isRecord: boolean, isMatch: boolean, isOpen: boolean): Note | false => {
    const mayMatch = isOpen && isRecord && judge.verdict() !== false;
    return (mayMatch || ((isMatch || invert) && lacksMisencodedName(isRecord))) && MISENCODED;
  };

  const describe = (): string => {
    if (parsesAll) return `none, since ${invert ? '-v' : '--strict'} parses every record`;
    const [forLines, forFields] = [lineSearch.describe(), filter?.describe()];
    if (forLines && forFields) return `for the patterns, ${forLines}; for the fields, ${forFields}`;
    return forLines || forFields || 'none, since the query has no text that a selected record must contain';
  };
  const find: RecordSearch['find'] = (records, limit, out) => {
    const lines = records.lines;
    const { block } = lines;
    const all = Int32Array.of(0, block.length);
    const { hasStrayLine, headers, unread: unreadRows } = records instanceof Records ? records : ONLY_LINES;
    const isMisencoded = query.beyondAscii && !isUtf8(block);
    // The prefilters know only well-formed records in UTF-8.
    const isClean = !(hasStrayLine || unreadRows || isMisencoded);
    const matching = lineSearch.find(records, isClean ? filter : undefined);
    const candidates = parsesAll || isMisencoded ? all : matching;
    const isMatching = cursorIn(matching);
    const isOpen = cursorIn(isMisencoded ? lineSearch.findOpen(records) : new Int32Array(0));
    const mayBeExcluded = cursorIn(
      isClean && exclusionFilter && candidates.length > 0
        ? widenToRecords(exclusionFilter.find(lines).ranges, records)
        : all,
    );
    interpreter.mayBeMisencoded = query.beyondAscii ? isMisencoded : writesValues && !areUtf8(block, candidates);
    const found: FoundRecords = { ranges: all, count: 0, bad: 0 };
    selected.clear();
    // A search that ended in an error may have left a note, about another input.
    interpreter.takeUnread();
    const visit = (start: number, end: number): boolean => {
      if (found.count >= limit) return false;
      const kind = headers?.has(start) ? 'blank' : record.open(block, start, end);
      if (kind === 'blank') return true;
      if (kind === 'bad' && strict) found.firstBad = start;
      const isMatch = isMatching(start);
      if (exclusionFilter) judge.mayBeExcluded = mayBeExcluded(start);
      const flaw = (isMatch || invert) && unreadRows?.get(start);
      let verdict: Verdict = flaw ? noteOnLine(flaw) : false;
      if (isMisencoded && !isUtf8(block.subarray(start, end)))
        verdict ||= judgeMisencoded(kind === 'record', isMatch, isOpen(start));
      if (kind === 'record') verdict ||= isMatch && judge.verdict();
      else {
        verdict ||= (isMatch || invert) && !strict && judgeTorn(block, start, end);
        if (!verdict && found.bad++ === 0) found.badAt = start;
        if (!verdict) return !strict;
      }
      if (verdict === !invert) {
        selected.add(start, end);
        found.count++;
        renderer?.render(record, start, end, out);
      }
      const unread = typeof verdict === 'object' ? verdict : interpreter.takeUnread();
      if (!unread) return true;
      found.unread ??= { count: 0, first: unread.describe(), at: start };
      found.unread.count++;
      return !strict;
    };
    const isUsual = isClean && !headers && !interpreter.mayBeMisencoded && limit === Infinity;
    if (isUsual && candidates.length > 0 && tableSearch?.takes(block)) {
      const isMatching = parsesAll && lineClauses.length > 0 ? cursorIn(matching) : undefined;
      const count = tableSearch.search({ records, candidates, isMatching, visit, selected, out });
      found.count += count;
    } else records.each(candidates, visit);
    found.ranges = selected.view();
    return found;
  };
  return { find, describe };
}
