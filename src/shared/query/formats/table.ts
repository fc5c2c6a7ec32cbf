// The record formats. Each is one file in this folder: where its records end, how their fields are read, and which
// shortcuts are sound for it.

import type { FrameQuery } from '../../index';
import { type Matcher, matcherFor } from '../../pattern';
import { type Framing, framingByStarts, type RecordReader, TAB, type Table } from '../../record';
import { LF, type Scope, textEnd } from '../../simd';
import type { Condition, TestedCondition } from '../condition';
import type { Prefilter } from '../filter';
import type { Query } from '../query';
import { csvFormat } from './csv';
import { jsonFormat } from './json';
import { logfmtFormat } from './logfmt';
import { pgnFormat } from './pgn';

/** How an input's records are written, as plain data. */
export interface Layout {
  format: keyof typeof FORMATS;
  /** Set for `csv`, which stands for tables of any delimiter. */
  table?: Table;
  /** Set for a log that no option has named. */
  isGuess?: boolean;
}

/** As --input-format names a format. */
export type FormatName = Layout['format'] | 'tsv';

export function formatNameOf({ format, table }: Layout): FormatName {
  return table?.delimiter === TAB ? 'tsv' : format;
}

/** What a prefilter may rely on: all the conditions and one of the alternatives hold, and a string matches. */
export interface Demands {
  conditions: TestedCondition[];
  alternatives: TestedCondition[];
  strings?: Matcher;
}

export interface RecordFormat {
  /** Without it, each line is a record. */
  framing?(layout: Layout, scope: Scope): Framing;
  /** With `exact`, the reader takes only what the format's standard allows. */
  reader(query: Query, scope: Scope, exact: boolean): RecordReader;
  /** Each passes a line of every record that meets the demands. */
  prefilters(demands: Demands, scope: Scope, query: Query): Prefilter[];
  /** What an index must say of a frame in which the condition holds. Without it, no index is used. */
  frames?(condition: Condition): FrameQuery;
  /** For what its reader finds bad: what is counted, why it is skipped, and what to do. */
  bad?: { noun: string; lack: string; remedy: string };
}

export const FORMATS = { json: jsonFormat, csv: csvFormat, logfmt: logfmtFormat, pgn: pgnFormat } satisfies Record<
  string,
  RecordFormat
>;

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
