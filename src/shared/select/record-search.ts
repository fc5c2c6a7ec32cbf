// Selects the lines of a query that reads JSON fields.
import type { Comparison, Condition } from '../json/condition';
import { orderTest } from '../json/order';
import { JsonRecord, type ValueTest } from '../json/record';
import { QUOTE } from '../json/tokens';
import { membershipTest } from '../json/value-set';
import type { Scope } from '../kernels/memory';
import type { Lines } from '../lines/newlines';
import { type Matcher, matcherFor } from '../pattern/matcher';
import { StringDecoder } from '../render/values';
import { Filter, type Found } from './filter';
import type { Query } from './query';
import { intersection, Ranges } from './ranges';
import { plansForRecords, type TestedCondition } from './record-plans';
import { textSearch } from './text-search';

export interface FoundRecords extends Found {
  /** How many of the lines that were parsed are not JSON. */
  bad: number;
  /** Under --strict, the start of the first such line. Nothing from there on is selected. */
  firstBad?: number;
}

/** Shown each selected line in order, while its record is open. */
export type OnRecord = (record: JsonRecord, lineStart: number, lineEnd: number) => void;

/** Selects at most `limit` lines of a block, and looks no further. */
export type RecordSearch = (lines: Lines, limit: number, onRecord?: OnRecord) => FoundRecords;

export function recordSearch(query: Query, matcher: Matcher | undefined, scope: Scope): RecordSearch {
  const { inFields, invert, strict } = query;
  const record = new JsonRecord(scope, strict);
  const withTest = (condition: Condition): TestedCondition => ({
    ...condition,
    test: valueTest(condition.comparison, scope),
  });
  const conditions = query.conditions.map(withTest);
  const alternatives = query.alternatives.map(withTest);
  const rawSearch = matcher && inFields.length === 0 ? textSearch(matcher, scope) : undefined;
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
  const plans = parsesAll ? [] : plansForRecords(conditions, alternatives, fieldMatcher);
  const filter = plans.length > 0 ? new Filter(plans, () => true, scope) : undefined;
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

function valueTest(comparison: Comparison, scope: Scope): ValueTest {
  switch (comparison.type) {
    case 'exists':
      return () => true;
    case 'order':
      return orderTest(comparison.relation, comparison.bound);
    case 'matches':
      return stringTest(matcherFor(comparison.patterns), comparison.opposite, scope);
    case 'equals': {
      const isMember = membershipTest(comparison.set);
      return comparison.opposite ? (block, start, end) => !isMember(block, start, end) : isMember;
    }
  }
}

function stringTest(matcher: Matcher, opposite: boolean, scope: Scope): ValueTest {
  const finder = matcher.finder(scope);
  const decoder = new StringDecoder(scope);
  return (block, start, end) => {
    if (block[start] !== QUOTE) return false;
    const { buffer, length } = decoder.decode(block, start, end);
    return finder.test(buffer, 0, length) !== opposite;
  };
}
