// Finds the matches in a selected line, for -o and colour: in its raw text or, with --in-field, in its decoded strings.

import { charWidth, matcherFor } from '../../pattern';
import { type Query, readerFor } from '../../query';
import { hasText, lookingIntoArrays, StringDecoder } from '../../record';
import { LF, type Scope, textEnd } from '../../simd';

type MatchVisitor = (text: Buffer, start: number, end: number) => void;

export interface Highlighter {
  /** Whether it is the selected lines that have matches or, under -v, the others. */
  inSelected: boolean;
  /** The text that is visited is the block itself, unless it is a decoded string. */
  eachMatch(block: Buffer, lineStart: number, lineEnd: number, visit: MatchVisitor): void;
}

export function highlighterFor(query: Query, scope: Scope): Highlighter | undefined {
  const { patterns, inFields, invert } = query;
  if (!patterns) return undefined;
  const matcher = matcherFor(patterns);
  const finder = matcher.finder(scope, matcher.all);
  /** Visits the non-empty matches in a text, from left to right. */
  const visitMatches = (text: Buffer, start: number, end: number, visit: MatchVisitor): void => {
    finder.open(text, start, end);
    for (let from = start; from < end && finder.next(from); ) {
      from = finder.end;
      if (from > finder.start) visit(text, finder.start, from);
      else from += charWidth(text, from, end) || 1;
    }
  };
  if (inFields.length === 0) {
    const mayHaveLines = query.recordStart !== undefined || ['csv', 'pgn'].includes(query.layout.format);
    return {
      inSelected: !invert,
      eachMatch(block, first, last, visit) {
        for (let start = first, end = first; start < last; start = end) {
          end = mayHaveLines ? block.indexOf(LF, start) + 1 : last;
          visitMatches(block, start, textEnd(block, start, end), visit);
        }
      },
    };
  }
  const record = readerFor(query, scope);
  const decoder = new StringDecoder(scope);
  return {
    inSelected: !invert,
    eachMatch(block, lineStart, lineEnd, visit) {
      if (record.open(block, lineStart, lineEnd) !== 'record') return;
      const visitText = lookingIntoArrays((value, start, end) => {
        if (!hasText(value, start)) return false;
        const { buffer, length } = decoder.decode(value, start, end);
        visitMatches(buffer, 0, length, visit);
        return false;
      });
      for (const { steps } of inFields) record.some(steps, visitText);
    },
  };
}
