// Finds an input's layout from the options, its name and its first lines, by the rule in docs/tables-and-logs.md. The
// reader of every format but PGN also finds JSON at the end of a line, so a wrong guess loses no such record.

import { plural } from '../../base';
import {
  columnOf,
  type Detection,
  declaredTable,
  type FoundTable,
  findTable,
  opensWithGame,
  type Sample,
  TAB,
} from '../../record';
import { LF } from '../../simd';
import { decisiveKeys, type Layout, namesOf, type Query, requiredPaths, soughtKeys } from '../query';
import { looksLikeHeader } from './bad-lines';
import { type FormatName, formatNounOf } from './formats';
import { type RecordLine, type Summary, summarise } from './summary';
import { isAccessLine } from './template';

export interface Detected {
  layout: Layout;
  /** Why the layout was guessed, for --explain. It is missing if an option named the format. */
  reason?: string;
  /** Where a table's header lies in the sample. Both offsets are the same under --columns. */
  header?: { start: number; end: number };
  doubts?: string[];
  /** Text for the end of a message, which names the guessed format and the option that overrides the guess. */
  guessNote?: string;
  /** Set if every sampled line is one JSON object. The guess can then be to blame only for lines of another kind. */
  isPlainJson?: boolean;
}

export function isNamedAsTable(path: string): boolean {
  return extensionOf(path) === 'csv' || extensionOf(path) === 'tsv';
}

export function extensionOf(path: string): string | undefined {
  return /\.(csv|tsv|pgn)(?:\.\w+)?$/i.exec(path)?.[1].toLowerCase();
}

/**
 * Returns the layout of an input. `isEarly` says that a pipe went idle before the sample was full. The result is then
 * undefined if the sample has nothing to select yet, since waiting for more input holds no output back.
 */
export function detect(sample: Sample, isEarly: boolean, path: string, query: Query): Detected | undefined {
  const summary = summarise(sample, query);
  const found = tableIn(sample, path, summary, query);
  if (found) {
    const { table, header, doubts, rows, namedCount, fit } = found;
    if (isEarly && !(namedCount > 0 ? rows.length > 0 : fit === 1)) return undefined;
    const layout = { format: 'csv', table } as const;
    const rival = summary.hasJson ? 'json' : 'logfmt';
    const all = [...doubts, ...doubtAboutHeader(found, path, query)];
    return {
      ...(isTableByOption(query) ? { layout } : guess(layout, reasonForTable(found, path), rival)),
      header,
      doubts: all,
    };
  }

  const { lines, bodyStart } = sample;
  const { records, hasJson, hasPairs, hasMention, hasQueriedPair } = summary;
  const isJson = summary.lineCount > 0 ? 2 * summary.jsonCount >= summary.lineCount : bodyStart === 0;
  if (!isJson && !query.recordStart && isPgn(lines, path, summary))
    return guess({ format: 'pgn' }, 'it is named .pgn or opens with the tags of a game', 'json');
  if (isEarly && !(hasJson || hasQueriedPair || (hasPairs && requiredPaths(query).length === 0))) return undefined;

  // An idle pipe that began with JSON may go on with key=value. Under --strict, JSON is safe, since it skips no line.
  const isLog = query.strict
    ? !isJson && (hasPairs || (hasQueriedPair && soughtKeys(query).length > 0))
    : !isJson || isEarly;
  const mayBeTable = !hasPairs && !hasMention && records.length !== summary.lineCount;
  const asTable = mayBeTable ? tableFormatOf(lines.subarray(bodyStart)) : undefined;
  const jsonShare =
    summary.lineCount > 0
      ? `${summary.jsonCount} of its first ${plural(summary.lineCount, 'line')} held JSON`
      : 'there was no record to judge by';
  if (isLog) {
    const isAccess = isAccessLine(lines.toString('utf8', bodyStart, lines.indexOf(LF, bodyStart)));
    const rival = isAccess ? 'access' : (asTable ?? (hasMention ? 'logfmt' : 'json'));
    const reason = isJson ? 'the pipe went idle, and key=value may follow' : `it has no header, and ${jsonShare}`;
    return guess({ format: 'logfmt', isGuess: true }, reason, rival);
  }
  const hidesPairs = records.some((line) => line.jsonAt >= 0 && line.pairAt >= 0 && line.hasQueriedPair);
  const doubts = hidesPairs ? ['some lines have key=value before their JSON, and only the JSON is read'] : [];
  const reason = isJson ? jsonShare : '--strict expects that of an input with no header and no key=value';
  const isPlainJson = records.length === summary.lineCount && records.every(({ start, jsonAt }) => jsonAt === start);
  return { ...guess({ format: 'json' }, reason, asTable ?? 'logfmt', doubts), isPlainJson };
}

/** Returns a guessed layout with its note. `rival` is the next likeliest format, which the note offers. */
function guess(layout: Layout, reason: string, rival: FormatName, doubts?: string[]): Detected {
  const noun = formatNounOf(layout);
  return { layout, reason, doubts, guessNote: ` (guessed to be ${noun}; --input-format ${rival} overrides that)` };
}

function reasonForTable({ table, namedCount }: FoundTable, path: string): string {
  if (table.declaration !== undefined) return 'a comment declares its columns';
  if (namedCount > 0) return 'its header has a key of the query';
  return isNamedAsTable(path) ? 'its name says so' : 'it has regular rows under a header of plain words';
}

