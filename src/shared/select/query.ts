import { readFileSync } from 'node:fs';
import { concerning, usageError } from '../errors';
import type { Condition } from '../json/condition';
import { parseCondition } from '../json/condition';
import { type Key, parseKeys } from '../json/key';
import { type Path, parsePaths } from '../json/path';
import { decodeText } from '../lines/encoding';
import type { fieldOptions } from '../options/groups';
import type { Values } from '../options/option';
import type { selectionOptions } from '../options/selection';
import { matcherFor, type Patterns } from '../pattern/matcher';
import { isAscii } from '../pattern/unicode';

/** Which lines are wanted, as plain data: list files are read, and everything is checked. */
export interface Query {
  patterns?: Patterns;
  /** All of these must hold. */
  conditions: Condition[];
  /** One of these must hold too, if there are any. */
  alternatives: Condition[];
  inFields: Path[];
  /** The fields to write. They are part of the query because only records have any. */
  fields: Key[];
  /** What the selected records are counted or split by. */
  groupBy: Key[];
  invert: boolean;
  strict: boolean;
  header: boolean;
  maxCount: number;
  /** Whether the query has text that input in another encoding would spell differently. */
  beyondAscii: boolean;
}

export type QueryValues = Values<typeof selectionOptions & typeof fieldOptions>;

/** `onList` is shown the entries of each list file, in the order in which they are read. */
export function buildQuery(
  values: QueryValues & { groupBy?: string[] },
  warn: (message: string) => void,
  onList?: (lines: string[]) => void,
): Query {
  const fold = values.ignoreCase ?? false;
  const { pattern, where, whereNot, whereAny, inField, fields, groupBy } = values;
  let beyondAscii = !isAscii(String([pattern, where, whereNot, whereAny, inField, fields, groupBy]));
  const readList = (file: string): string[] => {
    const text = concerning(file, () => decodeText(readFileSync(file === '-' ? 0 : file)));
    const lines = text
      .replace(/\r/g, '\n')
      .split('\n')
      .filter((line) => line !== '');
    if (lines.length === 0) warn(`${file}: the list is empty, so nothing matches it`);
    beyondAscii ||= !isAscii(text);
    onList?.(lines);
    return lines;
  };

  const readPatterns = (file: string): string[] => {
    const lines = readList(file);
    const visible = lines.filter((line) => /[^ \t]/.test(line));
    if (visible.length < lines.length)
      warn(`${file}: skipped its lines of nothing but spaces or tabs; give such a pattern with -e`);
    return visible;
  };

  const patterns: Patterns | undefined = (values.pattern ?? values.file) && {
    // As in grep, a newline separates patterns.
    sources: [
      ...(values.pattern ?? []).flatMap((pattern) => pattern.split('\n')),
      ...(values.file ?? []).flatMap(readPatterns),
    ],
    fixed: values.fixedStrings ?? false,
    fold,
    extent: values.lineRegexp ? 'line' : values.wordRegexp ? 'word' : 'anywhere',
  };
  if (values.inField && !patterns) throw usageError('--in-field has no pattern to match; add one with -e');
  const conditions = (texts: string[] = [], negated = false): Condition[] =>
    texts.map((text) => parseCondition(text, negated, { fold, readList, warn }));

  const query = {
    patterns,
    conditions: [...conditions(where), ...conditions(whereNot, true)],
    alternatives: conditions(whereAny),
    inFields: parsePaths(inField ?? []),
    fields: parseKeys(fields ?? []),
    groupBy: parseKeys(groupBy ?? []),
    invert: values.invertMatch ?? false,
    strict: values.strict ?? false,
    header: values.header ?? false,
    maxCount: values.maxCount === undefined || values.maxCount < 0 ? Infinity : values.maxCount,
  };
  // A bad pattern must be refused before any file is opened.
  const regexes = [...query.conditions, ...query.alternatives].map(({ comparison }) =>
    comparison.type === 'matches' ? comparison.patterns : undefined,
  );
  for (const each of [patterns, ...regexes]) if (each && !each.fixed) matcherFor(each, warn);
  return { ...query, beyondAscii };
}

/** Whether any pattern or condition is given. */
export function hasQuery({ pattern, file, where, whereNot, whereAny }: QueryValues): boolean {
  return (pattern ?? file ?? where ?? whereNot ?? whereAny) !== undefined;
}

export function readsJson(query: Query): boolean {
  return query.strict || pathsOf(query).length > 0;
}

export function pathsOf({ conditions, alternatives, inFields, fields, groupBy }: Query): Key[] {
  return [...[...conditions, ...alternatives].map(({ path }) => path), ...inFields, ...fields, ...groupBy];
}
