// Works out from its first lines how a table is written: its delimiter, its quoting, and which row is its header.

import { excerpt } from '../../base';
import { Lines, textEnd } from '../../simd';
import {
  DELIMITERS,
  type Dialect,
  hasReasonForQuotes,
  isEmptyRow,
  isQuoted,
  readRow,
  withoutQuotes,
} from '../flat/cells';
import { columnOf, type Table } from '../flat/table';
import { COMMA, QUOTE, TAB } from '../json/tokens';
import type { Sample } from './sample';

/** What the options and the query say about any input that is a table, as plain data. */
export interface Detection {
  format?: 'csv' | 'tsv';
  delimiter?: number;
  columns?: string[];
  noQuotes?: boolean;
  /** The query's keys, as a header would name them. */
  names: string[];
  /** Whether the query names a column by its position, as in [2]. */
  hasPositions?: boolean;
  /** Set if the query has only patterns, so that an input is a table only if its name says so. */
  needsName?: boolean;
}

/** What the options and the query say about tables, together with what is known of one input. */
export interface TableHints extends Detection {
  /** Set if the input's name says that it is TSV. */
  prefersTabs?: boolean;
  /** Set if a line ends in JSON whose quotes are not doubled, which shows that cells are not quoted as in CSV. */
  hasBareJson?: boolean;
}

export interface FoundTable {
  table: Table;
  /** Where the header lies. Text before it is no part of the table. Both offsets are the same if there is none. */
  header: { start: number; end: number };
  /** The sampled rows under the header. */
  rows: SampledRow[];
  /** How many of the query's names are among the table's columns. */
  namedCount: number;
  /** The share of the `rows` that have as many cells as the table has columns, or 0 if there are no rows. */
  fit: number;
  doubts: string[];
}

interface Candidate extends Omit<FoundTable, 'fit'> {
  /** The share of all the rows, including those of a title, that have the usual number of cells. */
  regularity: number;
}

interface SampledRow {
  start: number;
  end: number;
  cellEnds: number[];
  /** Returns the bytes of each cell as it is written, with any quotes. */
  raw(): Buffer[];
  /** Returns the text of each cell, trimmed and without its quotes. */
  cells(): string[];
}

/** The header may be among the leading comments. Only this many of them, counted from the last, are considered. */
const MAX_COMMENTS = 20;
/** A row that has the query's names can be the header if no more rows than this stand above it. */
const MAX_TITLE_ROWS = 20;
const NUMBER = /^[-+]?[.,]?\d[\d.,:/ -]*(?:e[-+]?\d+|T[\d:.+Z-]+)?$/i;
const DECIMAL_COMMA = /^-?\d+(?:\.\d{3})*,\d\d?$/;
const YEAR = /^(?:19|20)\d\d(?:[-/.]\d\d?){0,2}$/;
/** A cell that is longer than this is no column name, so only this many of its bytes are decoded. */
const MAX_NAME_BYTES = 64 * 1024;

/** Reads the sample with each possible delimiter, and returns the table that best fits the query and the rows. */
export function findTable(sample: Sample, hints: TableHints): FoundTable {
  const { lines, bodyStart } = sample;
  // Excel writes the delimiter on a first line of its own.
  const [line = '', stated] = /^"?sep=(.)"?\r?\n/i.exec(lines.toString('latin1', 0, 12)) ?? [];
  const from = hints.columns ? line.length : new Lines(lines).back(bodyStart, MAX_COMMENTS, 0).start || line.length;
  const given = givenDelimiter(hints) ?? stated?.charCodeAt(0);
  const usual = hints.prefersTabs ? TAB : COMMA;
  const tables = (
    given === undefined ? DELIMITERS.filter((each) => each === usual || lines.includes(each)) : [given]
  ).map((delimiter) => candidateFor(delimiter, sample, from, hints));
  const score = ({ table, namedCount, regularity }: Candidate): number =>
    2 * namedCount + (table.columns.length > 1 ? regularity : table.delimiter === usual ? 0.4 : 0);
  const found = tables.reduce((best, each) => (score(each) > score(best) ? each : best));
  const places = hints.names.map((name) => columnOf(found.table.columns, name));
  const hasDecimalComma = (row: SampledRow): boolean =>
    places.some((place) => DECIMAL_COMMA.test(row.cells()[place] ?? ''));
  if (found.table.delimiter !== COMMA && found.rows.filter(hasDecimalComma).length > 1)
    found.table.hasDecimalCommas = true;
  return Object.assign(found, { fit: shareWithCells(found.table.columns.length, found.rows) });
}

