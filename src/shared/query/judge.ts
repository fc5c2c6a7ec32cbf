// Judges the record that a reader has open by its fields: by the conditions, and by the patterns under --in-field.

import { matcherFor } from '../pattern';
import { lookingIntoArrays, type RecordReader, type ValueTest } from '../record';
import type { Scope } from '../simd';
import { type TestedCondition, type Verdict, withTest } from './condition';
import { textTest } from './operators/operators';
import { isRequired, type Query } from './query';

export class Judge {
  readonly conditions: TestedCondition[];
  readonly alternatives: TestedCondition[];
  /** For each clause that one of the fields must match, its test of one value. */
  readonly requiredTests: ValueTest[] = [];
  /** Whether the patterns of --not may match a field of the open record. A caller that knows better can say no. */
  mayBeExcluded = true;
  /** Each of these must hold. */
  private readonly parts: (() => Verdict)[];

  constructor(query: Query, record: RecordReader, scope: Scope) {
    const { inFields, clauses } = query;
    const { interpreter } = record;
    this.conditions = query.conditions.map((condition) => withTest(condition, record, scope));
    this.alternatives = query.alternatives.map((condition) => withTest(condition, record, scope));
    this.parts = this.conditions.map(({ judge }) => judge);
    if (this.alternatives.length > 0) this.parts.push(anyOf(this.alternatives.map(({ judge }) => judge)));
    for (const clause of inFields.length > 0 ? clauses : []) {
      const matches = textTest(matcherFor(clause), scope);
      const test = lookingIntoArrays(clause.beyondAscii ? interpreter.mindingEncoding(matches) : matches);
      const inAnyField = anyOf(
        inFields.map(({ text, steps }) => (): Verdict => {
          const passes = record.some(steps, test);
          const unread = interpreter.takeUnread(text);
          return passes || (unread ?? false);
        }),
      );
      if (isRequired(clause)) this.requiredTests.push(matches);
      this.parts.push(isRequired(clause) ? inAnyField : () => !this.mayBeExcluded || negate(inAnyField()));
    }
  }

  /** A value that cannot be read matters only if the rest of the query leaves the verdict open. */
  verdict(): Verdict {
    let verdict: Verdict = true;
    for (const part of this.parts) {
      const own = part();
      if (own === false) return false;
      if (verdict === true) verdict = own;
    }
    return verdict;
  }
}

function anyOf(parts: (() => Verdict)[]): () => Verdict {
  return () => {
    let verdict: Verdict = false;
    for (const part of parts) {
      const own = part();
      if (own === true) return true;
      verdict ||= own;
    }
    return verdict;
  };
}

function negate(verdict: Verdict): Verdict {
  return typeof verdict === 'boolean' ? !verdict : verdict;
}
