import type { Patterns } from '../pattern';
import { type FieldName, fieldNameOf, type Key, type Path, type Table } from '../record';
import type { Condition } from './condition';

/** Which lines are wanted, as plain data: list files are read, and everything is checked. */
export interface Query {
  layout: Layout;
  /** Set if each input's first lines decide its layout, in place of `layout`. */
  detection?: Detection;
  /** Matches the first line of each record. */
  recordStart?: Patterns;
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

/** How an input's records are written, as plain data. */
export interface Layout {
  format: 'json' | 'csv' | 'logfmt' | 'pgn';
  /** Set for `csv`, which stands for tables of any delimiter. */
  table?: Table;
  /** Set for a log that no option has named. */
  isGuess?: boolean;
}

/** What the options and the query say of the inputs' tables, as plain data. */
export interface Detection {
  format?: 'csv' | 'tsv';
  delimiter?: number;
  columns?: string[];
  noQuotes?: boolean;
  /** The query's keys, as a header would name them. */
  names: string[];
  /** Whether the query has a key such as [2]. */
  hasPositions?: boolean;
}

export function readsFields(query: Query): boolean {
  return query.strict || pathsOf(query).length > 0;
}

export function pathsOf({ conditions, alternatives, inFields, fields, groupBy }: Query): Key[] {
  return [...[...conditions, ...alternatives].map(({ path }) => path), ...inFields, ...fields, ...groupBy];
}

/** The names that keys have in a table or a log. A derived key, such as length(text), may also be a name itself. */
export function namesOf(keys: Key[]): FieldName[] {
  const paths = keys.flatMap(({ steps, derived }) => (derived ? [steps, derived.steps] : [steps]));
  return paths.flatMap((steps) => fieldNameOf(steps) ?? []);
}

/** A record is selected only if it has one of these. If there are none, a record may be selected for what it lacks. */
export function requiredPaths({ conditions, alternatives, inFields, invert }: Query): Key[] {
  const tested = [...conditions, ...alternatives].filter(({ negated }) => !negated).map(({ path }) => path);
  return invert ? [] : [...tested, ...inFields];
}

/** The keys that a query tests or, if it tests none, those that it writes. */
export function decisiveKeys(query: Query): Key[] {
  const tested = pathsOf({ ...query, fields: [], groupBy: [] });
  return tested.length > 0 ? tested : pathsOf(query);
}

/** The keys that a query looks for in a log. One that selects by absence looks for none. */
export function soughtKeys(query: Query): Buffer[] {
  const keys = query.invert || query.conditions.length > 0 ? requiredPaths(query) : decisiveKeys(query);
  return namesOf(keys).map(({ bytes }) => bytes);
}