export function givenDelimiter({ delimiter, format }: Detection): number | undefined {
  return delimiter ?? (format === 'tsv' ? TAB : undefined);
}

/** Decides whether cells are quoted. Returns the rows from `from` on, and a table with that quoting and no header. */
export function readRows(
  lines: Buffer,
  from: number,
  delimiter: number,
  { format, noQuotes = false, hasBareJson }: TableHints,
): { table: Table; rows: SampledRow[] } {
  const quoted = noQuotes ? [] : rowsOf(lines, from, { delimiter, quoting: true }, false);
  const showsQuoting = !noQuotes && usesQuotes(quoted, lines);
  const isLikely = delimiter === TAB ? showsQuoting && !hasBareJson : showsQuoting || !hasBareJson;
  const quoting = !noQuotes && (format === 'csv' || isLikely);
  const isQuotingDoubtful = quoting && format !== 'csv' && !(delimiter === COMMA && showsQuoting);
  const dialect = { delimiter, quoting, isVerbatim: noQuotes, isQuotingDoubtful };
  return {
    table: { ...dialect, columns: [''], hasHeader: false },
    rows: quoting ? quoted : rowsOf(lines, from, dialect, noQuotes),
  };
}

/** Returns the share of the rows that have exactly `cells` cells, or 0 if there are no rows. */
export function shareWithCells(cells: number, rows: SampledRow[]): number {
  return rows.filter(({ cellEnds }) => cellEnds.length === cells).length / (rows.length || 1);
}

export function countNamed(columns: string[], names: string[]): number {
  return names.filter((name) => columnOf(columns, name) >= 0).length;
}

function candidateFor(delimiter: number, { lines, bodyStart }: Sample, from: number, hints: TableHints): Candidate {
  const { columns, names } = hints;
  const { table, rows } = readRows(lines, from, delimiter, hints);
  const countOf = ({ cellEnds }: SampledRow): number => cellEnds.length;
  const isInBody = ({ end }: SampledRow): boolean => end > bodyStart;
  const counts = (bodyStart === lines.length ? rows : rows.filter(isInBody)).map(countOf);
  const frequencies = new Map<number, number>();
  const frequency = (count: number): number => frequencies.get(count) ?? 0;
  for (const count of counts) frequencies.set(count, frequency(count) + 1);
  const usual = columns?.length ?? counts.reduce((a, b) => ((frequency(b) - frequency(a) || b - a) > 0 ? b : a), 1);
  const regularity = frequency(usual) / (counts.length || 1);
  if (columns || rows.length === 0) {
    const namedCount = countNamed(columns ?? [], names);
    const header = { start: from, end: from };
    return { table: { ...table, columns: columns ?? [''] }, header, rows, namedCount, regularity, doubts: [] };
  }

  // A title above the table has few cells, or few filled cells, or is set apart from the rows below it.
  const isFull = (row: SampledRow): boolean => 2 * row.cells().filter(Boolean).length > usual;
  const leadsTable = (row: SampledRow, index: number): boolean =>
    isFull(row) && (!rows[index + 1] || (rows[index + 1].start === row.end && countOf(rows[index + 1]) === usual));
  // A comment may look like the table's first row and yet be no header, so the row after the comments competes too.
  const candidates = rows.slice(0, Math.max(0, rows.findIndex(leadsTable), rows.findIndex(isInBody)) + 1);
  const namedIn = (row: SampledRow): number => countNamed(row.cells(), names);
  const first = candidates.find(isFull) ?? rows[0];
  let header = candidates.reduce((best, row) => (namedIn(row) > namedIn(best) ? row : best), first);
  // A title may be as wide as the table, as Account,123 is above date,amount.
  for (const [index, row] of namedIn(header) === 0 ? rows.slice(0, MAX_TITLE_ROWS).entries() : []) {
    if (namedIn(row) <= namedIn(header) || countOf(row) !== usual) continue;
    const below = rows.slice(index + 1);
    const isAboveNumbers = row.cells().some((_, place) => hasNumbersAt(place, below));
    if (hasPlainNames(row.cells(), below) && (isAboveNumbers || !hasPlainNames(first.cells(), below))) header = row;
  }
  const cells = header.cells();
  const namedCount = namedIn(header);
  const below = rows.slice(rows.indexOf(header) + 1);
  const doubts =
    namedCount === 0 && header !== rows[0]
      ? [`the rows above "${excerpt(cells.join(), 40)}" are taken for a title; if there is no header, pass --columns`]
      : [];
  const isHeaderless = namedCount === 0 && (names.length === 0 || hints.hasPositions) && isData(cells, below);
  return {
    table: { ...table, columns: isHeaderless ? cells.map(() => '') : cells, hasHeader: !isHeaderless },
    header: { start: header.start, end: isHeaderless ? header.start : header.end },
    rows: isHeaderless ? [header, ...below] : below,
    namedCount,
    regularity,
    doubts,
  };
}

