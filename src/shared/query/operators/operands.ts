// Parses what follows an operator: a value, a list of values, a regex, or the bound of an order.

import { type Cursor, excerpt } from '../../base';
import { isNumeric, timeOfText } from '../../record';
import type { ConditionContext } from './operator';
import type { ListedValue, Value } from './value-set';

const TEXT_ESCAPES: Record<string, string> = { t: '\t', r: '\r', n: '\n', '\\': '\\' };
/** No number or date holds a second condition, so a bound ends where one begins. */
const BEFORE_NEXT_CONDITION = /.*?(?= (?:and|or) |&&|\|\||[,;] ?[\w.]+ ?[=!<>~]|$)/isy;

export function readValues(cursor: Cursor, { readList, warn }: ConditionContext): ListedValue[] {
  const fromFile = cursor.eat('@');
  if (cursor.done) cursor.fail('expected values; write a,b,c or @FILE');
  if (fromFile) {
    const file = cursor.take(/.*/sy)?.[0] as string;
    const lines = readList(file);
    const padded = lines.find((line) => line.startsWith(' ') || line.endsWith(' '));
    if (padded) warn(`${file}: spaces around a value are part of it, as in '${excerpt(padded)}'`);
    const unescaped = (line: string): string =>
      line.replace(/\\([trn\\])/g, (_, letter: string) => TEXT_ESCAPES[letter]);
    return lines.map((line) => (line.includes('\\') ? unescaped(line) : line));
  }
  const values: Value[] = [];
  do values.push(readValue(cursor, /[^,]*/y));
  while (cursor.take(/\s*,\s*/y));
  return values;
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

export function readBound(cursor: Cursor, relation: string): string {
  const start = cursor.at;
  const { text } = readValue(cursor, BEFORE_NEXT_CONDITION);
  if (isNumeric(text) || !Number.isNaN(timeOfText(text))) return text;
  return cursor.fail(
    `${relation} needs a number or an ISO date; write it as 10, 2023-01, 2023-01-31 or 2023-01-31T12:00Z`,
    start,
  );
}
