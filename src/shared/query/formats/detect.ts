// Finds an input's layout from the options, its name and its first lines, by the rule in docs/tables-and-logs.md.
// Each reading but PGN's also finds the JSON that ends a line, so a wrong guess does not lose such a record.

import { isTag, QUOTE, skipSpace, TAB } from '../../record';
import { LF, type Scope } from '../../simd';
import { looksLikeHeader } from '../advice/layouts';
import { type Query, requiredPaths } from '../query';
import { declaredTable } from './declared';
import { type FoundTable, findTable, hasPlainNames, type TableHints } from './dialect';
import type { Sample } from './sample';
import { type Stock, takeStock } from './stock';
import { type FormatName, formatNameOf, type Layout } from './table';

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
 * `isEarly` says that a pipe has gone idle before the sample was full. The answer is then undefined if the sample has no
 * record yet, since nothing is held back by waiting for more.
 */
export function detect(
  sample: Sample,
  isEarly: boolean,
  path: string,
  query: Query,
  scope: Scope,
): Detected | undefined {
  const given = query.detection as TableHints;
  const { lines, bodyStart } = sample;
  const extension = extensionOf(path);
  const isTableForSure = (given.format ?? given.delimiter ?? given.columns) !== undefined;
  const stock = takeStock(sample, query, scope);
  const hasBareJson = stock.records.some(({ jsonAt }) => jsonAt >= 0 && lines[skipSpace(lines, jsonAt + 1)] === QUOTE);
  const hints = { ...given, prefersTabs: extension === 'tsv', hasBareJson: hasBareJson && !isTableForSure };
  const guess = (layout: Layout, rival: FormatName, more?: Partial<Detected>): Detected => {
    const guessNote = ` (guessed to be ${FORMAT_NOUNS[formatNameOf(layout)]}; --input-format ${rival} overrides that)`;
    return { ...more, layout, guessNote };
  };

  const declared = query.recordStart || given.columns ? undefined : declaredTable(lines, hints);
  const mayBeTable = isTableForSure || (!query.recordStart && isWorthLookingForHeader(sample, path, stock, query));
  const found = declared ?? (mayBeTable ? findTable(sample, hints) : undefined);
  if (found && (declared || isTableForSure || isConfirmed(found, stock, isNamedAsTable(path), query))) {
    const { table, header, doubts, rows, named, regularity } = found;
    if (isEarly && !(rows.length > 0 && (named > 0 || regularity === 1))) return undefined;
    const layout = { format: 'csv', table } as const;
    return isTableForSure
      ? { layout, header, doubts }
      : guess(layout, hasBareJson ? 'json' : 'logfmt', { header, doubts });
  }

  const hasPairs = stock.records.some(({ pairAt }) => pairAt >= 0);
  const isJson = stock.lines > 0 ? 2 * stock.json >= stock.lines : bodyStart === 0;
  if (!isJson && !query.recordStart && isPgn(lines, extension, stock)) return guess({ format: 'pgn' }, 'json');
  if (isEarly && stock.records.length === 0 && !stock.hasSoughtMention) return undefined;
  const opening = stock.records.length < stock.lines && !hasPairs ? tableNameFor(lines.subarray(bodyStart)) : undefined;
  // A pipe that begins with JSON may go on with key=value. Under --strict, JSON is the safe guess, since it skips no line.
  if (query.strict ? !isJson && (hasPairs || stock.hasSoughtMention) : !isJson || isEarly)
    return guess({ format: 'logfmt', isGuess: true }, opening ?? (stock.hasMention ? 'logfmt' : 'json'));
  const hidesPairs = stock.records.some(({ jsonAt, hasQueriedPair }) => jsonAt >= 0 && hasQueriedPair);
  const doubts = hidesPairs ? ['some lines have key=value before their JSON, and only the JSON is read'] : [];
  return guess({ format: 'json' }, opening ?? 'logfmt', { doubts });
}

/** Spares most logs, and JSON Lines, the search for a header. It passes all that `isConfirmed` could. */
function isWorthLookingForHeader({ lines }: Sample, path: string, { records }: Stock, query: Query): boolean {
  const { names, hasPositions } = query.detection as TableHints;
  if (records[0]?.start === 0 && records[0].jsonAt >= 0) return false;
  if (isNamedAsTable(path) || hasPositions || (records[0]?.start !== 0 && requiredPaths(query).length === 0))
    return true;
  const text = lines.toString().replaceAll('""', '"');
  return names.some((name) => text.replaceAll(`${name}=`, '').includes(name));
}

/** Whether a table has a regular header, and the input's name or the query bears that out. */
function isConfirmed(found: FoundTable, { records }: Stock, isNamed: boolean, query: Query): boolean {
  const { table, header, rows, named, regularity } = found;
  const { columns } = table;
  // The header and all that is above it would be lost as records.
  const above = records.filter(({ start }) => start < header.end);
  if (!table.hasHeader || above.some(({ jsonAt }) => jsonAt >= 0 || named === 0)) return false;

  const recordAt = new Map(records.map((record) => [record.start, record]));
  const tabular = rows.filter(({ start, cellEnds }) => {
    const { jsonAt = -1, pairAt = -1, hasQueriedPair } = recordAt.get(start) ?? {};
    const fieldsAt = hasQueriedPair && pairAt >= 0 ? pairAt : jsonAt;
    return (cellEnds.length > 1 || columns.length === 1) && (fieldsAt < 0 || fieldsAt > cellEnds[0]);
  });
  const isRegular = 2 * tabular.length >= rows.length;
  if (named > 0) return isRegular || isNamed;
  if (query.detection?.hasPositions && columns.length > 1 && isRegular && regularity >= 0.5) return true;

  const hasJson = records.some(({ jsonAt }) => jsonAt >= 0);
  if (isNamed && !hasJson && columns.at(-1) !== '') return true;
  if (!isRegular || regularity < 0.5 || !hasPlainNames(found)) return false;
  // Such a query also selects rows that have none of its keys, and must do so whichever columns are written.
  return isNamed || (requiredPaths(query).length === 0 && rows.length > 0 && regularity === 1);
}

function isPgn(lines: Buffer, extension: string | undefined, { records }: Stock): boolean {
  const hasJson = records.some(({ jsonAt }) => jsonAt >= 0);
  if (extension === 'pgn') return records.length === 0 || lines.includes('[Event "');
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
function tableNameFor(lines: Buffer): FormatName | undefined {
  const first = lines.subarray(0, Math.min(4096, lines.indexOf(LF)));
  return looksLikeHeader(first.toString().trim()) ? (first.includes(TAB) ? 'tsv' : 'csv') : undefined;
}
