// Takes stock of a sample's lines, each read by itself as a line of a log. Its leading comments are left out.

import { type FieldName, LogfmtRecord, OPEN_ARRAY, OPEN_OBJECT, QUOTE, skipSpace } from '../../record';
import { Lines, type Scope } from '../../simd';
import { decisiveKeys, namesOf, type Query } from '../query';
import type { Sample } from './sample';

export class Stock {
  /** How many lines are not blank. */
  lines = 0;
  /** How many are JSON, end in JSON with no key=value before it, or are a part of a JSON document. */
  json = 0;
  /** Those that have key=value of their own, or end in a JSON object or array. */
  readonly records: StockedLine[] = [];
  hasPairs = false;
  hasJson = false;
  /** Whether any such JSON has a key, and so has quotes that a writer of CSV would have doubled. */
  hasBareJson = false;
  /** Whether any other line mentions a key=value. */
  hasMention = false;
  hasQueriedPair = false;
}

export interface StockedLine {
  start: number;
  /** Where its first own pair and its JSON begin, or -1. */
  pairAt: number;
  jsonAt: number;
  /** Whether one of the query's decisive keys is that of a pair, be it only mentioned. */
  hasQueriedPair: boolean;
}

const DOCUMENT_STARTS = [...Buffer.from('{}"')];

export function takeStock({ lines, bodyStart }: Sample, query: Query, scope: Scope): Stock {
  const stock = new Stock();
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
      stock.hasMention ||= kind === 'record' && line.pairAt < 0 && !log.hasJson;
    }
    stock.lines++;
    stock.json += Number(isJson);
    stock.hasPairs ||= line.pairAt >= 0;
    stock.hasJson ||= line.jsonAt >= 0;
    stock.hasBareJson ||= line.jsonAt >= 0 && lines[skipSpace(lines, line.jsonAt + 1)] === QUOTE;
    stock.hasQueriedPair ||= line.hasQueriedPair;
    if (line.pairAt >= 0 || line.jsonAt >= 0) stock.records.push(line);
  });
  return stock;
}
