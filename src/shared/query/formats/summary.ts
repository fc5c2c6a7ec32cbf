// Takes stock of a sample's lines, each read by itself as a line of a log. Its leading comments are left out.

import { type FieldName, LogfmtRecord, OPEN_ARRAY, OPEN_OBJECT, QUOTE, skipSpace } from '../../record';
import { Lines, type Scope } from '../../simd';
import { decisiveKeys, namesOf, type Query } from '../query';
import type { Sample } from './sample';

export class Summary {
  /** How many lines are not blank. */
  lineCount = 0;
  /** How many are JSON, end in JSON with no key=value before it, or are a part of a JSON document. */
  jsonCount = 0;
  /** Those that have key=value of their own, or end in a JSON object or array. */
  readonly records: RecordLine[] = [];
  hasPairs = false;
  hasJson = false;
  /** Whether any such JSON has a key, and so has quotes that a writer of CSV would have doubled. */
  hasBareJson = false;
  /** Whether any other line mentions a key=value. */
  hasMention = false;
  hasQueriedPair = false;
}

export interface RecordLine {
  start: number;
  /** Where its first own pair and its JSON begin, or -1. */
  pairAt: number;
  jsonAt: number;
  /** Whether one of the query's decisive keys is that of a pair, be it only mentioned. */
  hasQueriedPair: boolean;
}

const DOCUMENT_STARTS = [...Buffer.from('{}"')];

export function summarise({ lines, bodyStart }: Sample, query: Query, scope: Scope): Summary {
  const summary = new Summary();
  const beginsObject = (at: number): boolean => lines[at] === OPEN_OBJECT && lines[at + 1] === QUOTE;
  // Most samples of JSON Lines need no reader.
  let reader: { log: LogfmtRecord; keys: FieldName[] } | undefined;
  new Lines(lines).each([bodyStart, lines.length], (start, end) => {
    const line = { start, pairAt: -1, jsonAt: start, hasQueriedPair: false };
    let isJson = beginsObject(0) && beginsObject(start);
    if (!isJson) {
      reader ??= { log: new LogfmtRecord(scope), keys: namesOf(decisiveKeys(query)) };
      const { log, keys } = reader;
      const kind = log.open(lines, start, end);
      if (kind === 'blank') return;
      line.pairAt = log.firstOwnPair();
      // A number or a word in quotes is JSON too, but may as well be a cell or a title.
      line.jsonAt = log.hasJson && [OPEN_OBJECT, OPEN_ARRAY].includes(lines[log.json.start]) ? log.json.start : -1;
      line.hasQueriedPair = keys.some(({ bytes }) => log.hasPair(bytes));
      isJson = line.pairAt < 0 && (log.hasJson || DOCUMENT_STARTS.includes(lines[skipSpace(lines, start)]));
      summary.hasMention ||= kind === 'record' && line.pairAt < 0 && !log.hasJson;
    }
    summary.lineCount++;
    summary.jsonCount += Number(isJson);
    summary.hasPairs ||= line.pairAt >= 0;
    summary.hasJson ||= line.jsonAt >= 0;
    summary.hasBareJson ||= line.jsonAt >= 0 && lines[skipSpace(lines, line.jsonAt + 1)] === QUOTE;
    summary.hasQueriedPair ||= line.hasQueriedPair;
    if (line.pairAt >= 0 || line.jsonAt >= 0) summary.records.push(line);
  });
  return summary;
}
