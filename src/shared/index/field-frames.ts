// The frame queries for a query's patterns, and for a field's value or order.

import { literal, matcherFor, type Patterns } from '../pattern';
import { canonicalNumber, isNumeric, type Key, type Relation, timeOfText } from '../record';
import { type FieldRange, FrameFlag } from './format';
import { allOf, anyOf, EVERY_FRAME, type FrameQuery, framesForList, MAX_ALTERNATIVES, term } from './frame-query';
import { isTopLevel, nameOf } from './names';
import { framesForPattern } from './pattern-frames';
import type { IndexedFrame } from './reader';
import { hashValues, hasTermsOfAllCases } from './values';

/** To look up more values than this in a frame's terms takes longer than to decode the frame. */
const MAX_VALUES_BY_TERMS = 2 ** 17;

export function framesForPatterns(patterns: Patterns): FrameQuery {
  if (patterns.sources.length > MAX_ALTERNATIVES) return EVERY_FRAME;
  const matcher = matcherFor(patterns);
  return framesForList(matcher.all.length, () =>
    anyOf(matcher.all.map((each) => framesForPattern(matcher.tree([each])))),
  );
}

/** A string between its quotes. A keyword, too, stands between bytes that end its word. */
function framesForString(text: string, fold: boolean): FrameQuery {
  return framesForPattern(literal(text, fold), '"');
}

/** For a key that equals one of about `count` values. `listValues` is called only if asking the index is worth it. */
export function framesForValues(key: Key, count: number, listValues: () => string[], fold: boolean): FrameQuery {
  const words = (): FrameQuery => anyOf(listValues().map((text) => framesForValue(key, text, fold)));
  const byWords = key.derived ? EVERY_FRAME : framesForList(count, words);
  const make = (): FrameQuery => {
    const texts = listValues();
    if (texts.length > MAX_VALUES_BY_TERMS || (fold && !texts.every(hasTermsOfAllCases))) return byWords;
    // The words of a long list would cost much to work out, and rule out little that its terms do not.
    return allOf([
      { type: 'values', hashes: hashValues(nameOf(key), texts) },
      byWords.type === 'later' ? EVERY_FRAME : byWords,
    ]);
  };
  return anyOf([
    allOf([framesInRange(key, (range) => !range?.hasValues), byWords]),
    allOf([framesInRange(key, (range) => range?.hasValues === true), { type: 'later', make }]),
  ]);
}

/** A number has endless spellings, but those of an integer that have no exponent all have its digits as a word. */
function framesForValue(key: Key, text: string, fold: boolean): FrameQuery {
  if (!isNumeric(text)) return framesForString(text, fold);
  const value = Number(text);
  const inRange = framesInRange(key, (range) => !range || (range.numbers[0] <= value && value <= range.numbers[1]));
  const digits = /^-?(\d+)$/.exec(canonicalNumber(text))?.[1];
  if (digits === undefined) return inRange;
  const hasExponents = framesInRange(
    key,
    (range, { flags }) => range?.exponents ?? (flags & FrameFlag.exponents) !== 0,
  );
  const spellings = [hasExponents, term(0, digits), ...(text === digits ? [] : [framesForString(text, fold)])];
  return allOf([inRange, anyOf(spellings)]);
}

export function framesForOrder(key: Key, relation: Relation, bound: string): FrameQuery {
  const kind = isNumeric(bound) ? 'numbers' : 'times';
  const limit = kind === 'numbers' ? Number(bound) : timeOfText(bound);
  // A bound that was rounded may lie on either side of a value that equals the result.
  const isExact = kind === 'times' || /^-?\d{1,15}$/.test(bound);
  const passesTie = relation.length === 2 || !isExact;
  return framesInRange(key, (range) => {
    if (!range) return true;
    const [least, greatest] = range[kind];
    if (relation[0] === '<') return least < limit || (passesTie && least === limit);
    return greatest > limit || (passesTie && greatest === limit);
  });
}

/** The test gets no range where the index does not know it. */
function framesInRange(key: Key, test: (range: FieldRange | undefined, frame: IndexedFrame) => boolean): FrameQuery {
  const [name, isTop] = [nameOf(key), isTopLevel(key)];
  return { type: 'entry', test: (frame, group) => test(group.rangeOf(frame, name, isTop), frame) };
}
