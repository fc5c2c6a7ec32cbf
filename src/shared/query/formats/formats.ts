// The list of record formats, and the functions that give a query its format's reader, framing and use of the index.

import { allOf, anyOf, EVERY_FRAME, type FrameQuery, framesForPatterns } from '../../index';
import { matcherFor } from '../../pattern';
import { type Framing, framingByStarts, Interpreter, type RecordReader, TAB, timeUnitOf } from '../../record';
import { LF, type Scope, textEnd } from '../../simd';
import type { Condition } from '../condition';
import type { Layout, Query } from '../query';
import { csvFormat } from './csv';
import { jsonFormat } from './json';
import { logfmtFormat } from './logfmt';
import { pgnFormat } from './pgn';
import { accessFormat, templateFormat } from './template';

/** A format's name, as --input-format and zfan's report spell it. */
export type FormatName = Layout['format'] | 'tsv';

export function formatNameOf({ format, table }: Layout): FormatName {
  return table?.delimiter === TAB ? 'tsv' : format;
}

export function formatNounOf(layout: Layout): string {
  return formatNameOf(layout) === 'tsv' ? 'TSV' : FORMATS[layout.format].noun;
}

export const FORMATS = {
  json: jsonFormat,
  csv: csvFormat,
  logfmt: logfmtFormat,
  pgn: pgnFormat,
  access: accessFormat,
  template: templateFormat,
};

/** Makes the reader for a query's format. Under --record-start, it reads fields only from a record's first line. */
export function readerFor(query: Query, scope: Scope, exact = query.strict): RecordReader {
  const { layout, timezone, dateOrder = layout.dateOrder } = query;
  const reader = FORMATS[layout.format].reader(query, scope, exact);
  reader.interpreter = new Interpreter({ timezone, dateOrder, delimiter: layout.table?.delimiter });
  if (query.recordStart) {
    const open = reader.open.bind(reader);
    reader.open = (source, start) => open(source, start, source.indexOf(LF, start) + 1);
  }
  return reader;
}

export function framingFor({ layout, recordStart }: Query, scope: Scope): Framing | undefined {
  if (!recordStart) return FORMATS[layout.format].framing?.(layout, scope);
  const finder = matcherFor(recordStart).finder(scope);
  return framingByStarts(
    (lines, start) => finder.test(lines.block, start, textEnd(lines.block, start, lines.endOf(start))),
    'check that --record-start matches the first line of each',
  );
}

/** Returns the reason if the query must read every frame, whatever its patterns and conditions are. */
export function whyEveryFrame({ layout, recordStart, invert, strict }: Query): string | undefined {
  const { frames, splitsWords } = FORMATS[layout.format];
  if (invert || strict) return `${invert ? '-v' : '--strict'} must see every line`;
  if (recordStart || !frames) return 'a record may begin in one frame and end in another';
  return splitsWords?.(layout) ? 'a field may begin or end inside a word' : undefined;
}

/**
 * Returns what the index must say of a frame for the query to select a line in it, or to find one unread. A test that
 * holds where something is absent (--where-not, != and !~) rules out no frame.
 */
export function framesForQuery(query: Query): FrameQuery {
  const { layout, patterns, conditions, alternatives } = query;
  const { frames } = FORMATS[layout.format];
  if (!frames || whyEveryFrame(query)) return EVERY_FRAME;
  const hasZone = query.timezone !== undefined;
  // Of a derived key, an index may know the values that it has in JSON and in UTC, and nothing else.
  const isKnown = ({ path, comparison }: Condition): boolean =>
    !path.derived || (layout.format === 'json' && 'set' in comparison && !(hasZone && timeUnitOf(path)));
  const framesFor = (condition: Condition): FrameQuery =>
    !condition.negated && isKnown(condition) ? frames(condition, hasZone) : EVERY_FRAME;
  return allOf([
    ...conditions.map(framesFor),
    alternatives.length > 0 ? anyOf(alternatives.map(framesFor)) : EVERY_FRAME,
    patterns ? framesForPatterns(patterns) : EVERY_FRAME,
  ]);
}
