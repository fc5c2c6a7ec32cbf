// Takes stock of a sample's lines, each read by itself as a line of a log. Its leading comments are left out.

import { LogfmtRecord, OPEN_ARRAY, OPEN_OBJECT, QUOTE, skipSpace } from '../../record';
import { Lines, type Scope } from '../../simd';
import { namesOf, pathsOf, type Query, soughtKeys } from '../query';
import type { Sample } from './sample';

export interface Stock {
  /** How many lines are not blank. */
  lines: number;
  /** How many are JSON, end in JSON with no key=value before it, or are a part of a JSON document. */
  json: number;
  /** Those that have key=value of their own, or end in a JSON object or array. */
  records: StockedLine[];
  hasPairs: boolean;
  hasJson: boolean;
  /** Whether any such JSON has a key, and so has quotes that a writer of CSV would have doubled. */
  hasBareJson: boolean;
  /** Whether any other line mentions a key=value, and whether the query looks for such a key. */
  hasMention: boolean;
  hasSoughtMention: boolean;
}

export interface StockedLine {
  start: number;
  /** Where its first own pair and its JSON begin, or -1. */
  pairAt: number;
  jsonAt: number;
  /** Whether the query has the key of one of its pairs. */
  hasQueriedPair: boolean;
}

const DOCUMENT_STARTS = [...Buffer.from('{}"')];

export function takeStock({ lines, bodyStart }: Sample, query: Query, scope: Scope): Stock {
  // Of JSON Lines, most samples need no reader.
  let reader: { log: LogfmtRecord; queried: Buffer[]; sought: Buffer[] } | undefined;
  const records: StockedLine[] = [];
  const counts = { lines: 0, json: 0, hasMention: false, hasSoughtMention: false };
  new Lines(lines).each([bodyStart, lines.length], (start, end) => {
    // Nearly all JSON Lines begin like this, and need not be parsed.
    if (lines[start] === OPEN_OBJECT && lines[start + 1] === QUOTE) {
      counts.lines++;
      counts.json++;
      records.push({ start, pairAt: -1, jsonAt: start, hasQueriedPair: false });
      return;
    }
    reader ??= {
      log: new LogfmtRecord(scope, {}),
      queried: namesOf(pathsOf(query)).map(({ bytes }) => bytes),
      sought: soughtKeys(query),
    };
    const { log, queried, sought } = reader;
    if (log.open(lines, start, end) === 'blank') return;
    counts.lines++;
    const pairAt = log.firstOwnPair();
    if (pairAt < 0 && (log.hasJson || DOCUMENT_STARTS.includes(lines[skipSpace(lines, start)]))) counts.json++;
    // A number or a word in quotes is JSON too, but may as well be a cell or a title.
    const jsonAt = log.hasJson && [OPEN_OBJECT, OPEN_ARRAY].includes(lines[log.json.start]) ? log.json.start : -1;
    if (pairAt >= 0 || jsonAt >= 0) {
      records.push({ start, pairAt, jsonAt, hasQueriedPair: queried.some((name) => log.hasPair(name)) });
      return;
    }
    counts.hasMention ||= log.names().length > 0;
    counts.hasSoughtMention ||= sought.some((name) => log.hasPair(name));
  });
  return {
    lines: counts.lines,
    json: counts.json,
    hasMention: counts.hasMention,
    hasSoughtMention: counts.hasSoughtMention,
    records,
    hasPairs: records.some(({ pairAt }) => pairAt >= 0),
    hasJson: records.some(({ jsonAt }) => jsonAt >= 0),
    hasBareJson: records.some(({ jsonAt }) => jsonAt >= 0 && lines[skipSpace(lines, jsonAt + 1)] === QUOTE),
  };
}