/** Whether there are at least two names, all plain words, and no row repeats a name as a log's lines would. */
export function hasPlainNames(columns: string[], rows: SampledRow[]): boolean {
  const names = columns.filter(Boolean);
  if (names.length < 2 || !names.every((name) => /^[a-z_#\u0080-\uffff][^=:{}"]{0,59}$/i.test(name))) return false;
  const repeats = (row: SampledRow): number =>
    row.cells().filter((cell, place) => cell !== '' && cell === columns[place]).length;
  // A row that repeats them all is the header of a joined file.
  return rows.every((row) => repeats(row) === 0 || repeats(row) === names.length);
}

function hasNumbersAt(place: number, rows: SampledRow[]): boolean {
  return 2 * rows.filter((row) => NUMBER.test(row.cells()[place] ?? '')).length > rows.length;
}

/** Whether a first row is like the others: it has numbers wherever they do, and those are not years that head columns. */
function isData(cells: string[], below: SampledRow[]): boolean {
  const isHeading = (cell: string, place: number): boolean =>
    !NUMBER.test(cell) || (YEAR.test(cell) && !YEAR.test(below[0]?.cells()[place] ?? cell));
  if (cells[0] === '' || cells.every(isHeading)) return false;
  return cells.every((cell, place) => cell === '' || NUMBER.test(cell) || !hasNumbersAt(place, below));
}

/** Returns the rows from `from` on that are complete and not empty. */
function rowsOf(lines: Buffer, from: number, dialect: Dialect, isVerbatim: boolean): SampledRow[] {
  const rows: SampledRow[] = [];
  const textOf = (cell: Buffer): string => {
    const text = cell.toString('utf8', 0, MAX_NAME_BYTES).trim();
    return isVerbatim ? text : withoutQuotes(text);
  };
  for (let next = from; next < lines.length; ) {
    const start = next;
    const { cellEnds, end } = readRow(lines, start, dialect);
    if (end < 0) break;
    const raw = (): Buffer[] =>
      cellEnds.map((to, index) =>
        lines.subarray((cellEnds[index - 1] ?? start - 1) + 1, to === end - 1 ? textEnd(lines, start, end) : to),
      );
    let texts: string[] | undefined;
    const cells = (): string[] => {
      texts ??= raw().map(textOf);
      return texts;
    };
    if (!isEmptyRow(lines, start, dialect.delimiter)) rows.push({ start, end, cellEnds, raw, cells });
    next = end;
  }
  return rows;
}

/** Whether the rows show real quoting. Many TSV files have none, and a cell may then begin with a meaningless quote. */
function usesQuotes(rows: SampledRow[], lines: Buffer): boolean {
  const hasQuoted = ({ start, cellEnds }: SampledRow): boolean =>
    lines[start] === QUOTE || cellEnds.some((end) => lines[end + 1] === QUOTE);
  const quoted = rows.filter(hasQuoted).flatMap((row) => row.raw().filter((cell) => cell[0] === QUOTE));
  const hasReason = quoted.some((cell) => hasReasonForQuotes(cell, 0, cell.length));
  return (lines[rows[0]?.start] === QUOTE || hasReason) && quoted.every((cell) => isQuoted(cell, 0, cell.length));
}
