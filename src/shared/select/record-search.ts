// Selects the lines of a query that reads JSON fields.
import type { Comparison } from '../json/condition';
import { orderTest } from '../json/order';
import { JsonRecord, type ValueTest } from '../json/record';
import { QUOTE, stringBytes } from '../json/tokens';
import { membershipTest } from '../json/value-set';
import type { Scope } from '../kernels/memory';
import type { Lines } from '../lines/newlines';
import { type Matcher, matcherFor } from '../pattern/matcher';
import { Filter, type Found } from './filter';
import type { Query } from './query';
import { intersection, Ranges } from './ranges';
import { plansForCondition, plansForStrings } from './record-plans';
import { textSearch } from './text-search';

export interface FoundRecords extends Found {
  /** How many of the lines that were parsed are not JSON. */
  bad: number;
  /** Under --strict, the start of the first such line. Nothing from there on is selected. */
  firstBad?: number;
}

export function recordSearch(query: Query, matcher: Matcher | undefined, scope: Scope): (lines: Lines) => FoundRecords {
  const { inFields, invert, strict } = query;
  const record = new JsonRecord(scope);
  const conditions = query.conditions.map((condition) => ({ ...condition, test: valueTest(condition.comparison) }));
  const rawSearch = matcher && inFields.length === 0 ? textSearch(matcher, scope) : undefined;
  const fieldMatcher = inFields.length > 0 ? matcher : undefined;
  const fieldTest = fieldMatcher && stringTest(fieldMatcher, false);
  const holds = (): boolean => {
    for (const { path, test, negated } of conditions) if (record.some(path.steps, test) === negated) return false;
    return !fieldTest || inFields.some(({ steps }) => record.some(steps, fieldTest));
  };

  // An inverted query selects what a filter rules out, provided that it is JSON, so every line is parsed.
  const parsesAll = invert || strict;
  const plans = parsesAll ? [] : conditions.flatMap((condition) => plansForCondition(condition, condition.test));
  if (fieldMatcher && !parsesAll) plans.push(...plansForStrings(fieldMatcher));
  const filter = plans.length > 0 ? new Filter(plans, () => true, scope) : undefined;
  const selected = new Ranges();

  return (lines) => {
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
      const kind = record.open(block, start, end);
      if (kind === 'bad') found.bad++;
      if (kind === 'bad' && strict) found.firstBad = start;
      while (next < matching.length && matching[next + 1] <= start) next += 2;
      if (kind === 'record' && (next < matching.length && matching[next] <= start && holds()) !== invert) {
        selected.add(start, end);
        found.count++;
      }
      return found.firstBad === undefined;
    });
    found.ranges = selected.view();
    return found;
  };
}

function valueTest(comparison: Comparison): ValueTest {
  switch (comparison.type) {
    case 'exists':
      return () => true;
    case 'order':
      return orderTest(comparison.relation, comparison.bound);
    case 'matches':
      return stringTest(matcherFor(comparison.patterns), comparison.opposite);
    case 'equals': {
      const isMember = membershipTest(comparison.set);
      return comparison.opposite ? (block, start, end) => !isMember(block, start, end) : isMember;
    }
  }
}

function stringTest(matcher: Matcher, opposite: boolean): ValueTest {
  return (block, start, end) => block[start] === QUOTE && matcher.test(stringBytes(block, start, end)) !== opposite;
}
