import type { Patterns } from '../pattern';
import {
  type DateOrder,
  type Detection,
  type FieldName,
  fieldNameOf,
  type Key,
  type Table,
  timeUnitOf,
} from '../record';
import { type Condition, needsValue, readsTimes } from './condition';

/** Says which lines are wanted. It is plain data: list files have been read, and every option has been checked. */
export interface Query {
  layout: Layout;
  /** Set if the layout of each input is detected from its first lines, in place of `layout`. */
  detection?: Detection;
  /** From --record-start: the pattern that matches the first line of each record. */
  recordStart?: Patterns;
  /** The patterns. Each of these clauses must hold. */
  clauses: Clause[];
  /** From --input-format lines. Otherwise, the patterns see the text of a line of JSON, and not its escapes. */
  isRaw: boolean;
  /** From --where and --where-not. All of these conditions must hold. */
  conditions: Condition[];
  /** From --where-any. If there are any alternatives, one of them must hold too. */
  alternatives: Condition[];
  /** From --in-field. If there are any, the patterns are matched against these fields instead of the line. */
  inFields: Key[];
  /** The fields to write. They affect the selection, because a line that is no record has no fields to write. */
  fields: Key[];
  /** The keys that the selected records are counted or split by. */
  groupBy: Key[];
  /** From --list-fields, or for whole records as objects. Such a query reads every field, and names none. */
  listsFields?: boolean;
  invert: boolean;
  strict: boolean;
  header: boolean;
  maxCount: number;
  /** From --timezone and --date-order. */
  timezone?: string;
  dateOrder?: DateOrder;
  /** Whether any part of the query has text that another encoding would spell differently. */
  beyondAscii: boolean;
}

/** Patterns of which one must match: those of -e and -f, or one of --and. Of those of --not, none may. */
export interface Clause extends Patterns {
  role: 'main' | 'and' | 'not';
  beyondAscii: boolean;
}

export function isRequired({ role }: Clause): boolean {
  return role !== 'not';
}

/** How an input's records are written, as plain data. */
export interface Layout {
  /** `log` is the default, in which each line may be of another kind. */
  format: 'log' | 'json' | 'csv' | 'logfmt' | 'pgn' | 'access' | 'template';
  /** Set if the format is `csv`, which stands for tables with any delimiter. */
  table?: Table;
  /** Set if the format is `template`, to the text of --line-format. */
  template?: string;
  /** The order of day and month that the input's first records show, if --date-order names none. */
  dateOrder?: DateOrder;
}

export function readsFields(query: Query): boolean {
  return query.strict || usesFields(query);
}

/** Whether the query tests or writes any field. */
export function usesFields({ listsFields, conditions, alternatives, inFields, fields, groupBy }: Query): boolean {
  return (
    Boolean(listsFields) ||
    conditions.length + alternatives.length + inFields.length + fields.length + groupBy.length > 0
  );
}

export function pathsOf({ conditions, alternatives, inFields, fields, groupBy }: Query): Key[] {
  return [...[...conditions, ...alternatives].map(({ path }) => path), ...inFields, ...fields, ...groupBy];
}

/** Returns the keys' names in a table or a log. Both length(text) and `a as b` may also be a name as a whole. */
export function namesOf(keys: Key[]): FieldName[] {
  const paths = keys.flatMap((key) => [key, key.derived, key.namesake].flatMap((path) => (path ? [path.steps] : [])));
  return paths.flatMap((steps) => fieldNameOf(steps) ?? []);
}

/** Returns what a query asks of a table's columns, or undefined if it reads no field at all. */
export function columnsReadBy(query: Query): Pick<Detection, 'names' | 'hasPositions'> | undefined {
  if (!readsFields(query)) return undefined;
  const fields = namesOf(pathsOf(query));
  return {
    names: [...new Set(fields.flatMap((field) => field.text || []))],
    hasPositions: fields.some((field) => field.position !== undefined),
  };
}

/** Returns keys of which a selected record has at least one. Empty if a record may be selected for what it lacks. */
export function requiredPaths({ conditions, alternatives, clauses, inFields, invert }: Query): Key[] {
  const tested = [...conditions, ...alternatives].filter(needsValue).map(({ path }) => path);
  return invert ? [] : [...tested, ...(clauses.some(isRequired) ? inFields : [])];
}

/** Returns the keys whose values a query may read as times. */
export function timeKeysOf({ conditions, alternatives, fields, groupBy }: Query): Key[] {
  const tested = [...conditions, ...alternatives].filter(readsTimes).map(({ path }) => path);
  return [...tested, ...[...fields, ...groupBy].filter(timeUnitOf)];
}

/** Returns the keys that a query tests or, if it tests none, the keys that it writes or groups by. */
export function decisiveKeys(query: Query): Key[] {
  const tested = pathsOf({ ...query, fields: [], groupBy: [] });
  return tested.length > 0 ? tested : pathsOf(query);
}

/** Returns the keys that a query looks for in a log. A query that selects only by absence looks for none. */
export function soughtKeys(query: Query): Buffer[] {
  const keys =
    query.invert || query.conditions.length + query.inFields.length > 0 ? requiredPaths(query) : decisiveKeys(query);
  return namesOf(keys).map(({ bytes }) => bytes);
}
