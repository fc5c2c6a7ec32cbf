// The list of record formats, and the functions that give a query its format's reader, framing and use of the index.

import { allOf, anyOf, EVERY_FRAME, type FrameQuery, framesForPatterns, MISENCODED_FRAMES } from '../../index';
import { matcherFor } from '../../pattern';
import {
  DELIMITERS,
  DeclaredRecord,
  type Framing,
  framingByStarts,
  Interpreter,
  type RecordReader,
  SEMICOLON,
  TAB,
  timeUnitOf,
} from '../../record';
import { LF, type Scope, textEnd } from '../../simd';
import type { Condition } from '../condition';
import { isRequired, type Layout, type Query, usesFields } from '../query';
import { accessFormat, withAccessFrames } from './access';
import { csvFormat } from './csv';
import { jsonFormat } from './json';
import { logFormat, logfmtFormat } from './log';
import { pgnFormat } from './pgn';
import { templateFormat } from './template';

/** A format's name, as --input-format and zfan's report spell it. */
export type FormatName = Exclude<Layout['format'], 'log'> | 'tsv';

export function formatNameOf({ format, table }: Layout): FormatName {
  return table?.delimiter === TAB ? 'tsv' : format === 'log' ? 'logfmt' : format;
}

export function formatNounOf(layout: Layout): string {
  return formatNameOf(layout) === 'tsv' ? 'TSV' : FORMATS[layout.format].noun;
}

export const FORMATS = {
  log: logFormat,
  json: jsonFormat,
  csv: csvFormat,
  logfmt: logfmtFormat,
  pgn: pgnFormat,
  access: accessFormat,
  template: templateFormat,
};

/** Returns the query for lines that all begin with {". It selects the same, and has the faster reader and prefilters. */
export function forJsonLines(query: Query): Query {
  return { ...query, layout: { format: 'json', dateOrder: query.layout.dateOrder } };
}

/** Makes the reader for a query's format. Under --record-start, it reads fields only from a record's first line. */
export function readerFor(query: Query, scope: Scope, exact = query.strict): RecordReader {
  const { layout, timezone, dateOrder = layout.dateOrder } = query;
  const reader = FORMATS[layout.format].reader(query, scope, exact);
  const delimiter = layout.table?.hasDecimalCommas ? SEMICOLON : layout.table?.delimiter;
  reader.interpreter = new Interpreter({ timezone, dateOrder, delimiter });
  if (reader instanceof DeclaredRecord) reader.interpreter.wholeTime = reader.wholeTime;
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
export function whyEveryFrame(query: Query): string | undefined {
  const { layout, recordStart, invert, strict } = query;
  const { frames, splitsWords } = FORMATS[layout.format];
  if (invert || strict) return `${invert ? '-v' : '--strict'} must see every line`;
  const { table } = layout;
  if (table && usesFields(query)) return "the index does not know a table's columns";
  if (table && (table.declaration !== undefined || (table.quoting && !DELIMITERS.includes(table.delimiter))))
    return 'the index does not know where the rows of such a table end; --input-format lines would use it';
  if (recordStart || !(frames || table)) return 'a record may begin in one frame and end in another';
  return splitsWords?.(layout) ? 'a field may begin or end inside a word' : undefined;
}

/**
 * Returns what the index must say of a frame for the query to select a line in it, or to find one unread. A test that
 * holds where something is absent (--not, --where-not, != and !~) rules out no frame.
 */
export function framesForQuery(query: Query): FrameQuery {
  const { layout, clauses, inFields, conditions, alternatives } = query;
  const { frames, holdsJson, hasAccessLines } = FORMATS[layout.format];
  if (whyEveryFrame(query)) return EVERY_FRAME;
  const hasZone = query.timezone !== undefined;
  const widen: typeof withAccessFrames = hasAccessLines ? withAccessFrames : (byWords) => byWords;
  const framesFor = (condition: Condition): FrameQuery => {
    const { path, comparison, negated } = condition;
    // Of a derived key, an index may know the values that it has in JSON and in UTC, and nothing else.
    const isKnown = !path.derived || (holdsJson && 'set' in comparison && !(hasZone && timeUnitOf(path)));
    return frames && isKnown && !negated ? widen(frames(condition, hasZone), [path], comparison) : EVERY_FRAME;
  };
  const wanted = allOf([
    ...conditions.map(framesFor),
    alternatives.length > 0 ? anyOf(alternatives.map(framesFor)) : EVERY_FRAME,
    ...clauses.filter(isRequired).map((patterns) => widen(framesForPatterns(patterns), inFields, { patterns })),
  ]);
  return query.beyondAscii ? anyOf([MISENCODED_FRAMES, wanted]) : wanted;
}
