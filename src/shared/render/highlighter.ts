// Finds the matches in a selected line, for -o and colour: in its raw text or, with --in-field, in its decoded strings.
import { JsonRecord } from '../json/record';
import { QUOTE } from '../json/tokens';
import type { Scope } from '../kernels/memory';
import { textEnd } from '../lines/newlines';
import { eachMatch, type MatchVisitor } from '../pattern/finder';
import { matcherFor } from '../pattern/matcher';
import type { Query } from '../select/query';
import { StringDecoder } from './values';

export interface Highlighter {
  /** Whether it is the selected lines that have matches or, under -v, the others. */
  inSelected: boolean;
  /** The text that is visited is the block itself, unless it is a decoded string. */
  eachMatch(block: Buffer, lineStart: number, lineEnd: number, visit: MatchVisitor): void;
}

export function highlighterFor({ patterns, inFields, invert }: Query, scope: Scope): Highlighter | undefined {
  if (!patterns) return undefined;
  const matcher = matcherFor(patterns);
  const finder = matcher.finder(scope, matcher.all);
  if (inFields.length === 0) {
    return {
      inSelected: !invert,
      eachMatch: (block, start, end, visit) => eachMatch(finder, block, start, textEnd(block, start, end), visit),
    };
  }
  const record = new JsonRecord(scope);
  const decoder = new StringDecoder(scope);
  return {
    inSelected: !invert,
    eachMatch(block, lineStart, lineEnd, visit) {
      if (record.open(block, lineStart, lineEnd) !== 'record') return;
      const visitString = (_: Buffer, start: number, end: number): boolean => {
        if (block[start] !== QUOTE) return false;
        const { buffer, length } = decoder.decode(block, start, end);
        eachMatch(finder, buffer, 0, length, visit);
        return false;
      };
      for (const { steps } of inFields) record.some(steps, visitString);
    },
  };
}
