// Summarises a sample for `detect`, reading each line by itself as a line of a log. Leading comments are left out.
// A "pair" is a key=value. A line only "mentions" a pair that is in quotes, parentheses or a URL, and owns the others.

import { LogRecord, QUOTE, type Sample, skipSpace, startsContainer } from '../../record';
import { Lines, Scope } from '../../simd';
import { decisiveKeys, namesOf, type Query } from '../query';

export class Summary {
  /** The lines that are an access log's, have a pair of their own, or end in a JSON object or array. */
  readonly records: RecordLine[] = [];
  hasPairs = false;
  hasJson = false;
  /** Whether the JSON of some line has a key, and so has quotes that a writer of CSV would have doubled. */
  hasBareJson = false;
  hasQueriedPair = false;
}

export interface RecordLine {
  start: number;
  /** The offsets of the line's first own pair and of its JSON. Each is -1 if the line has none. */
  pairAt: number;
  jsonAt: number;
  /** Whether the line has or mentions a pair whose key is one of the query's `decisiveKeys`. */
  hasQueriedPair: boolean;
  isAccessLine: boolean;
}

export function summarise({ lines, bodyStart }: Sample, query: Query): Summary {
  const scope = new Scope();
  const summary = new Summary();
  const log = new LogRecord(scope, false, []);
  const keys = namesOf(decisiveKeys(query));
  new Lines(lines).each([bodyStart, lines.length], (start, end) => {
    if (log.open(lines, start, end) === 'blank') return;
    const line = {
      start,
      pairAt: log.firstOwnPair(),
      // Only objects and arrays count: a number or a quoted word is JSON too, but may as well be a cell or a title.
      jsonAt: log.hasJson && startsContainer(lines[log.json.start]) ? log.json.start : -1,
      hasQueriedPair: keys.some(({ bytes }) => log.hasPair(bytes)),
      isAccessLine: log.isAccessLine,
    };
    summary.hasPairs ||= line.pairAt >= 0;
    summary.hasJson ||= line.jsonAt >= 0;
    summary.hasBareJson ||= line.jsonAt >= 0 && lines[skipSpace(lines, line.jsonAt + 1)] === QUOTE;
    summary.hasQueriedPair ||= line.hasQueriedPair;
    if (line.pairAt >= 0 || line.jsonAt >= 0 || line.isAccessLine) summary.records.push(line);
  });
  scope.release();
  return summary;
}
