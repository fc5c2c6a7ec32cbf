// The list of record formats, and the functions that give a query its format's reader, framing and use of the index.

import { allOf, anyOf, EVERY_FRAME, type FrameQuery, framesForPatterns } from '../../index';
import { matcherFor } from '../../pattern';
import { type Framing, framingByStarts, type RecordReader, TAB } from '../../record';
import { LF, type Scope, textEnd } from '../../simd';
import type { Condition } from '../condition';
import type { Layout, Query } from '../query';
import { csvFormat } from './csv';
import { jsonFormat } from './json';
import { logfmtFormat } from './logfmt';
import { pgnFormat } from './pgn';

/** A format's name, as --input-format spells it. */
export type FormatName = Layout['format'] | 'tsv';

export function formatNameOf({ format, table }: Layout): FormatName {
  return table?.delimiter === TAB ? 'tsv' : format;
}

export const FORMATS = { json: jsonFormat, csv: csvFormat, logfmt: logfmtFormat, pgn: pgnFormat };

/** Makes the reader for a query's format. Under --record-start, it reads fields only from a record's first line. */
export function readerFor(query: Query, scope: Scope, exact = query.strict): RecordReader {
  const reader = FORMATS[query.layout.format].reader(query, scope, exact);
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

/**
 * Returns what the index must say of a frame for the query to select a line in it. A test that holds where something is
 * absent (-v, --where-not, != and !~) rules out no frame, and neither does --strict, which must see every line.
 */
export function framesForQuery(query: Query): FrameQuery {
  const { layout, recordStart, patterns, conditions, alternatives, invert, strict } = query;
  const { frames } = FORMATS[layout.format];
  if (invert || strict || recordStart || !frames) return EVERY_FRAME;
  const framesFor = (condition: Condition): FrameQuery =>
    condition.negated || condition.path.derived ? EVERY_FRAME : frames(condition);
  return allOf([
    ...conditions.map(framesFor),
    alternatives.length > 0 ? anyOf(alternatives.map(framesFor)) : EVERY_FRAME,
    patterns ? framesForPatterns(patterns) : EVERY_FRAME,
  ]);
}
