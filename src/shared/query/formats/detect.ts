// Finds an input's layout from the options, its name and its first lines. Where its lines are JSON records it is JSON,
// whatever else it could be read as, and so is any input that shows no sign of another format.

import { isTag, JsonRecord, LogfmtRecord, OPEN_OBJECT, type RecordReader, type Step, TAB } from '../../record';
import { Lines, type Scope } from '../../simd';
import { type FoundTable, findTable } from './dialect';
import type { Layout } from './table';

/** What the options and the query say of the inputs, as plain data. */
export interface Detection {
  format?: 'csv' | 'tsv';
  delimiter?: number;
  columns?: string[];
  /** The paths that the query reads, and their names in a flat record. */
  paths: Step[][];
  names: string[];
  /** Set under --record-start, whose records are neither rows nor games. */
  onlyLines: boolean;
}

export interface Detected extends Pick<FoundTable, 'headerStart' | 'headerEnd' | 'doubts'> {
  layout: Layout;
}

/** A sample ends with the line that takes it to either of these. */
export const DETECTION_LIMITS = { lines: 200, bytes: 256 * 1024 };

/** Whether a first line settles that the input is JSON, which spares nearly every such input the rest of the work. */
export function opensAsJson(firstLine: Buffer, detection: Detection): boolean {
  return firstLine[0] === OPEN_OBJECT && !isTableForSure(detection);
}

/** `sample` is whole lines. Undefined if more of them could change the answer, which they cannot once `isAll`. */
export function detect(
  sample: Buffer,
  isAll: boolean,
  name: string,
  detection: Detection,
  scope: Scope,
): Detected | undefined {
  const plain = (format: Layout['format'], doubts: string[] = []): Detected => ({
    layout: { format },
    headerStart: 0,
    headerEnd: 0,
    doubts,
  });
  const extension = /\.(csv|tsv|pgn)(?:\.\w+)?$/i.exec(name)?.[1].toLowerCase();
  const tableOf = (): FoundTable & Detected => {
    const found = findTable(sample, detection, extension === 'tsv');
    return { ...found, layout: { format: 'csv', table: found.table } };
  };
  if (isTableForSure(detection)) return isAll || detection.columns ? tableOf() : whenNamed(tableOf());

  const seen = takeStock(sample, detection, scope);
  if (seen.lines === 0) return isAll ? plain('json') : undefined;
  if (seen.jsonHasPath) return plain('json');
  const isJson = 2 * seen.json >= seen.lines;
  if (!detection.onlyLines && !isJson && ((seen.opensWithTag && seen.json === 0) || (extension === 'pgn' && isAll)))
    return plain('pgn');
  const table = !detection.onlyLines && (extension || mayNameColumn(sample, detection)) ? tableOf() : undefined;
  const rival = table?.named ? (table.table.delimiter === TAB ? 'tsv' : 'csv') : seen.pairsHavePath && 'logfmt';
  if (isJson) {
    const doubt = `its lines end in JSON, and only that is read; for the fields before it, pass --input-format ${rival}`;
    return isAll || seen.opensWithJson ? plain('json', rival ? [doubt] : []) : undefined;
  }
  if (table?.named) return isAll ? table : whenNamed(table);
  if (seen.pairsHavePath && !extension) return plain('logfmt');
  if (!isAll) return undefined;
  if (table && extension && seen.json === 0) return table;
  return plain(seen.json === 0 && (seen.pairsHavePath || 2 * seen.pairs >= seen.lines) ? 'logfmt' : 'json');

  /** A slow pipe is not waited for once a header with the wanted names has a row under it. */
  function whenNamed(found: FoundTable & Detected): Detected | undefined {
    return found.named > 0 && found.headerEnd < sample.length && found.regularity === 1 ? found : undefined;
  }
}

/** Spares most logs, and any document on one huge line, the search for a header. */
function mayNameColumn(sample: Buffer, { names }: Detection): boolean {
  const text = sample.length > 16 * DETECTION_LIMITS.bytes ? '' : sample.toString().replaceAll('""', '"');
  return names.some((name) => text.replaceAll(`${name}=`, '').includes(name));
}

function isTableForSure({ format, delimiter, columns }: Detection): boolean {
  return (format ?? delimiter ?? columns) !== undefined;
}

/** Counts the lines that are not blank, and those that are JSON records or have key=value. */
function takeStock(sample: Buffer, { paths }: Detection, scope: Scope) {
  const json = new JsonRecord(scope);
  const logfmt = new LogfmtRecord(scope);
  const hasPath = (record: RecordReader): boolean => paths.some((steps) => record.some(steps, () => true));
  const seen = {
    lines: 0,
    json: 0,
    pairs: 0,
    jsonHasPath: false,
    pairsHavePath: false,
    opensWithTag: false,
    opensWithJson: false,
  };
  new Lines(sample).each([0, sample.length], (start, end) => {
    const kind = json.open(sample, start, end);
    if (kind === 'blank') return true;
    // A number or a word in quotes is JSON too, but more likely a cell. So is {}.
    const isJson = kind === 'record' && (sample[json.start] | 0x20) === OPEN_OBJECT && json.end - json.start > 2;
    if (seen.lines++ === 0) {
      seen.opensWithTag = !isJson && isTag(sample, start);
      seen.opensWithJson = isJson && json.start <= start + 1;
    }
    seen.json += Number(isJson);
    seen.jsonHasPath ||= isJson && hasPath(json);
    if (!seen.pairsHavePath && logfmt.open(sample, start, end) === 'record' && logfmt.names().length > 0) {
      seen.pairs++;
      seen.pairsHavePath ||= hasPath(logfmt);
    }
    return !seen.jsonHasPath;
  });
  return seen;
}
