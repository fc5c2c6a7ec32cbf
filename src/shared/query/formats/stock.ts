// Takes stock of a sample's lines, each read by itself as a line of a log. Its leading comments are left out.

import { fieldNameOf, LogfmtRecord, OPEN_ARRAY, OPEN_OBJECT, QUOTE, type Step, skipSpace } from '../../record';
import { Lines, type Scope } from '../../simd';
import { pathsOf, type Query, soughtPaths, stepsOf } from '../query';
import type { Sample } from './sample';

export interface Stock {
  /** The lines that are not blank. */
  lines: number;
  /** Those that are JSON, end in JSON with no key=value before it, or are a part of a JSON document. */
  json: number;
  /** The lines with key=value of their own, or that end in a JSON object or array. */
  records: StockedLine[];
  /** Whether a line mentions a key=value, and whether the query asks for such a key. */
  hasMention: boolean;
  hasSoughtMention: boolean;
}

interface StockedLine {
  start: number;
  /** Where its first own pair and its JSON begin, or -1. */
  pairAt: number;
  jsonAt: number;
  /** Whether the query has the key of one of its pairs. */
  hasQueriedPair: boolean;
}

export function takeStock({ lines, bodyStart }: Sample, query: Query, scope: Scope): Stock {
  const log = new LogfmtRecord(scope, { sought: [] });
  const { json } = log;
  const stock: Stock = { lines: 0, json: 0, records: [], hasMention: false, hasSoughtMention: false };
  const hasPairAt = (paths: Step[][]): boolean => {
    const names = log.names();
    return paths.some((steps) => names.includes(fieldNameOf(steps)?.text ?? ''));
  };
  const [queried, sought] = [stepsOf(pathsOf(query)), soughtPaths(query)];
  new Lines(lines).each([bodyStart, lines.length], (start, end) => {
    // Nearly all JSON Lines look like this, and need not be parsed.
    if (lines[start] === OPEN_OBJECT && lines[start + 1] === QUOTE) {
      stock.lines++;
      stock.json++;
      return stock.records.push({ start, pairAt: -1, jsonAt: start, hasQueriedPair: false });
    }
    if (log.open(lines, start, end) === 'blank') return true;
    const pairAt = log.firstOwnPair();
    // A number or a word in quotes is JSON too, but may as well be a cell or a title.
    const jsonAt = log.hasJson && [OPEN_OBJECT, OPEN_ARRAY].includes(lines[json.start]) ? json.start : -1;
    const isDocumentPart = '{}"'.includes(String.fromCharCode(lines[skipSpace(lines, start)]));
    stock.lines++;
    stock.json += Number(pairAt < 0 && (log.hasJson || isDocumentPart));
    if (pairAt >= 0 || jsonAt >= 0)
      return stock.records.push({ start, pairAt, jsonAt, hasQueriedPair: hasPairAt(queried) });
    stock.hasMention ||= log.names().length > 0;
    stock.hasSoughtMention ||= hasPairAt(sought);
    return true;
  });
  return stock;
}
