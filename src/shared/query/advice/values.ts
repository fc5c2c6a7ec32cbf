// Hints about the values that a query names, from those that the first records have at its keys.

import { excerpt, shellWord, type Warning } from '../../base';
import { foldCase } from '../../pattern';
import { formatTime, isNumeric, type Key, spellPath, timeOfText } from '../../record';
import type { Condition } from '../condition';
import type { Equality } from '../operators/equality';
import { membershipTest } from '../operators/value-set';
import type { Preview, Sampled } from '../preview';
import type { Query } from '../query';

/** Any number can be read as an epoch. It is taken for a time only between these dates. */
const LIKELY_TIMES = [Date.UTC(1990, 0), Date.UTC(2100, 0)];
/** What a field of times has for "no time": null, false, text with no digit, 0 or -1. */
const NO_TIME = /^(?:[^1-9]*|-1)$/;

export function hintsOnValues(preview: Preview): Warning[] {
  const { query } = preview;
  const onConditions = [...query.conditions, ...query.alternatives].flatMap((condition) => [
    ...hintOnTime(preview, condition),
    ...(isProvable(condition, query) ? [] : hintsOnText(preview, condition)),
  ]);
  return [...onConditions, ...query.inFields.flatMap((key) => hintOnObject(key, preview.valuesAt(key, hasAnyText)))];
}

/** Returns the hints that one selected line would make needless. They take long to find, so they are sought last. */
export function doubtsOnValues(preview: Preview): Warning[] {
  const { query } = preview;
  return query.conditions.flatMap((condition) => (isProvable(condition, query) ? hintsOnText(preview, condition) : []));
}

function isProvable(condition: Condition, { conditions, invert, layout }: Query): boolean {
  const { negated, operator } = condition;
  return conditions.includes(condition) && !negated && operator !== 'in' && !invert && !layout.table;
}

function hasAnyText(texts: Set<string>): boolean {
  return texts.size > 0;
}

function hintsOnText(preview: Preview, { path, comparison }: Condition): Warning[] {
  if (path.derived || !('set' in comparison || 'patterns' in comparison)) return [];
  const first = preview.valuesAt(path, hasAnyText);
  if ('patterns' in comparison) return hintOnObject(path, first);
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
  // Numbers and booleans are found in any spelling.
  const words = shortList
    ?.map(({ text }) => text.normalize())
    .filter((text) => !/^(?:[\d.-]*|true|false)$/i.test(text));
  if (words?.length === 0) return [];
  // People type a table's cells, so there another spelling matters even if the typed one occurs too.
  const isMet = (word: string, texts: Set<string>): boolean => !preview.query.layout.table && texts.has(word);
  const { texts } = preview.valuesAt(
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
  if (!period || path.derived || 'patterns' in comparison) return [];
  const isOtherwise = (value: string): boolean =>
    isLikelyTime(value) && (isNumeric(value) ? Math.abs(Math.log10(+value / +digits)) > 1.5 : 'set' in comparison);
  const isFitting = (value: string): boolean => !NO_TIME.test(value) && !isOtherwise(value);
  const values = [...preview.valuesAt(path, (texts) => texts.size > 8 || [...texts].some(isFitting)).texts];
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
