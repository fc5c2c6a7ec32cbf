// Finds the matches of some patterns in a record's text or in its fields, and maps them back to the record's bytes.

import { charWidth, type Finder, type Matcher, matcherFor, type Patterns } from '../../pattern';
import { type Query, readerFor } from '../../query';
import {
  BACKSLASH,
  type FieldSource,
  hasText,
  type Key,
  lookingIntoArrays,
  QUOTE,
  SourceMap,
  StringDecoder,
  TextWriter,
} from '../../record';
import { type Lines, type Scope, textEnd } from '../../simd';

/** The text that is visited is the block itself, unless it is a decoded value. */
type MatchVisitor = (text: Buffer, start: number, end: number) => void;
/** Visits the matches in the record that lies between two offsets of a block. */
export type EachMatch = (lines: Lines, start: number, end: number, visit: MatchVisitor) => void;

/** Visits the matches of all the parts from left to right. Of two that overlap, the later is left out, as in grep. */
export function inOrder(parts: EachMatch[]): EachMatch {
  return (lines, start, end, visit) => {
    const spans: [from: number, to: number][] = [];
    for (const part of parts) part(lines, start, end, (_, from, to) => spans.push([from, to]));
    let visitedTo = start;
    for (const [from, to] of spans.sort((a, b) => a[0] - b[0])) {
      if (from < visitedTo) continue;
      visit(lines.block, from, to);
      visitedTo = to;
    }
  };
}

/** The matches come from left to right. */
export function matchesInLines(patterns: Patterns, query: Query, scope: Scope): EachMatch {
  const matcher = matcherFor(patterns);
  const finder = matcher.finder(scope, matcher.all);
  const inBytes =
    (of: Finder): EachMatch =>
    (lines, start, end, visit) =>
      visitMatches(of, lines.block, start, textEnd(lines.block, start, end), visit);
  const inPlainLine = inBytes(finder);
  const texts = new TextWriter(scope);
  const inText =
    (of: Finder): EachMatch =>
    (lines, start, _end, visit) => {
      const map = new SourceMap(lines, start, texts.record.start, texts.record.end, true);
      visitMatches(of, texts.buffer, 0, textEnd(texts.buffer, 0, texts.length), (_, from, to) =>
        visit(lines.block, map.sourceOf(from, false), map.sourceOf(to, true)),
      );
    };
  const inPart = (part: Matcher): EachMatch =>
    (part.spellsEscapes ? inBytes : inText)(part === matcher ? finder : part.finder(scope, part.all));
  const inJsonLine = query.isRaw ? undefined : inOrder(matcher.split().map(inPart));
  const mayHaveLines = query.recordStart !== undefined || ['csv', 'pgn'].includes(query.layout.format);
  /** The first backslash from the last line on. One search serves many lines. */
  let backslash: { lines: Lines; from: number; at: number } | undefined;
  const hasBackslash = (lines: Lines, start: number, end: number): boolean => {
    if (backslash?.lines !== lines || start < backslash.from || start > backslash.at)
      backslash = { lines, from: start, at: lines.find(BACKSLASH, start) };
    return backslash.at < end;
  };
  return (lines, first, last, visit) => {
    for (let start = first, end = first; start < last; start = end) {
      end = mayHaveLines ? lines.endOf(start) : last;
      texts.length = 0;
      if (inJsonLine && hasBackslash(lines, start, end) && texts.line(lines.block, start, end, 'jsonText'))
        inJsonLine(lines, start, end, visit);
      else inPlainLine(lines, start, end, visit);
    }
  };
}

/** The matches come field by field. With `asDecoded`, they are visited in the decoded values, and not mapped back. */
export function matchesInFields(
  patterns: Patterns,
  keys: Key[],
  query: Query,
  asDecoded: boolean,
  scope: Scope,
): EachMatch {
  const matcher = matcherFor(patterns);
  const finder = matcher.finder(scope, matcher.all);
  const record = readerFor(query, scope);
  const decoder = new StringDecoder(scope);
  return (lines, lineStart, lineEnd, visit) => {
    const { block } = lines;
    if (record.open(block, lineStart, lineEnd) !== 'record') return;
    const inSource = (value: Buffer, start: number, end: number): MatchVisitor => {
      const field = value === block ? undefined : record.sourceOfValue?.();
      if (field) return inFlatField(block, field, visit);
      const map = new SourceMap(lines, block[start] === QUOTE ? start + 1 : start, start, end, false);
      return (_, from, to) => visit(block, map.sourceOf(from, false), map.sourceOf(to, true));
    };
    const visitValue = lookingIntoArrays((value, start, end) => {
      if (!hasText(value, start)) return false;
      const { buffer, length } = decoder.decode(value, start, end);
      visitMatches(finder, buffer, 0, length, asDecoded ? visit : inSource(value, start, end));
      return false;
    });
    for (const { steps } of keys) record.some(steps, visitValue);
  };
}

/** Maps the matches in the text of a table's or a log's field back to the field. */
function inFlatField(block: Buffer, { start, end, escapes }: FieldSource, visit: MatchVisitor): MatchVisitor {
  const found = escapes ? [...block.toString('latin1', start, end).matchAll(escapes)].reverse() : [];
  /** How much longer the source is than the text, up to the next escape. */
  let shift = 0;
  const sourceOf = (text: Buffer, offset: number): number => {
    for (let next = found.at(-1); next && next.index - shift < offset; next = found.at(-1)) {
      const [[written], at] = [next, next.index - shift];
      const isKept = written.length > 2 && text.toString('latin1', at, at + written.length) === written;
      if (!isKept) shift += written.length - (written[1] === 'u' ? charWidth(text, at) : 1);
      found.pop();
    }
    return Math.min(end, start + shift + offset);
  };
  return (text, from, to) => visit(block, sourceOf(text, from), sourceOf(text, to));
}

/** Visits the non-empty matches in a text, from left to right. */
function visitMatches(finder: Finder, text: Buffer, start: number, end: number, visit: MatchVisitor): void {
  finder.open(text, start, end);
  for (let from = start; from < end && finder.next(from); ) {
    from = finder.end;
    if (from > finder.start) visit(text, finder.start, from);
    else from += charWidth(text, from, end) || 1;
  }
}
