// Counts how the sampled records fare under each condition, to explain a run that selects nothing.

import { excerpt, formatCount, plural } from '../../base';
import { KeyReader, type RecordReader } from '../../record';
import type { Scope } from '../../simd';
import { withTest } from '../condition';
import type { Query } from '../query';

const SHOWN_VALUES = 3;
const KEPT_BYTES = 200;

export class Census {
  private records = 0;
  private readonly rows;

  constructor(
    { conditions, alternatives }: Query,
    private readonly record: RecordReader,
    scope: Scope,
  ) {
    this.rows = [...conditions, ...alternatives].map((condition) => {
      const [{ isMet }, keys] = [withTest(condition, record, scope), new KeyReader(condition.path, scope)];
      return { condition, isMet, keys, passed: 0, lacking: 0, values: new Set<string>() };
    });
  }

  /** Counts the record that the reader has open. */
  read(): void {
    this.records++;
    for (const row of this.rows) {
      const { condition, isMet, keys, values } = row;
      const hasPath = keys.some(this.record, (block, start, end) => {
        if (values.size < SHOWN_VALUES)
          values.add(excerpt(block.toString('utf8', start, Math.min(end, start + KEPT_BYTES)), 40));
        return true;
      });
      if (!hasPath) row.lacking++;
      if (isMet() !== condition.negated) row.passed++;
    }
  }

  /** Returns a sentence for each condition, saying how many records passed it and how many lacked its path. */
  explanation(): string[] {
    return (this.records > 0 ? this.rows : []).map(({ condition, passed, lacking, values }) => {
      const { text, path, negated } = condition;
      const counts = `${formatCount(passed)} of the first ${plural(this.records, 'record')} passed, and ${formatCount(lacking)} had no ${path.text}`;
      return `${negated ? 'not ' : ''}${excerpt(text)}: ${counts}${values.size > 0 ? `; values include ${[...values].join(', ')}` : ''}`;
    });
  }
}
