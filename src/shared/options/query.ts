// Turns the selection options into a query. It reads the list files that they name.

import { concerning, excerpt, usageError } from '../base';
import { decodeText } from '../codec';
import { readWhole } from '../input';
import { fromPerl, isBeyondAscii, matcherFor } from '../pattern';
import { type Clause, parseCondition, type Query } from '../query';
import { columnNameOf, Interpreter, type Key, parseNamedKeys, parsePaths } from '../record';
import { layoutFrom } from './layout';
import type { Values } from './option';
import type { countOptions, fieldOptions, layoutOptions, selectionOptions, valueOptions } from './tables';

export type QueryValues = Values<
  typeof selectionOptions & typeof fieldOptions & typeof countOptions & typeof layoutOptions & typeof valueOptions
> & {
  splitBy?: string[];
  listFields?: boolean;
  /** Whether patterns alone select whole rows of an input that is named as a table. */
  findsRows?: boolean;
};

/** `onList` is shown the entries of each list file, in the order in which they are read. */
export function buildQuery(
  values: QueryValues,
  warn: (message: string) => void,
  onList?: (lines: string[]) => void,
): Query {
  const fold = values.ignoreCase ?? false;
  const { where, whereNot, whereAny, inField, fields, timezone, dateOrder } = values;
  // An unknown zone is refused here, before any file is opened.
  const interpreter = new Interpreter({ timezone, dateOrder });
  const groupBy = values.countBy ?? values.splitBy;
  const readList = (file: string): string[] => {
    const text = concerning(file, () => decodeText(readWhole(file)));
    if (text.includes('\0'))
      throw usageError(`${file}: has NULs, as UTF-16 with no byte order mark does; convert it to UTF-8`);
    const lines = text
      .replace(/\r/g, '\n')
      .split('\n')
      .filter((line) => line !== '');
    if (lines.length === 0) warn(`${file}: the list is empty, so nothing matches it`);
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

  const clauseOf = (role: Clause['role'], typed?: string[], files?: string[]): Clause[] => {
    if (!(typed ?? files)) return [];
    // As in grep, a newline separates patterns.
    const given = [...(typed ?? []).flatMap((pattern) => pattern.split('\n')), ...(files ?? []).flatMap(readPatterns)];
    const clause: Clause = {
      role,
      sources: values.perlRegexp && !values.fixedStrings ? given.map(fromPerl) : given,
      fixed: values.fixedStrings ?? false,
      fold,
      extent: values.lineRegexp ? 'line' : values.wordRegexp ? 'word' : 'anywhere',
      dotAll: !inField,
      beyondAscii: isBeyondAscii(String(given)),
    };
    // A bad pattern must be refused before any file is opened.
    if (!clause.fixed) matcherFor(clause, warn);
    return [clause];
  };
  const clauses = [
    ...clauseOf('main', values.pattern, values.file),
    ...(values.and ?? []).flatMap((pattern) => clauseOf('and', [pattern])),
    ...clauseOf('not', values.not, values.notFile),
  ];
  if (inField && clauses.length === 0) throw usageError('--in-field has no pattern to match; add one with -e');
  const conditions = (texts: string[] = [], negated = false): Query['conditions'] =>
    texts.map((text) => parseCondition(text, negated, { fold, interpreter, readList, warn }));

  const required = [...conditions(where), ...conditions(whereNot, true)];
  const alternatives = conditions(whereAny);
  const tested = [...required, ...alternatives];
  const names = [tested.map(({ path }) => path.text), inField, fields, groupBy, values.lineFormat];
  const query: Query = {
    layout: { format: 'log' },
    clauses,
    isRaw: values.inputFormat === 'lines',
    conditions: required,
    alternatives,
    inFields: parsePaths(inField ?? []),
    fields: parseColumns('--fields', fields),
    groupBy: values.countBy ? parseColumns('--count-by', groupBy, 'count') : parseColumns('--split-by', groupBy),
    listsFields: values.listFields,
    invert: values.invertMatch ?? false,
    strict: values.strict ?? false,
    header: values.header ?? false,
    maxCount: values.maxCount === undefined || values.maxCount < 0 ? Infinity : values.maxCount,
    timezone,
    dateOrder,
    beyondAscii: [...clauses, ...tested].some((each) => each.beyondAscii) || isBeyondAscii(String(names)),
  };
  return { ...query, ...layoutFrom(values, query, warn) };
}

/** Refuses a name that another column has, since a reader of the output would keep only one of the two. */
function parseColumns(option: string, lists: string[] = [], ...otherColumns: string[]): Key[] {
  const keys = parseNamedKeys(lists);
  const columns = [...keys.map(columnNameOf), ...otherColumns];
  for (const { name } of keys)
    if (name !== undefined && columns.indexOf(name) !== columns.lastIndexOf(name))
      throw usageError(`${option} would have two columns named ${excerpt(name)}; put another name after as`);
  return keys;
}

/** Whether any pattern or condition is given, other than one that only narrows a selection. */
export function hasQuery({ pattern, file, where, whereNot, whereAny }: QueryValues): boolean {
  return (pattern ?? file ?? where ?? whereNot ?? whereAny) !== undefined;
}

/** Whether --and, --not or --not-file is given. */
export function narrows({ and, not, notFile }: QueryValues): boolean {
  return (and ?? not ?? notFile) !== undefined;
}
