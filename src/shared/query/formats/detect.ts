// Finds an input's layout from the options, its name and its first lines, by the rule in docs/tables-and-logs.md. The
// reader of every format but PGN also finds JSON at the end of a line, so a wrong guess loses no such record.

import { ZjError } from '../../base';
import {
  columnOf,
  type Detection,
  declaredTable,
  type FoundTable,
  findTable,
  hasPlainNames,
  opensWithGame,
  type Sample,
} from '../../record';
import { decisiveKeys, type Layout, namesOf, type Query, requiredPaths } from '../query';
import { type FormatName, formatNameOf, formatNounOf } from './formats';
import { type RecordLine, type Summary, summarise } from './summary';

export interface Detected {
  layout: Layout;
  /** What a report calls the format. For a log, that is the kind of its first record. It is missing for plain lines. */
  name?: FormatName;
  /** Set if the lines so far have nothing to select, and later ones could show another format. */
  isOpen?: boolean;
  /** Why the layout was guessed, for --explain. It is missing if an option named the format. */
  reason?: string;
  /** Where a table's header lies in the sample. Both offsets are the same if there is none. */
  header?: { start: number; end: number };
  doubts?: string[];
  /** Text for the end of a message, which names the guessed format and the option that overrides the guess. */
  guessNote?: string;
}

export function isNamedAsTable(path: string): boolean {
  return extensionOf(path) === 'csv' || extensionOf(path) === 'tsv';
}

function extensionOf(path: string): string | undefined {
  return /\.(csv|tsv|pgn)(?:\.\w+)?$/i.exec(path)?.[1].toLowerCase();
}

/** Returns the layout of an input. Throws if it is a table with two columns of a name that the query has. */
export function detect(sample: Sample, path: string, query: Query): Detected {
  const { lines } = sample;
  const isByLines = query.detection?.needsName;
  const byLine = (name: FormatName): Detected =>
    isByLines ? { layout: query.layout } : { layout: query.layout, name, reason: 'it is no table and no game' };
  if (lines.toString('latin1', 0, 2) === '{"' && !isTableByOption(query)) return byLine('json');

  const summary = summarise(sample, query);
  const found = tableIn(sample, path, summary, query);
  if (found) {
    const { table, header, doubts, rows, namedCount, fit } = found;
    refuseTwinColumns(table.columns, query);
    const layout = { format: 'csv', table } as const;
    const rival = isByLines ? 'lines' : summary.hasJson ? 'json' : 'logfmt';
    return {
      ...(isTableByOption(query)
        ? { layout, name: formatNameOf(layout) }
        : guess(layout, reasonForTable(found, path), rival)),
      isOpen: namedCount > 0 ? rows.length === 0 : fit < 1,
      header,
      doubts: [...doubts, ...doubtAboutHeader(found, path, query)],
    };
  }
  if (!isByLines && !query.recordStart && isPgn(lines, path, summary))
    return guess({ format: 'pgn' }, 'it is named .pgn or opens with the tags of a game', 'json');
  const { records, hasJson, hasPairs, hasQueriedPair } = summary;
  const [first] = records;
  const name = first?.isAccessLine ? 'access' : first && first.pairAt < 0 ? 'json' : 'logfmt';
  // A table's title may have a pair too.
  const isLog = hasJson || hasQueriedPair || name === 'access' || (hasPairs && requiredPaths(query).length === 0);
  return { ...byLine(name), isOpen: !isLog };
}

/** Returns a guessed layout with its note. `rival` is the next likeliest format, which the note offers. */
function guess(layout: Layout, reason: string, rival: FormatName | 'lines'): Detected {
  const guessNote = ` (guessed to be ${formatNounOf(layout)}; --input-format ${rival} overrides that)`;
  return { layout, name: formatNameOf(layout), reason, guessNote };
}

function refuseTwinColumns(columns: string[], { detection }: Query): void {
  const name = detection?.names.find((each) => columns.indexOf(each) !== columns.lastIndexOf(each));
  if (name === undefined) return;
  const remedy = `write [${columns.indexOf(name)}] for the first, or [${columns.lastIndexOf(name)}] for the last`;
  throw new ZjError('UNKNOWN_KEY', `has more than one column named ${name}; ${remedy}`);
}

function reasonForTable({ table, namedCount }: FoundTable, path: string): string {
  if (table.declaration !== undefined) return 'a comment declares its columns';
  if (!table.hasHeader) return 'it has regular rows with numbers, and no header';
  if (namedCount > 0) return 'its header has a key of the query';
  return isNamedAsTable(path) ? 'its name says so' : 'it has regular rows under a header of plain words';
}

function isTableByOption({ detection }: Query): boolean {
  return (detection?.format ?? detection?.delimiter ?? detection?.columns) !== undefined;
}

/** Returns the table that an option or a comment declares, or whose header the input's name or the query confirms. */
function tableIn(sample: Sample, path: string, summary: Summary, query: Query): FoundTable | undefined {
  const first = summary.records.find(({ start }) => start === 0);
  if (query.recordStart || (first && (first.jsonAt >= 0 || first.isAccessLine) && !isTableByOption(query)))
    return undefined;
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
  if (summary.records.some(wouldBeLost)) return undefined;
  if (!table.hasHeader) {
    const isOnlyCells = summary.records.length === 0 && table.columns.length > 1 && fit === 1;
    return (isNamed ? !summary.hasJson && found.rows.length > 0 : hints.hasPositions && isOnlyCells)
      ? found
      : undefined;
  }
  if (isNamed && !summary.hasJson && (namedCount > 0 || table.columns.at(-1) !== '')) return found;
  // A query that selects by key=value is about a log, whichever columns it writes.
  const selectsByColumn = namesOf(decisiveKeys(query)).some(({ text }) => text && columnOf(table.columns, text) >= 0);
  if (!isNamed && summary.hasQueriedPair && !selectsByColumn) return undefined;
  const isPlain = hasPlainNames(table.columns, found.rows);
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
  const isUnlikeRows = hasPlainNames(columns, found.rows) && 2 * withNumber.length > found.rows.length;
  if ((isNamedAsTable(path) || detection.format) && isUnlikeRows) return [];
  const names = columns.map((_, place) => `c${place}`).join();
  return [`its first row is taken for a header; if there is none, pass --columns ${names}`];
}

function mayHaveColumn(lines: Buffer, names: string[]): boolean {
  const text = lines.toString().replaceAll('""', '"').toLowerCase();
  return names.map((name) => name.toLowerCase()).some((name) => text.replaceAll(`${name}=`, '').includes(name));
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
