// Says how an input's first records fare under each condition, for --explain and for a run that selects nothing.

import { excerpt, formatCount, plural } from '../../base';
import { KeyReader } from '../../record';
import { withTest } from '../condition';
import type { Preview } from '../preview';

const SHOWN_VALUES = 3;
const KEPT_BYTES = 200;

/** Returns a sentence for each condition, or none if the head has no record. */
export function census(preview: Preview): string[] {
  const { query, record, scope } = preview;
  return (preview.counts.record > 0 ? [...query.conditions, ...query.alternatives] : []).map((condition) => {
    const { text, path, operator, negated, judge } = withTest(condition, record, scope);
    const keys = new KeyReader(path, scope);
    const values = new Set<string>();
    let passed = 0;
    let lacking = 0;
    const records = preview.each(() => {
      const hasKey = keys.some(record, (block, start, end) => {
        if (values.size < SHOWN_VALUES)
          values.add(excerpt(block.toString('utf8', start, Math.min(end, start + KEPT_BYTES)), 40));
        return true;
      });
      if (!hasKey) lacking++;
      if (judge() === true) passed++;
    });
    const counts = `${formatCount(passed)} of the first ${plural(records, 'record')} passed, and ${formatCount(lacking)} had no ${path.text}`;
    const examples = values.size > 0 ? `; values include ${[...values].join(', ')}` : '';
    return `${negated === operator.startsWith('!') ? '' : 'not '}${excerpt(text)}: ${counts}${examples}`;
  });
}
