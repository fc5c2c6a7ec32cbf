// Judges the record that a reader has open by its fields: by the conditions, and by the patterns under --in-field.

import { matcherFor } from '../pattern';
import { lookingIntoArrays, type RecordReader, type ValueTest } from '../record';
import type { Scope } from '../simd';
import { type Check, type TestedCondition, type Verdict, withTest } from './condition';
import { textTest } from './operators/operators';
import { isRequired, type Query } from './query';

/** One of the checks must hold or, if the part is negated, none may. */
interface Part {
  checks: Check[];
  negated: boolean;
}

export class Judge {
  readonly conditions: TestedCondition[];
  readonly alternatives: TestedCondition[];
  /** For each clause that one of the fields must match, its test of one value. */
  readonly requiredTests: ValueTest[] = [];
  /** Whether the patterns of --not may match a field of the open record. A caller that knows better can say no. */
  mayBeExcluded = true;
  /** Each of these must hold. */
  readonly parts: Part[];

  constructor(query: Query, record: RecordReader, scope: Scope) {
    const { inFields, clauses } = query;
    const { interpreter } = record;
    this.conditions = query.conditions.map((condition) => withTest(condition, record, scope));
    this.alternatives = query.alternatives.map((condition) => withTest(condition, record, scope));
    this.parts = this.conditions.map((condition) => ({ checks: [condition], negated: false }));
    if (this.alternatives.length > 0) this.parts.push({ checks: this.alternatives, negated: false });
    for (const clause of inFields.length > 0 ? clauses : []) {
      const matches = textTest(matcherFor(clause), scope);
      const test = lookingIntoArrays(clause.beyondAscii ? interpreter.mindingEncoding(matches) : matches);
      const checks = inFields.map(({ text, steps }): Check => {
        const judge = (): Verdict => {
          const passes = record.some(steps, test);
          const unread = interpreter.takeUnread(text);
          return passes || (unread ?? false);
        };
        return { path: { text, steps }, test, hasNull: false, negated: false, judge };
      });
      if (isRequired(clause)) this.requiredTests.push(matches);
      this.parts.push({ checks, negated: !isRequired(clause) });
    }
  }

  /** A value that cannot be read matters only if the rest of the query leaves the verdict open. */
  verdict(): Verdict {
    let verdict: Verdict = true;
    for (const { checks, negated } of this.parts) {
      const own = negated ? !this.mayBeExcluded || negate(anyOf(checks)) : anyOf(checks);
      if (own === false) return false;
      if (verdict === true) verdict = own;
    }
    return verdict;
  }
}

function anyOf(checks: Check[]): Verdict {
  let verdict: Verdict = false;
  for (const check of checks) {
    const own = check.judge();
    if (own === true) return true;
    verdict ||= own;
  }
  return verdict;
}

function negate(verdict: Verdict): Verdict {
  return typeof verdict === 'boolean' ? !verdict : verdict;
}
