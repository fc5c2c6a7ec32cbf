import type { Query } from '../../query';
import type { Scope } from '../../simd';
import { EntryRenderer } from './entries';
import { FieldRenderer, type FieldStyle } from './fields';
import { GrepRenderer, type GrepStyle } from './grep';
import { highlighterFor } from './highlighter';
import { type LineRenderer, type RecordRenderer, wholeLineRenderer, wholeRecordRenderer } from './renderer';

/** How selected lines are written, as plain data. */
export type Style =
  | { type: 'none' | 'lines' }
  | ({ type: 'grep' } & GrepStyle)
  | ({ type: 'fields' } & FieldStyle)
  /** Entries for the query's `groupBy`, which are counted and then written as a table. */
  | { type: 'counts'; table: FieldStyle }
  /** Entries for the query's `groupBy`, each with a row in this style. */
  | { type: 'split'; rows: Style };

/** Whether a block can be rendered only after those before it. */
export function needsEarlierLines(style: Style): boolean {
  return style.type === 'grep' && (style.lineNumbers || style.byteOffsets || style.context !== undefined);
}

export function recordRenderer(style: Style, query: Query, scope: Scope): RecordRenderer | undefined {
  if (style.type === 'counts') return new EntryRenderer(query.groupBy, scope);
  if (style.type === 'split')
    return new EntryRenderer(query.groupBy, scope, recordRenderer(style.rows, query, scope) ?? wholeRecordRenderer);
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
