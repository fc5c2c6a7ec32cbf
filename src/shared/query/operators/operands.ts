// Parses what follows an operator: a value, a list of values, a regex, or the bound of an order.

import { attempt, type Cursor } from '../../base';
import { type Bound, type Interpreter, isNumeric, timeOfText, withoutQuotes } from '../../record';
import type { ConditionContext } from './operator';
import type { ListedValue, Value } from './value-set';

const TEXT_ESCAPES: Record<string, string> = { t: '\t', r: '\r', n: '\n', '\\': '\\' };
/** March 1973. A smaller number as a bound is not compared with dates, unless it spells one. */
const LEAST_LIKELY_EPOCH = 1e8;
/** No number or date holds a second condition, so a bound ends where one begins. */
const BEFORE_NEXT_CONDITION = /.*?(?= (?:and|or) |&&|\|\||[,;] ?[\w.]+ ?[=!<>~]|$)/isy;

export function readValues(cursor: Cursor, { readList }: ConditionContext): ListedValue[] {
  const fromFile = cursor.eat('@');
  if (cursor.done) cursor.fail('expected values; write a,b,c or @FILE');
  if (fromFile) {
    const lines = readList(cursor.take(/.*/sy)?.[0] as string);
    const others = lines.filter(hasOtherReadings).flatMap(otherReadingsOf);
    return others.length === 0 ? lines : [...lines, ...others];
  }
  const values: Value[] = [];
  do values.push(readValue(cursor, /[^,]*/y));
  while (cursor.take(/\s*,\s*/y));
  return values;
}

function hasOtherReadings(line: string): boolean {
  return line[0] === '"' || line.trim().length < line.length || line.includes('\\');
}

/**
 * A list may be typed by hand, saved by a spreadsheet or written by jq or --format text. So a line also stands for
 * itself without its padding, and for what is left when its quotes or escapes are undone.
 */
function otherReadingsOf(line: string): ListedValue[] {
  const text = line.trim() || line;
  const unescaped = line.replace(/\\([trn\\])/g, (_, letter: string) => TEXT_ESCAPES[letter]);
  const unquoted = /^".*"$/s.test(text) ? [attempt(() => JSON.parse(text)) ?? text, withoutQuotes(text)] : [];
  return [text, unescaped, ...unquoted.map((each) => ({ text: each, quoted: true }))];
}

export function readValue(cursor: Cursor, bare: RegExp): Value {
  const quoted = cursor.takeQuoted();
  return { text: quoted ?? (cursor.take(bare)?.[0] ?? '').trimEnd(), quoted: quoted !== undefined };
}

/** Drops the quotes around a regex. Escapes are decoded only if all are JSON's, so that \b and \d stay as typed. */
export function readRegex(cursor: Cursor): string {
  const token = cursor.take(/.*/sy)?.[0] as string;
  if (!/^"(?:[^"\\]|\\.)*"$/s.test(token)) return token;
  return /^"(?:[^"\\\p{Cc}]|\\["\\/fnrt])*"$/u.test(token) ? JSON.parse(token) : token.slice(1, -1);
}

export function readBound(cursor: Cursor, relation: string, interpreter: Interpreter): Bound {
  const start = cursor.at;
  const { text } = readValue(cursor, BEFORE_NEXT_CONDITION);
  const period = interpreter.timeOfText(text);
  if (isNumeric(text)) {
    const isLikelyTime = period && (period.end > period.start || Number(text) >= LEAST_LIKELY_EPOCH);
    return { number: text, period: isLikelyTime ? period : undefined };
  }
  // A time that lasts although it has a clock is one that the zone's clocks show twice, or skip.
  const written = timeOfText(text, 'dmy') ?? timeOfText(text, 'mdy');
  if (period && period.end > period.start && written?.end === written?.start)
    cursor.fail('the clocks change at this time; add its offset, as in 2023-10-29T02:30+01:00', start);
  if (period) return { period };
  const need = written ? 'must know whether the day or the month is first' : 'needs a number or an ISO date';
  return cursor.fail(`${relation} ${need}; write it as 10, 2023-01, 2023-01-31 or 2023-01-31T12:00Z`, start);
}
