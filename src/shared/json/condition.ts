// Reads `PATH OP VALUE` into plain data.

import { Cursor } from '../cursor';
import type { Patterns } from '../pattern/matcher';
import { excerpt } from '../wording';
import { isBound, type Relation } from './order';
import { type Path, readPath, readQuoted } from './path';
import { buildValueSet, type Listed, toValue, type Value, type ValueSet } from './value-set';

export type Comparison =
  | { type: 'exists' }
  | { type: 'order'; relation: Relation; bound: string }
  /** `few` repeats a short list, for the filter. */
  | { type: 'equals'; opposite: boolean; set: ValueSet; few?: Value[] }
  | { type: 'matches'; opposite: boolean; patterns: Patterns };

export interface Condition {
  /** As the user typed it, whole and in its three parts. */
  text: string;
  path: Path;
  operator: string;
  operand: string;
  comparison: Comparison;
  /** From --where-not. */
  negated: boolean;
}

export interface ConditionContext {
  fold: boolean;
  readList(file: string): string[];
  warn(message: string): void;
}

const FEW_VALUES = 64;
const TEXT_ESCAPES: Record<string, string> = { t: '\t', r: '\r', n: '\n', '\\': '\\' };

/** Operators with values that are legal, and more likely meant as something else. */
const SLIPS: [RegExp, string][] = [
  [
    /^(?:==|!=|=(?!=))[=<>~]|^!?~=/,
    'the value begins with a symbol; the operators are = != < <= > >= ~ !~, and a space after one silences this',
  ],
  [/^(?:==?|!=|in)\s*'.*'\s*$/s, 'the single quotes are part of the value; write double quotes'],
  [/^in\s*[([].*[)\]]\s*$/s, 'the brackets are part of the values; write a,b,c without them'],
  [
    /^(?:==?|!=|in)[^"]* (?:and|or|&&|\|\|) [\w.@[\]-]+(?: ?[=!<>~]| in | exists$)/i,
    'all that follows the operator is one value; give each condition its own --where (all must hold) or --where-any (one must), or quote the value',
  ],
  [
    /^!?~\s*"(?=.*\\\\)(?:[^"\\]|\\["\\/fnrt])*"\s*$/s,
    'the regex is a JSON string, where \\\\ is one backslash; leave out the quotes to have it as typed',
  ],
];

export function parseCondition(text: string, negated: boolean, context: ConditionContext): Condition {
  const cursor = new Cursor(text.trimEnd(), 'condition');
  const path = readPath(cursor);
  cursor.take(/\s*/y);
  const operator = cursor.take(/==?|![=~]|[<>]=?|~|in(?=\s|@|$)|exists\b/y)?.[0];
  if (!operator) return cursor.fail('expected one of = != < <= > >= ~ !~ in exists; write it as in score>=10');
  const slip = SLIPS.find(([shape]) => shape.test(operator + text.slice(cursor.at)));
  if (slip) context.warn(`in '${excerpt(text)}', ${slip[1]}`);
  cursor.take(/\s*/y);
  const operand = cursor.text.slice(cursor.at);
  const comparison = readComparison(cursor, operator, context);
  if (!cursor.done)
    cursor.fail(
      'expected the end of the condition; give each condition its own --where, or --where-any if one is enough',
    );
  return { text: text.trim(), path, operator, operand, comparison, negated };
}

function readComparison(cursor: Cursor, operator: string, context: ConditionContext): Comparison {
  const { fold } = context;
  const opposite = operator[0] === '!';
  const equals = (values: Listed[]): Comparison => ({
    type: 'equals',
    opposite,
    set: buildValueSet(values, fold),
    few: values.length <= FEW_VALUES ? values.map(toValue) : undefined,
  });
  if (operator === 'exists') return { type: 'exists' };
  if (operator.endsWith('~')) {
    return {
      type: 'matches',
      opposite,
      patterns: { sources: [readRegex(cursor)], fixed: false, fold, extent: 'anywhere' },
    };
  }
  if (operator === 'in') return equals(readValues(cursor, context));
  const start = cursor.at;
  const value = readValue(cursor, /.*/sy);
  if (!/[<>]/.test(operator)) return equals([value]);
  if (!isBound(value.text))
    cursor.fail(
      `${operator} needs a number or an ISO date; write it as 10, 2023-01, 2023-01-31 or 2023-01-31T12:00Z`,
      start,
    );
  return { type: 'order', relation: operator as Relation, bound: value.text };
}

function readValues(cursor: Cursor, { readList, warn }: ConditionContext): Listed[] {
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

function readValue(cursor: Cursor, bare: RegExp): Value {
  const quoted = readQuoted(cursor);
  return { text: quoted ?? (cursor.take(bare)?.[0] ?? '').trimEnd(), quoted: quoted !== undefined };
}

/** Quotes around a regex are dropped. JSON's escapes are undone only if they are all it has: \b and \d stay as typed. */
function readRegex(cursor: Cursor): string {
  const token = cursor.take(/.*/sy)?.[0] as string;
  if (!/^"(?:[^"\\]|\\.)*"$/s.test(token)) return token;
  return /^"(?:[^"\\\p{Cc}]|\\["\\/fnrt])*"$/u.test(token) ? JSON.parse(token) : token.slice(1, -1);
}
