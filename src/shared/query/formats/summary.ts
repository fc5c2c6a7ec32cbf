// Summarises a sample for `detect`, reading each line by itself as a line of a log. Leading comments are left out.
// A "pair" is a key=value. A line only "mentions" a pair that is in quotes, parentheses or a URL, and owns the others.

import {
  type FieldName,
  LogfmtRecord,
  OPEN_OBJECT,
  QUOTE,
  type Sample,
  skipSpace,
  startsContainer,
} from '../../record';
import { Lines, Scope } from '../../simd';
import { decisiveKeys, namesOf, type Query } from '../query';

export class Summary {
  /** How many lines are not blank. */
  lineCount = 0;
  /** How many lines are JSON, end in JSON with no pair of their own before it, or are part of a JSON document. */
  jsonCount = 0;
  /** The lines that have a pair of their own, or that end in a JSON object or array. */
  readonly records: RecordLine[] = [];
  hasPairs = false;
  hasJson = false;
  /** Whether the JSON of some line has a key, and so has quotes that a writer of CSV would have doubled. */
  hasBareJson = false;
  /** Whether some line that is not among `records` mentions a pair. */
  hasMention = false;
  hasQueriedPair = false;
}

export interface RecordLine {
  start: number;
  /** The offsets of the line's first own pair and of its JSON. Each is -1 if the line has none. */
  pairAt: number;
  jsonAt: number;
  /** Whether the line has or mentions a pair whose key is one of the query's `decisiveKeys`. */
  hasQueriedPair: boolean;
}

const DOCUMENT_STARTS = [...Buffer.from('{}"')];

export function summarise({ lines, bodyStart }: Sample, query: Query): Summary {
  const scope = new Scope();
  const summary = new Summary();
  const beginsObject = (at: number): boolean => lines[at] === OPEN_OBJECT && lines[at + 1] === QUOTE;
  // The reader is made on first use, because most samples of JSON Lines need none.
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
      // Only objects and arrays count: a number or a quoted word is JSON too, but may as well be a cell or a title.
      line.jsonAt = log.hasJson && startsContainer(lines[log.json.start]) ? log.json.start : -1;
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
  scope.release();
  return summary;
}
