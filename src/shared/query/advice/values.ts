// Hints about the values that a query names, from those that the first records have at its keys.

import { excerpt, shellWord, type Warning } from '../../base';
import { foldCase } from '../../pattern';
import {
  formatTime,
  hasText,
  isNumeric,
  type Key,
  lookingIntoArrays,
  OPEN_OBJECT,
  scalarText,
  spellPath,
  startsContainer,
  timeOfText,
} from '../../record';
import type { Condition } from '../condition';
import type { LineSearch } from '../filter';
import type { Equality } from '../operators/equality';
import { membershipTest } from '../operators/value-set';
import type { Preview } from '../preview';

/** What the first records have at a key: the distinct texts of its short values, and the start of its first object. */
interface Sampled {
  texts: Set<string>;
  object?: string;
  hasArray?: boolean;
}

const MAX_VALUE_BYTES = 200;
/** Any number can be read as an epoch. It is taken for a time only between these dates. */
const LIKELY_TIMES = [Date.UTC(1990, 0), Date.UTC(2100, 0)];
/** What a field of times has for "no time": null, false, text with no digit, 0 or -1. */
const NO_TIME = /^(?:[^1-9]*|-1)$/;

export function hintsOnValues(preview: Preview): Warning[] {
  const { conditions, alternatives, inFields } = preview.query;
  const onConditions = [...conditions, ...alternatives].flatMap((condition) =>
    condition.path.derived ? [] : [...hintOnTime(preview, condition), ...hintsOnText(preview, condition)],
  );
  return [...onConditions, ...inFields.flatMap((key) => hintOnObject(key, sample(preview, key, hasAnyText)))];
}

function sample(
  preview: Preview,
  { steps }: Key,
  isEnough: (texts: Set<string>) => boolean,
  search?: LineSearch,
): Sampled {
  const sampled: Sampled = { texts: new Set() };
  const note = lookingIntoArrays((block, start, end) => {
    const to = Math.min(end, start + MAX_VALUE_BYTES);
    if (block[start] === OPEN_OBJECT) sampled.object ??= block.toString('utf8', start, to);
    else if (hasText(block, start)) sampled.texts.add(to === end ? scalarText(block, start, end) : '');
    else sampled.hasArray ||= startsContainer(block[start]);
    return false;
  });
  preview.each(() => !(preview.record.some(steps, note) || isEnough(sampled.texts)), search);
  return sampled;
}

function hasAnyText(texts: Set<string>): boolean {
  return texts.size > 0;
}

function hintsOnText(preview: Preview, { path, comparison }: Condition): Warning[] {
  if ('patterns' in comparison) return hintOnObject(path, sample(preview, path, hasAnyText));
  if (!('set' in comparison)) return [];
  const first = sample(preview, path, hasAnyText);
  if (first.hasArray && comparison.shortList?.some(({ text, quoted }) => !quoted && /^\[.*\]$/s.test(text))) {
    const text = `${path.text} is tested element by element; find an empty array with ${shellWord(`length(${path.text})=0`)}`;
    return [{ topic: text, text }];
  }
  if (hasAnyText(first.texts)) return hintsOnSpelling(preview, path, comparison);
  return comparison.hasNull || comparison.periods.length > 0 ? [] : hintOnObject(path, first);
}

function hintOnObject(key: Key, { texts, object = '' }: Sampled): Warning[] {
  const [, member] = /^\{\s*("(?:[^"\\]|\\.)*")/.exec(object) ?? [];
  if (!member || hasAnyText(texts)) return [];
  const path = key.text + spellPath([JSON.parse(member)]).replace(/^(?!\[)/, '.');
  const text = `${key.text} has objects such as ${excerpt(object, 40)}; name a member, as in ${shellWord(path)}`;
  return [{ topic: `objects in ${key.text}`, text }];
}

/** A long list has no `words`. Looking each value up in lower case then finds the entries that are in lower case. */
function hintsOnSpelling(preview: Preview, key: Key, { set, shortList }: Equality): Warning[] {
  const words = shortList?.map(({ text }) => text.normalize()).filter((text) => text !== '' && !isNumeric(text));
  if (words?.length === 0) return [];
  // People type a table's cells, so there another spelling matters even if the typed one occurs too.
  const isMet = (word: string, texts: Set<string>): boolean => !preview.query.layout.table && texts.has(word);
  const { texts } = sample(
    preview,
    key,
    (found) => !!words?.every((word) => isMet(word, found)),
    words && preview.searchFor(words, set),
  );
  const appearanceOf = (text: string): string => foldCase(text.normalize('NFKC').trim());
  const typed = new Map(words?.filter((word) => !isMet(word, texts)).map((word) => [appearanceOf(word), word]));
  const isListed = (text: string, fold = set.fold): boolean => {
    const json = Buffer.from(JSON.stringify(text));
    return membershipTest({ ...set, fold })(json, 0, json.length);
  };
  return [...texts].flatMap((found) => {
    const word = words ? typed.get(appearanceOf(found)) : isListed(found, true) && foldCase(found);
    if (!word || isListed(found)) return [];
    const how =
      foldCase(word) === foldCase(found.normalize()) ? 'case; add -i' : 'spaces or form; write it in that way';
    const text = `${key.text} has ${JSON.stringify(found)}, which differs from ${JSON.stringify(word)} only in ${how}`;
    return { topic: `spelling of ${key.text} ${words ? word : ''}`, text };
  });
}

/** A time in digits, such as 2023, is compared as a number with other numbers, and under `=` as text with dates. */
function hintOnTime(preview: Preview, { text, path, operator, comparison }: Condition): Warning[] {
  const [digits = ''] = /(?<=[=<>]\s*|\sin\s+)\d+$/.exec(text) ?? [];
  const period = digits && isLikelyTime(digits) && { ...timeOfText(digits) };
  if (!period || 'patterns' in comparison) return [];
  const isOtherwise = (value: string): boolean =>
    isLikelyTime(value) && (isNumeric(value) ? Math.abs(Math.log10(+value / +digits)) > 1.5 : 'set' in comparison);
  const isFitting = (value: string): boolean => !NO_TIME.test(value) && !isOtherwise(value);
  const values = [...sample(preview, path, (texts) => texts.size > 8 || [...texts].some(isFitting)).texts];
  const example = values.some(isFitting) ? undefined : values.find(isOtherwise);
  if (!example) return [];
  const { start = 0, end = 0 } = period;
  const day = formatTime('day', operator === '<=' || operator === '>' ? end - 1 : start);
  const isYear = 'set' in comparison && digits.length === 4;
  const mended = isYear
    ? `year(${path.text})${text.slice(path.text.length)}`
    : text.slice(0, -digits.length) + (end > start ? day : formatTime('time', start));
  const cause = `${path.text} has times such as ${excerpt(example, 40)}, but ${digits} is compared as a number`;
  return [{ topic: `times in ${path.text}`, text: `${cause}; write ${shellWord(mended)}` }];
}

function isLikelyTime(text: string): boolean {
  const start = timeOfText(text)?.start ?? NaN;
  return start >= LIKELY_TIMES[0] && start < LIKELY_TIMES[1];
}
