// The frame queries for a query's patterns, and for a field's value or order.

import { literal, matcherFor, type Patterns } from '../pattern';
import {
  type Bound,
  canonicalNumber,
  DAY,
  findOverlap,
  isNumeric,
  type Key,
  type Period,
  type Relation,
} from '../record';
import { type FieldRange, FrameFlag, Oddity } from './format';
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

/**
 * For a key that equals one of about `count` values. `listValues` is called only if asking the index is worth it. With
 * `hasNull` the key may be missing, which leaves no word.
 */
export function framesForValues(
  key: Key,
  count: number,
  listValues: () => string[],
  fold: boolean,
  hasNull: boolean,
): FrameQuery {
  const words = (): FrameQuery => anyOf(listValues().map((text) => framesForValue(key, text, fold)));
  const byWords = key.derived || hasNull ? EVERY_FRAME : framesForList(count, words);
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
  const inRange = framesInRange(
    key,
    (range) => !range || has(range, Oddity.array) || (range.numbers[0] <= value && value <= range.numbers[1]),
  );
  const digits = /^-?(\d+)$/.exec(canonicalNumber(text))?.[1];
  if (digits === undefined) return inRange;
  const hasExponents = framesInRange(key, (range, { flags }) =>
    range && !has(range, Oddity.array) ? has(range, Oddity.exponent) : (flags & FrameFlag.exponents) !== 0,
  );
  const spellings = [hasExponents, term(0, digits), ...(text === digits ? [] : [framesForString(text, fold)])];
  return allOf([inRange, anyOf(spellings)]);
}

/** A step may be part of a longer key with dots in it. That is sound, since a dot ends a word just as a quote does. */
export function framesWithKey({ steps }: Key): FrameQuery {
  return allOf(steps.flatMap((step) => (step.type === 'key' ? framesForString(step.key, false) : [])));
}

export function framesForOrder(key: Key, relation: Relation, { number, period }: Bound, hasZone: boolean): FrameQuery {
  const byTime = (range: FieldRange): boolean => {
    const times = period && timesOf(range, hasZone);
    if (!times) return true;
    if (relation === '<') return times.start < period.start;
    if (relation === '<=') return times.start < period.end || times.start === period.start;
    return times.end > (relation === '>' ? period.end : period.start);
  };
  if (number === undefined) return framesByRange(key, byTime);
  const limit = Number(number);
  // A bound that was rounded may lie on either side of a value that equals the result.
  const passesTie = relation.length === 2 || !/^-?\d{1,15}$/.test(number);
  return framesByRange(key, (range) => {
    if (has(range, Oddity.otherThanNumber) && byTime(range)) return true;
    const [least, greatest] = range.numbers;
    if (relation[0] === '<') return least < limit || (passesTie && least === limit);
    return greatest > limit || (passesTie && greatest === limit);
  });
}

/** For a key that lies in one of some joined periods. */
export function framesForPeriods(key: Key, periods: Period[], hasZone: boolean): FrameQuery {
  if (key.derived) return EVERY_FRAME;
  return framesByRange(key, (range) => {
    const times = timesOf(range, hasZone);
    return !times || (times.start < times.end && findOverlap(periods, times) !== undefined);
  });
}

/** Returns a period that holds all of a field's times, if there is one. No zone is more than a day from UTC. */
function timesOf(range: FieldRange, hasZone: boolean): Period | undefined {
  const slack = hasZone ? DAY : 0;
  return has(range, Oddity.otherThanTime)
    ? undefined
    : { start: range.times[0] - slack, end: range.times[1] + 1 + slack };
}

function has({ oddities }: FieldRange, oddity: number): boolean {
  return (oddities & oddity) !== 0;
}

/** Where the index does not know the key's range, the frame must at least have the key. */
function framesByRange(key: Key, test: (range: FieldRange) => boolean): FrameQuery {
  const withoutRange = allOf([framesInRange(key, (range) => !range), framesWithKey(key)]);
  return anyOf([framesInRange(key, (range) => range !== undefined && test(range)), withoutRange]);
}

/** The test gets no range where the index does not know it. */
function framesInRange(key: Key, test: (range: FieldRange | undefined, frame: IndexedFrame) => boolean): FrameQuery {
  const [name, isTop] = [nameOf(key), isTopLevel(key)];
  return { type: 'entry', test: (frame, group) => test(group.rangeOf(frame, name, isTop), frame) };
}
