// Parses a condition, `KEY OP VALUE`, into plain data, and builds the function that tests a record against it.

import { Cursor, excerpt } from '../base';
import { isBeyondAscii } from '../pattern';
import {
  type Key,
  KeyReader,
  lookingIntoArrays,
  type Note,
  type RecordReader,
  readKey,
  timeUnitOf,
  type ValueTest,
} from '../record';
import type { Scope } from '../simd';
import { refuseMistake } from './mistakes';
import type { ConditionContext, PassingRanges } from './operators/operator';
import { type Comparison, OPERATOR_NAMES, OPERATORS, operatorOf } from './operators/operators';

export interface Condition {
  /** The whole condition as the user typed it. The next two fields are parts of it. */
  text: string;
  path: Key;
  operator: string;
  comparison: Comparison;
  /** Whether the comparison must fail: under --where-not, or after `!=` or `!~`, but not with both. */
  negated: boolean;
  /** Whether it, or its list, has text that another encoding would spell differently. */
  beyondAscii: boolean;
}

/** Whether a record meets a condition or, if that cannot be told, the value that could not be read. */
export type Verdict = boolean | Note;

/** Holds if one of a key's values passes the test or, if it is negated, if none does. */
export interface Check {
  path: Key;
  test: ValueTest;
  passingRanges?: PassingRanges;
  /** Whether a missing value is tested as null. Otherwise it fails. */
  hasNull: boolean;
  negated: boolean;
  /** Makes the check of the record that the reader has open. */
  judge(): Verdict;
}

export interface TestedCondition extends Condition, Check {
  /** If the condition `needsValue`, every record that it does not reject has a value that passes this test. */
  mayPass: ValueTest;
}

const QUOTED_REGEX = /"(?=.*\\\\)(?:[^"\\]|\\["\\/fnrt])*"$/sy;

export function parseCondition(text: string, isWhereNot: boolean, context: ConditionContext): Condition {
  const cursor = new Cursor(text.trimEnd(), 'condition');
  const path = readKey(cursor, true);
  refuseMistake(path.text, cursor.text.slice(cursor.at), isWhereNot);
  cursor.take(/\s*/y);
  const [type, row] = Object.entries(OPERATORS).find(([, { syntax }]) => cursor.peek(syntax)) ?? [];
  const operator = row && cursor.take(row.syntax)?.[0];
  if (!operator)
    return cursor.fail(
      `expected one of ${OPERATOR_NAMES}; write it as in score>=10, or body~word for a text that has a word, and negate it with --where-not`,
    );
  cursor.take(/\s*/y);
  if (type === 'matches' && cursor.peek(QUOTED_REGEX))
    context.warn(
      `in '${excerpt(text)}', the regex is a JSON string, where \\\\ is one backslash; leave out the quotes to have it as typed`,
    );
  let beyondAscii = isBeyondAscii(cursor.text.slice(cursor.at));
  const readList = (file: string): string[] => {
    const lines = context.readList(file);
    beyondAscii = lines.some(isBeyondAscii);
    return lines;
  };
  const comparison = { type, ...row.parse(cursor, { ...context, readList }, operator, path) } as Comparison;
  if (!cursor.done)
    cursor.fail(
      'expected the end of the condition; give each condition its own --where, or --where-any if one is enough',
    );
  const negated = isWhereNot !== operator.startsWith('!');
  return { text: text.trim(), path, operator, comparison, negated, beyondAscii };
}

/** Whether a record that lacks the key fails the condition. Only then can a prefilter look for the key or its value. */
export function needsValue({ comparison, negated }: Condition): boolean {
  return negated === hasNull(comparison);
}

/** Whether the condition may read a value as a time. */
export function readsTimes({ path, comparison }: Condition): boolean {
  if (timeUnitOf(path)) return true;
  return 'bound' in comparison ? !!comparison.bound.period : 'periods' in comparison && comparison.periods.length > 0;
}

/** Returns the condition together with its test, which applies to whichever record `record` has open. */
export function withTest(condition: Condition, record: RecordReader, scope: Scope): TestedCondition {
  const { comparison, path, negated } = condition;
  const { interpreter } = record;
  const ownTest = operatorOf(comparison).test(comparison, record, scope);
  const plainTest = condition.beyondAscii ? interpreter.mindingEncoding(ownTest) : ownTest;
  const test = lookingIntoArrays(plainTest);
  const keys = new KeyReader(path, scope);
  const { steps } = path;
  let isMet = (): boolean => record.some(steps, test);
  if (hasNull(comparison)) isMet = () => keys.someOrNull(record, test);
  else if (path.derived) isMet = () => keys.some(record, test);
  return {
    ...condition,
    test,
    passingRanges: operatorOf(comparison).passingRanges?.(comparison),
    hasNull: hasNull(comparison),
    judge() {
      const passes = isMet();
      const unread = interpreter.takeUnread(path.text);
      return passes || !unread ? passes !== negated : unread;
    },
    mayPass(block, start, end) {
      const passes = plainTest(block, start, end);
      return interpreter.takeUnread() !== undefined || passes !== negated;
    },
  };
}

function hasNull(comparison: Comparison): boolean {
  return 'hasNull' in comparison && comparison.hasNull;
}
