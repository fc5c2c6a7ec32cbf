// Parses a condition, `KEY OP VALUE`, into plain data, and builds the function that tests a record against it.

import { Cursor, excerpt } from '../base';
import { type Key, KeyReader, type RecordReader, readKey, type ValueTest } from '../record';
import type { Scope } from '../simd';
import type { ConditionContext } from './operators/operator';
import { type Comparison, OPERATOR_NAMES, OPERATORS, operatorOf } from './operators/operators';

export interface Condition {
  /** The whole condition as the user typed it. The next three fields are its parts. */
  text: string;
  path: Key;
  operator: string;
  operand: string;
  comparison: Comparison;
  /** From --where-not. */
  negated: boolean;
}

export interface TestedCondition extends Condition {
  test: ValueTest;
  /** Whether the reader's open record has a value that passes `test`. It ignores `negated`. */
  isMet(): boolean;
}

/** Shapes of an operator and its value that are legal but probably a mistake, each with its warning. */
const LIKELY_MISTAKES: [RegExp, string][] = [
  [
    /^(?:==|!=|=(?!=))[=<>~]|^!?~=/,
    'the value begins with a symbol; the operators are = != < <= > >= ~ !~, and a space after one silences this',
  ],
  [/^(?:==?|!=|in)\s*'.*'\s*$/s, 'the single quotes are part of the value; write double quotes'],
  [/^in\s*[([].*[)\]]\s*$/s, 'the brackets are part of the values; write a,b,c without them'],
  [
    /^(?:==?|!=|in|!?~)[^"]* (?:and|or|&&|\|\|) [\w.@[\]-]+(?: ?[=!<>~]| in | exists$)/i,
    'all that follows the operator is one value; give each condition its own --where (all must hold) or --where-any (one must), or quote the value',
  ],
  [
    /^!?~\s*"(?=.*\\\\)(?:[^"\\]|\\["\\/fnrt])*"\s*$/s,
    'the regex is a JSON string, where \\\\ is one backslash; leave out the quotes to have it as typed',
  ],
];

export function parseCondition(text: string, negated: boolean, context: ConditionContext): Condition {
  const cursor = new Cursor(text.trimEnd(), 'condition');
  const path = readKey(cursor, true);
  cursor.take(/\s*/y);
  const [type, row] = Object.entries(OPERATORS).find(([, { syntax }]) => cursor.peek(syntax)) ?? [];
  const operator = row && cursor.take(row.syntax)?.[0];
  if (!operator)
    return cursor.fail(
      `expected one of ${OPERATOR_NAMES}; write it as in score>=10, or body~word for a text that has a word, and negate it with --where-not`,
    );
  const mistake = LIKELY_MISTAKES.find(([shape]) => shape.test(operator + text.slice(cursor.at)));
  if (mistake) context.warn(`in '${excerpt(text)}', ${mistake[1]}`);
  cursor.take(/\s*/y);
  const operand = cursor.text.slice(cursor.at);
  const comparison = { type, ...row.parse(cursor, operator, context) } as Comparison;
  if (!cursor.done)
    cursor.fail(
      'expected the end of the condition; give each condition its own --where, or --where-any if one is enough',
    );
  return { text: text.trim(), path, operator, operand, comparison, negated };
}

/** Returns the condition together with its test, which applies to whichever record `record` has open. */
export function withTest(condition: Condition, record: RecordReader, scope: Scope): TestedCondition {
  const { comparison, path } = condition;
  const plainTest = operatorOf(comparison).test(comparison, scope);
  // A table's cell may have two readings. Equality and order need either reading to pass, and `!=` needs both.
  const needsBoth = 'set' in comparison && comparison.opposite;
  const twoWayTest: ValueTest = (block, start, end) => {
    if (plainTest(block, start, end) !== needsBoth) return !needsBoth;
    const other = record.otherReading?.(block, start, end);
    return other ? plainTest(other, 0, other.length) : needsBoth;
  };
  const isEqualityOrOrder = 'set' in comparison || 'bound' in comparison;
  const test = record.otherReading && !path.derived && isEqualityOrOrder ? twoWayTest : plainTest;
  const keys = path.derived && new KeyReader(path, scope);
  const { steps } = path;
  return { ...condition, test, isMet: keys ? () => keys.some(record, test) : () => record.some(steps, test) };
}