function isTableByOption({ detection }: Query): boolean {
  return (detection?.format ?? detection?.delimiter ?? detection?.columns) !== undefined;
}

/** Returns the table that an option or a comment declares, or whose header the input's name or the query confirms. */
function tableIn(sample: Sample, path: string, summary: Summary, query: Query): FoundTable | undefined {
  const first = summary.records.find(({ start }) => start === 0);
  if (query.recordStart || (first && first.jsonAt >= 0 && !isTableByOption(query))) return undefined;
  const hints = { ...(query.detection as Detection), prefersTabs: extensionOf(path) === 'tsv' };
  const declared = hints.columns ? undefined : declaredTable(sample.lines, hints);
  if (declared && isRegular(declared, summary, true)) return declared;
  if (isTableByOption(query)) return findTable(sample, hints);

  const isNamed = isNamedAsTable(path);
  // A query that can select a row without naming a column must find the table whichever columns it writes.
  const takesAnyRow = hints.hasPositions || requiredPaths(query).length === 0;
  // This cheap test spares most logs the search for a header.
  if (!isNamed && (first || !takesAnyRow) && !mayHaveColumn(sample.lines, hints.names)) return undefined;

  const found = findTable(sample, { ...hints, hasBareJson: summary.hasBareJson });
  const { table, header, namedCount, fit } = found;
  // A record that is taken for the header, or that stands above the header, would never be searched.
  const wouldBeLost = ({ start, jsonAt, hasQueriedPair }: RecordLine): boolean =>
    start < header.end && (jsonAt >= 0 || (namedCount === 0 && (hasQueriedPair || !isNamed)));
  if (!table.hasHeader || summary.records.some(wouldBeLost)) return undefined;
  if (isNamed && !summary.hasJson && (namedCount > 0 || table.columns.at(-1) !== '')) return found;
  // A query that selects by key=value is about a log, whichever columns it writes.
  const selectsByColumn = namesOf(decisiveKeys(query)).some(({ text }) => text && columnOf(table.columns, text) >= 0);
  if (!isNamed && summary.hasQueriedPair && !selectsByColumn) return undefined;
  const isPlain = hasPlainNames(found);
  if (!isRegular(found, summary, !isPlain)) return undefined;
  if (namedCount > 0) return found;
  return (isNamed ? fit >= 0.5 : takesAnyRow && fit >= 0.9) && isPlain ? found : undefined;
}

/** A query that names columns only by position confirms no header, and a first row that is none would be lost. */
function doubtAboutHeader(found: FoundTable, path: string, { detection }: Query): string[] {
  const { columns, hasHeader, declaration } = found.table;
  if (!detection?.hasPositions || !hasHeader || declaration !== undefined || found.namedCount > 0) return [];
  // Words above numbers are a header, but words above words may be a row.
  const withNumber = found.rows.filter((row) => row.cells().some((cell) => /^[-+]?\d/.test(cell)));
  const isUnlikeRows = hasPlainNames(found) && 2 * withNumber.length > found.rows.length;
  if ((isNamedAsTable(path) || detection.format) && isUnlikeRows) return [];
  const names = columns.map((_, place) => `c${place}`).join();
  return [`its first row is taken for a header; if there is none, pass --columns ${names}`];
}

/** Whether the header has at least two names, all plain words, and no row repeats a name as a log's lines would. */
function hasPlainNames({ table: { columns }, rows }: FoundTable): boolean {
  const names = columns.filter(Boolean);
  if (names.length < 2 || !names.every((name) => /^[a-z_#\u0080-\uffff][^=:{}"]{0,59}$/i.test(name))) return false;
  return !rows.some((row) => row.cells().some((cell, place) => cell !== '' && cell === columns[place]));
}

function mayHaveColumn(lines: Buffer, names: string[]): boolean {
  const text = lines.toString().replaceAll('""', '"');
  return names.some((name) => text.replaceAll(`${name}=`, '').includes(name));
}

/** Whether at least half the rows have a delimiter, and have it before any JSON or (`heedsPairs`) queried pair. */
function isRegular({ table, rows }: FoundTable, { records }: Summary, heedsPairs: boolean): boolean {
  const recordAt = new Map(records.map((record) => [record.start, record]));
  const regular = rows.filter(({ start, cellEnds }) => {
    const { jsonAt = -1, pairAt = -1, hasQueriedPair } = recordAt.get(start) ?? {};
    const fieldsAt = heedsPairs && hasQueriedPair && pairAt >= 0 ? pairAt : jsonAt;
    return (cellEnds.length > 1 || table.columns.length === 1) && (fieldsAt < 0 || fieldsAt > cellEnds[0]);
  });
  return 2 * regular.length >= rows.length;
}

function isPgn(lines: Buffer, path: string, { records, hasJson }: Summary): boolean {
  if (extensionOf(path) === 'pgn') return records.length === 0 || lines.includes('[Event "');
  return !hasJson && opensWithGame(lines);
}

/** Returns `csv` or `tsv` if the first line could be the header of such a table. */
function tableFormatOf(lines: Buffer): FormatName | undefined {
  const first = lines.subarray(0, Math.min(4096, lines.indexOf(LF) + 1));
  return looksLikeHeader(first.toString().trim()) ? (first.includes(TAB) ? 'tsv' : 'csv') : undefined;
}
