// Counts how the sampled records fare under each condition, to explain a run that selects nothing.

import { excerpt, formatCount, plural } from '../../base';
import type { RecordReader } from '../../record';
import type { Scope } from '../../simd';
import { operatorOf } from '../operators/table';
import type { Query } from '../query';

const SHOWN_VALUES = 3;
const KEPT_BYTES = 200;

export class Census {
  private records = 0;
  private readonly rows;

  constructor({ conditions, alternatives }: Query, scope: Scope) {
    this.rows = [...conditions, ...alternatives].map((condition) => {
      const test = operatorOf(condition.comparison).test(condition.comparison, scope);
      return { condition, test, passed: 0, lacking: 0, values: new Set<string>() };
    });
  }

  read(record: RecordReader): void {
    this.records++;
    for (const row of this.rows) {
      const { condition, test, values } = row;
      const hasPath = record.some(condition.path.steps, (block, start, end) => {
        if (values.size < SHOWN_VALUES)
          values.add(excerpt(block.toString('utf8', start, Math.min(end, start + KEPT_BYTES)), 40));
        return true;
      });
      if (!hasPath) row.lacking++;
      if (record.some(condition.path.steps, test) !== condition.negated) row.passed++;
    }
  }

  /** A sentence for each condition. */
  explanation(): string[] {
    return (this.records > 0 ? this.rows : []).map(({ condition, passed, lacking, values }) => {
      const { text, path, negated } = condition;
      const counts = `${formatCount(passed)} of the first ${plural(this.records, 'record')} passed, and ${formatCount(lacking)} had no ${path.text}`;
      return `${negated ? 'not ' : ''}${excerpt(text)}: ${counts}${values.size > 0 ? `; values include ${[...values].join(', ')}` : ''}`;
    });
  }
}
