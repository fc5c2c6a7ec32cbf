// Works out from its first lines how a table is written: its delimiter, its quoting, and which row is its header.

import { excerpt } from '../../base';
import {
  COMMA,
  type Dialect,
  hasReasonForQuotes,
  isEmptyRow,
  isQuoted,
  QUOTE,
  readRow,
  SEMICOLON,
  TAB,
  type Table,
} from '../../record';
import { textEnd } from '../../simd';
import type { Detection } from './detect';

export interface FoundTable {
  table: Table;
  /** Where the header lies. What is before it is no part of the table. Both are the same under --columns. */
  headerStart: number;
  headerEnd: number;
  /** How many of the wanted names are among its columns. */
  named: number;
  /** The share of its rows that have the usual number of cells. */
  regularity: number;
  doubts: string[];
}

interface SampledRow {
  start: number;
  end: number;
  /** As they are written, and as text. */
  raw: string[];
  cells: string[];
}

/** Of two that fit equally well, the earlier is taken, since a cell is less likely to hold it. */
const DELIMITERS = [...Buffer.from('\t;|,')];

/** `sample` is whole lines. `prefersTabs` says that the input is named as TSV. */
export function findTable(sample: Buffer, detection: Detection, prefersTabs: boolean): FoundTable {
  // Excel writes the delimiter on a first line of its own.
  const [line = '', stated] = /^"?sep=(.)"?\r?\n/i.exec(sample.toString('latin1', 0, 12)) ?? [];
  const given = detection.delimiter ?? (detection.format === 'tsv' ? TAB : stated?.charCodeAt(0));
  const usual = prefersTabs ? TAB : COMMA;
  const tables = (
    given === undefined ? DELIMITERS.filter((each) => each === usual || sample.includes(each)) : [given]
  ).map((delimiter) => tableWith(delimiter, sample, line.length, detection));
  const fit = ({ table, named, regularity }: FoundTable): number =>
    2 * named + (table.columns.length > 1 ? regularity : table.delimiter === usual ? 0.4 : 0);
  return tables.reduce((best, each) => (fit(each) > fit(best) ? each : best));
}

function tableWith(delimiter: number, sample: Buffer, from: number, { format, columns, names }: Detection): FoundTable {
  let rows = rowsOf(sample, from, { delimiter, quoting: true });
  const quoting = delimiter !== TAB || format === 'csv' || usesQuotes(rows, sample);
  if (!quoting) rows = rowsOf(sample, from, { delimiter, quoting });
  const counts = rows.map(({ cells }) => cells.length);
  const frequencies = new Map<number, number>();
  const frequency = (count: number): number => frequencies.get(count) ?? 0;
  for (const count of counts) frequencies.set(count, frequency(count) + 1);
  const usual = columns?.length ?? counts.reduce((a, b) => ((frequency(b) - frequency(a) || b - a) > 0 ? b : a), 1);
  const namedIn = (cells: string[]): number => names.filter((name) => cells.includes(name)).length;
  const regularity = frequency(usual) / (rows.length || 1);
  const table = { delimiter, quoting, columns: columns ?? [''], hasHeader: false, isPadded: false };
  const found = { table, headerStart: from, headerEnd: from, named: namedIn(columns ?? []), regularity, doubts: [] };
  if (columns || rows.length === 0) return found;

  // A title has few cells, or few that are filled, or stands apart from the table.
  const isFull = ({ cells }: SampledRow): boolean => 2 * cells.filter(Boolean).length > usual;
  const leadsTable = (row: SampledRow, index: number): boolean =>
    isFull(row) && (!rows[index + 1] || (rows[index + 1].start === row.end && counts[index + 1] === usual));
  const candidates = rows.slice(0, Math.max(0, rows.findIndex(leadsTable)) + 1);
  const header = candidates.reduce(
    (best, row) => (namedIn(row.cells) > namedIn(best.cells) ? row : best),
    candidates.find(isFull) ?? rows[0],
  );
  const { cells, raw } = header;
  const twice = names.find((name) => cells.indexOf(name) !== cells.lastIndexOf(name));
  const named = namedIn(cells);
  const grouped = delimiter === SEMICOLON && names.find((name) => mayGroupDigits(rows, cells.lastIndexOf(name)));
  const doubts = [
    grouped &&
      `in ${grouped}, a number such as 1.500 is read as 1.5; if the points group thousands, remove them with --pre`,
    twice && `two columns are named ${twice}, and the last is read; write [${cells.indexOf(twice)}] for the first`,
    named === 0 &&
      header !== rows[0] &&
      `the rows above "${excerpt(cells.join(), 40)}" are taken for a title; if there is no header, pass --columns`,
  ].filter((doubt) => typeof doubt === 'string');
  const isPadded = raw.length > 1 && raw.slice(1).every((cell) => cell.startsWith(' '));
  return {
    table: { ...table, columns: cells, hasHeader: true, isPadded },
    headerStart: header.start,
    headerEnd: header.end,
    named,
    regularity,
    doubts,
  };
}

/** Whether a column has numbers with a point, and each could as well be thousands. */
function mayGroupDigits(rows: SampledRow[], column: number): boolean {
  const pointed = rows.map(({ cells }) => cells[column] ?? '').filter((cell) => /^-?\d+\.\d+$/.test(cell));
  return pointed.length > 0 && pointed.every((cell) => /^-?[1-9]\d{0,2}\.\d{3}$/.test(cell));
}

/** The rows that are whole and not empty. */
function rowsOf(sample: Buffer, from: number, dialect: Dialect): SampledRow[] {
  const rows: SampledRow[] = [];
  for (let start = from; start < sample.length; ) {
    const { cellEnds, end } = readRow(sample, start, dialect);
    if (end < 0) break;
    const raw = cellEnds.map((to, index) =>
      sample.toString(
        'utf8',
        (cellEnds[index - 1] ?? start - 1) + 1,
        to === end - 1 ? textEnd(sample, start, end) : to,
      ),
    );
    const cells = raw
      .map((cell) => cell.trim())
      .map((cell) => (holds(isQuoted, cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell));
    if (!isEmptyRow(sample, start, dialect.delimiter)) rows.push({ start, end, raw, cells });
    start = end;
  }
  return rows;
}

/** Many tab-separated files have no quoting, and then a cell may begin with a quote that means nothing. */
function usesQuotes(rows: SampledRow[], sample: Buffer): boolean {
  const quoted = rows.flatMap(({ raw }) => raw.filter((cell) => cell.startsWith('"')));
  const hasReason = quoted.some((cell) => holds(hasReasonForQuotes, cell));
  return (sample[rows[0]?.start] === QUOTE || hasReason) && quoted.every((cell) => holds(isQuoted, cell));
}

function holds(test: (block: Buffer, start: number, end: number) => boolean, cell: string): boolean {
  return cell.startsWith('"') && test(Buffer.from(cell), 0, Buffer.byteLength(cell));
}
