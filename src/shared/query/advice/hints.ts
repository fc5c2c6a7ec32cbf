// Hints about a query that is probably not what its author meant to type. They follow from one input's first records
// and the query, and from nothing else. What a value means never depends on them.

import { hasLostBytes, plural, type Warning } from '../../base';
import { FUNCTIONS, type Key, NOT_UTF8, spellPath } from '../../record';
import { ByteWriter } from '../../simd';
import { needsValue } from '../condition';
import type { Preview } from '../preview';
import { isRequired, pathsOf } from '../query';
import { Examples } from './paths';
import { doubtsOnValues, hintsOnValues } from './values';

export interface Hint extends Warning {
  /** An error ends the input before any output. A doubt is a warning that any selected line would make needless. */
  level?: 'error' | 'warning' | 'doubt';
  /** Set if the cause may be that the input's format was guessed wrongly. */
  isAboutKey?: boolean;
}

export interface Hints {
  error?: Hint;
  warnings: Hint[];
  doubts(): Hint[];
}

export function hintsFor(preview: Preview): Hints {
  const onKeys = preview.counts.record > 0 ? [...hintsOnNames(preview), ...hintsOnKeys(preview)] : [];
  const [errors, warnings, doubts] = ['error', 'warning', 'doubt'].map((wanted) =>
    onKeys.filter(({ level }) => level === wanted),
  );
  // Where most lines are no records, the warning about those says more.
  if (preview.isMostlyBad) return { error: errors[0], warnings: [], doubts: () => [] };
  return {
    error: errors[0],
    warnings: [...warnings, ...hintsOnValues(preview)],
    doubts: () => [...doubts, ...doubtsOnValues(preview)],
  };
}

/** `Same as billing` may be a key with a name, or the name of one field. */
function hintsOnNames(preview: Preview): Hint[] {
  const { fields, groupBy } = preview.query;
  return [...fields, ...groupBy].flatMap((key): Hint | [] => {
    const { namesake } = key;
    if (!namesake || !occursIn(preview, namesake, true)) return [];
    const asField = `${inBrackets(namesake)} as ${JSON.stringify(namesake.text)}`;
    const text = `has a field ${namesake.text}; write ${asField} for that field, or ${key.text} as ${JSON.stringify(key.name)} to name a column`;
    return { level: 'error', topic: text, text };
  });
}

function hintsOnKeys(preview: Preview): Hint[] {
  const { query } = preview;
  const isWritten = (key: Key): boolean => query.fields.includes(key) || query.groupBy.includes(key);
  const absent = pathsOf(query).filter((key) => !occursIn(preview, key, isWritten(key)));
  if (absent.length === 0) return [];
  const examples = new Examples(new ByteWriter(preview.scope));
  const records = preview.each((number) => examples.offer(preview.record, number));
  const typed = pathsOf(query).map((key) => bareSpelling(key));

  return absent.flatMap((key): Hint | [] => {
    const absence = `${key.text} occurs in none of the first ${plural(records, 'record')}`;
    const hint = (level: Hint['level'], remedy: string): Hint => {
      const insistence = level === 'error' ? `, or write ${inBrackets(key)} if the key comes later` : '';
      return { level, topic: `no ${key.text}`, text: `${absence}; ${remedy}${insistence}`, isAboutKey: true };
    };
    const hasBrackets = key.text.includes('["');
    if (hasBrackets && !bareSpelling(key).includes('["')) return [];
    const advice = examples.advise((key.derived ?? key).steps, records === 1);
    if (!key.derived && advice?.likeness !== 'typo' && /^\w+\(.*\)$/.test(key.text))
      return hint('error', `there is no such function, so use one of ${FUNCTIONS.join(', ')}`);
    if (!advice) return [];

    const condition = [...query.conditions, ...query.alternatives].find(({ path }) => path === key);
    const isNeeded = condition ? needsValue(condition) : !query.clauses.some((clause) => !isRequired(clause));
    const selectsByAbsence = !isWritten(key) && query.invert === isNeeded;
    // A table has no other fields than its header names.
    if (query.layout.table && condition?.operator !== 'exists' && !preview.mayEndInJson) {
      const encoding = query.layout.table.columns.some(hasLostBytes) ? `; the header ${NOT_UTF8}` : '';
      const insistence = hasBrackets ? '' : `, or write ${inBrackets(key)} to take it for null`;
      const text = `has no column ${key.text}; ${advice.remedy}${insistence}${encoding}`;
      return { level: 'error', topic: text, text };
    }
    if (advice.isOneArray) return { level: 'error', topic: absence, text: `${absence}; ${advice.remedy}` };
    const isMistake = advice.likeness === 'typo' || (advice.likeness === 'same' && selectsByAbsence);
    // A query that names both spellings means both.
    if (isMistake && !hasBrackets && !typed.includes(advice.path ?? '')) return hint('error', advice.remedy);
    if (condition?.operator === 'exists' && advice.likeness === 'far') return [];
    return hint(isWritten(key) || selectsByAbsence ? 'warning' : 'doubt', advice.remedy);
  });
}

/** A test looks into arrays, and a key that is written does not. */
function occursIn(preview: Preview, { steps, derived }: Key, isWritten: boolean): boolean {
  const { record } = preview;
  const has = (path: Key['steps']): boolean =>
    isWritten ? record.someWithin(path, 0, record.start, record.end, () => true) : record.some(path, () => true);
  let occurs = false;
  preview.each(() => {
    occurs = has(steps) || (derived !== undefined && has(derived.steps));
    return !occurs;
  });
  return occurs;
}

function bareSpelling(key: Key, bare?: RegExp): string {
  const { steps } = key.derived ?? key;
  return spellPath(
    steps.map((step) => (step.type === 'key' ? step.key : step.type === 'index' ? step.index : null)),
    bare,
  );
}

function inBrackets(key: Key): string {
  const path = bareSpelling(key, /(?!)/);
  return key.derived ? `${key.derived.functionName}(${path})` : path;
}
