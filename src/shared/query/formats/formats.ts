// The record formats. Each is one file in this folder: where its records end, how their fields are read, and which
// shortcuts are sound for it.

import { matcherFor } from '../../pattern';
import { type Framing, framingByStarts, type RecordReader, TAB } from '../../record';
import { LF, type Scope, textEnd } from '../../simd';
import type { Layout, Query } from '../query';
import { csvFormat } from './csv';
import { jsonFormat } from './json';
import { logfmtFormat } from './logfmt';
import { pgnFormat } from './pgn';

/** As --input-format names a format. */
export type FormatName = Layout['format'] | 'tsv';

export function formatNameOf({ format, table }: Layout): FormatName {
  return table?.delimiter === TAB ? 'tsv' : format;
}

export const FORMATS = { json: jsonFormat, csv: csvFormat, logfmt: logfmtFormat, pgn: pgnFormat };

/** Under --record-start, the fields are those of a record's first line. */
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
  return framingByStarts({
    isStart: (lines, start) => finder.test(lines.block, start, textEnd(lines.block, start, lines.endOf(start))),
    remedy: 'check that --record-start matches the first line of each',
  });
}
