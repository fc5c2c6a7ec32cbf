// Finds an input's layout from the options, its name and its first lines, by the rule in docs/tables-and-logs.md.
// Each reading but PGN's also finds the JSON that ends a line, so a wrong guess does not lose such a record.

import { columnOf, isTag, TAB } from '../../record';
import { LF, type Scope } from '../../simd';
import { looksLikeHeader } from '../advice/bad-lines';
import { type Detection, decisiveKeys, type Layout, namesOf, type Query, requiredPaths, soughtKeys } from '../query';
import { declaredTable } from './declared-table';
import { type FoundTable, findTable, hasPlainNames, shareWithCells } from './dialect';
import { type FormatName, formatNameOf } from './formats';
import type { Sample } from './sample';
import { type RecordLine, type Summary, summarise } from './summary';

export interface Detected {
  layout: Layout;
  /** Where a table's header lies in the sample. Both offsets are the same under --columns. */
  header?: { start: number; end: number };
  doubts?: string[];
  /** Names the guess and the option that overrides it, as the end of a message. */
  guessNote?: string;
}

const FORMAT_NOUNS: Record<FormatName, string> = { json: 'JSON', csv: 'CSV', tsv: 'TSV', logfmt: 'a log', pgn: 'PGN' };

export function isNamedAsTable(path: string): boolean {
  return extensionOf(path) === 'csv' || extensionOf(path) === 'tsv';
}

export function extensionOf(path: string): string | undefined {
  return /\.(csv|tsv|pgn)(?:\.\w+)?$/i.exec(path)?.[1].toLowerCase();
}

/**
 * `isEarly` says that a pipe has gone idle before the sample was full. The answer is then undefined if the sample has
 * nothing to select yet, since nothing is held back by waiting for more.
 */
export function detect(
  sample: Sample,
  isEarly: boolean,
  path: string,
  query: Query,
  scope: Scope,
): Detected | undefined {
  const summary = summarise(sample, query, scope);
  const found = tableIn(sample, path, summary, query);
  if (found) {
    const { table, header, doubts, rows, namedCount } = found;
    if (isEarly && !(namedCount > 0 ? rows.length > 0 : shareWithCells(table.columns.length, rows) === 1))
      return undefined;
    const layout = { format: 'csv', table } as const;
    const rival = summary.hasJson ? 'json' : 'logfmt';
    return { ...(isTableByOption(query) ? { layout } : guess(layout, rival)), header, doubts };
  }

  const { lines, bodyStart } = sample;
  const { records, hasJson, hasPairs, hasMention, hasQueriedPair } = summary;
  const isJson = summary.lineCount > 0 ? 2 * summary.jsonCount >= summary.lineCount : bodyStart === 0;
  if (!isJson && !query.recordStart && isPgn(lines, path, summary)) return guess({ format: 'pgn' }, 'json');
  if (isEarly && !(hasJson || hasQueriedPair || (hasPairs && requiredPaths(query).length === 0))) return undefined;

  // A pipe that begins with JSON may go on with key=value. Under --strict, JSON is the safe guess, since it skips no line.
  const isLog = query.strict
    ? !isJson && (hasPairs || (hasQueriedPair && soughtKeys(query).length > 0))
    : !isJson || isEarly;
  const mayBeTable = !hasPairs && !hasMention && records.length !== summary.lineCount;
  const asTable = mayBeTable ? tableFormatOf(lines.subarray(bodyStart)) : undefined;
  if (isLog) return guess({ format: 'logfmt', isGuess: true }, asTable ?? (hasMention ? 'logfmt' : 'json'));
  const hidesPairs = records.some((line) => line.jsonAt >= 0 && line.pairAt >= 0 && line.hasQueriedPair);
  const doubts = hidesPairs ? ['some lines have key=value before their JSON, and only the JSON is read'] : [];
  return guess({ format: 'json' }, asTable ?? 'logfmt', doubts);
}

/** `rival` is the likeliest other format. */
function guess(layout: Layout, rival: FormatName, doubts?: string[]): Detected {
  const noun = FORMAT_NOUNS[formatNameOf(layout)];
  return { layout, doubts, guessNote: ` (guessed to be ${noun}; --input-format ${rival} overrides that)` };
}

function isTableByOption({ detection }: Query): boolean {
  return (detection?.format ?? detection?.delimiter ?? detection?.columns) !== undefined;
}

/** The table that an option or a comment declares, or whose header the input's name or the query confirms. */
function tableIn(sample: Sample, path: string, summary: Summary, query: Query): FoundTable | undefined {
  const first = summary.records.find(({ start }) => start === 0);
  if (query.recordStart || (first && first.jsonAt >= 0 && !isTableByOption(query))) return undefined;
  const hints = { ...(query.detection as Detection), prefersTabs: extensionOf(path) === 'tsv' };
  const declared = hints.columns ? undefined : declaredTable(sample.lines, hints);
  if (declared && isRegular(declared, summary, true)) return declared;
  if (isTableByOption(query)) return findTable(sample, hints);

  const isNamed = isNamedAsTable(path);
  // Such a query may select a row without naming a column, and must then do so whichever columns are written.
  const takesAnyRow = hints.hasPositions || requiredPaths(query).length === 0;
  // This spares most logs the search for a header.
  if (!isNamed && (first || !takesAnyRow) && !mayHaveColumn(sample.lines, hints.names)) return undefined;

  const found = findTable(sample, { ...hints, hasBareJson: summary.hasBareJson });
  const { table, header, rows, namedCount, doubts } = found;
  // A record in the header's place, or above it, would be lost.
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
  const fit = shareWithCells(table.columns.length, rows);
  if (!(isNamed ? fit >= 0.5 : takesAnyRow && fit >= 0.9) || !isPlain) return undefined;
  const doubt = 'its first row is taken for a header; if there is none, pass --columns';
  return hints.hasPositions && !isNamed ? { ...found, doubts: [...doubts, doubt] } : found;
}

function mayHaveColumn(lines: Buffer, names: string[]): boolean {
  const text = lines.toString().replaceAll('""', '"');
  return names.some((name) => text.replaceAll(`${name}=`, '').includes(name));
}

/** Whether at least half of the rows have a delimiter, and have it before any JSON or, if `heedsPairs`, a queried pair. */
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
  const start = lines.findIndex((byte) => byte > 0x20);
  return !hasJson && isTag(lines, start) && opensWithGame(lines.toString('latin1', start));
}

/** Whether the tags that a text opens with include one that every game has, or have moves after them. */
function opensWithGame(text: string): boolean {
  const lines = text.split('\n').map((line) => line.trim());
  const tags = lines.findIndex((line) => line !== '' && !/^\[.*"\s*\]$/.test(line));
  const isStandard = (line: string): boolean =>
    /^\[(?:Event|Site|Date|Round|White|Black|Result)\s+".*"\s*\]/.test(line);
  return (
    lines.slice(0, tags < 0 ? undefined : tags + 1).some(isStandard) || (tags > 0 && /^(?:\d+\.|\*)/.test(lines[tags]))
  );
}

/** The format of a table whose header could be the first line. */
function tableFormatOf(lines: Buffer): FormatName | undefined {
  const first = lines.subarray(0, Math.min(4096, lines.indexOf(LF) + 1));
  return looksLikeHeader(first.toString().trim()) ? (first.includes(TAB) ? 'tsv' : 'csv') : undefined;
}
