import { usageError } from '../errors';
import type { Scope } from '../kernels/memory';
import type { Matcher } from '../pattern/matcher';
import type { Query, QueryValues } from '../select/query';
import type { FieldStyle } from './fields';
import { FieldRenderer } from './fields';
import type { GrepStyle } from './grep';
import { GrepRenderer } from './grep';
import { type Renderer, wholeLineRenderer } from './renderer';

/** How selected lines are written, as plain data. */
export type Style = { type: 'lines' } | ({ type: 'grep' } & GrepStyle) | ({ type: 'fields' } & FieldStyle);

/** The style that --fields asks for, if it was given. */
export function fieldStyle({ fields, format, rawCells }: QueryValues, toTerminal: boolean): Style | undefined {
  if (format && !fields) throw usageError('--format has no fields to write; name them with --fields a,b');
  return fields && { type: 'fields', format: format ?? 'jsonl', rawCells: rawCells ?? false, toTerminal };
}

export function createRenderer(
  style: Style,
  query: Query,
  matcher: Matcher | undefined,
  name: string,
  scope: Scope,
): Renderer {
  if (style.type === 'lines') return wholeLineRenderer;
  if (style.type === 'fields') return new FieldRenderer(query.fields, style, scope);
  // Patterns that are matched against decoded fields have no place in the raw line.
  const highlighter =
    matcher && query.inFields.length === 0
      ? { spans: matcher.spans.bind(matcher), inSelected: !query.invert }
      : undefined;
  return new GrepRenderer(style, name, highlighter);
}
