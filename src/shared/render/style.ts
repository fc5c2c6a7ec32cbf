import { usageError } from '../errors';
import type { Scope } from '../kernels/memory';
import type { Query, QueryValues } from '../select/query';
import { FieldRenderer, type FieldStyle } from './fields';
import { GrepRenderer, type GrepStyle } from './grep';
import { GroupRenderer } from './groups';
import { highlighterFor } from './highlighter';
import { type LineRenderer, type RecordRenderer, wholeLineRenderer, wholeRecordRenderer } from './renderer';

/** How selected lines are written, as plain data. */
export type Style =
  | { type: 'none' | 'lines' }
  | ({ type: 'grep' } & GrepStyle)
  | ({ type: 'fields' } & FieldStyle)
  /** Entries for the query's `groupBy`, with a row in this style or, for counting, with none. */
  | { type: 'groups'; rows?: Style };

/** The style that --fields asks for, if it was given. */
export function fieldStyle(values: QueryValues & { countBy?: string[] }, toTerminal: boolean): Style | undefined {
  const { fields, format, countBy } = values;
  if (fields && countBy) throw usageError('--count-by writes a table and --fields writes records; leave one out');
  if (countBy) return { type: 'groups' };
  if (format && !fields) throw usageError('--format has no fields to write; name them with --fields a,b');
  return fields && { type: 'fields', ...tableStyle(values, toTerminal) };
}

export function tableStyle({ format = 'jsonl', rawCells = false }: QueryValues, toTerminal: boolean): FieldStyle {
  return { format, rawCells, toTerminal };
}

/** Whether a block can be rendered only after those before it. */
export function needsEarlierLines(style: Style): boolean {
  return style.type === 'grep' && (style.lineNumbers || style.byteOffsets || style.context !== undefined);
}

export function recordRenderer(style: Style, query: Query, scope: Scope): RecordRenderer | undefined {
  if (style.type === 'groups')
    return new GroupRenderer(
      query.groupBy,
      scope,
      style.rows && (recordRenderer(style.rows, query, scope) ?? wholeRecordRenderer),
    );
  return style.type === 'fields' ? new FieldRenderer(query.fields, style, scope) : undefined;
}

/** Gives a function that makes a renderer for the input of a name, if lines are written as lines. */
export function lineRenderers(style: Style, query: Query, scope: Scope): (name: string) => LineRenderer | undefined {
  if (style.type !== 'grep') return () => (style.type === 'lines' ? wholeLineRenderer : undefined);
  // A match in a decoded string has no place in the raw line, so it can only be printed alone.
  const showsMatches = style.onlyMatching || (style.color && query.inFields.length === 0);
  const highlighter = showsMatches ? highlighterFor(query, scope) : undefined;
  return (name) => new GrepRenderer(style, name, highlighter);
}
