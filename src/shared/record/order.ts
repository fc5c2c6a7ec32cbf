// The test behind <, <=, > and >=, which compares a JSON value with a number or a time.

import { compareNumbers } from './decimal';
import { type Interpreter, mayHaveDigit } from './interpreter';
import { decodeString, isNonFinite, QUOTE, startsNumber } from './json/tokens';
import { isBefore, type Period } from './period';
import type { ValueTest } from './reader';

export type Relation = '<' | '<=' | '>' | '>=';

/** What a value is compared with. A bound such as 2023 is both a number and a time, and each value decides which. */
export interface Bound {
  number?: string;
  period?: Period;
}

const MINUS = 0x2d;

const STRADDLES =
  "lies on both sides of the condition's time; write that as a whole day, week, month or year, as the value is";

export function orderTest(relation: Relation, { number, period }: Bound, interpreter: Interpreter): ValueTest {
  const byTime = period && timeTest(periodOrderTest(relation, period), interpreter);
  if (number === undefined) return byTime as ValueTest;

  const rounded = Number(number);
  const wanted = relation[0] === '<' ? -1 : 1;
  const isInclusive = relation.length === 2;
  /** Compares as doubles first. Rounding to doubles never reverses an order, so only a tie needs the exact digits. */
  const passes = (text: string): boolean => {
    const order = Number(text) - rounded || compareNumbers(text, number);
    return order * wanted > 0 || (isInclusive && order === 0);
  };
  return (block, start, end) => {
    const order = interpreter.plainNumber(block, start, end) - rounded;
    if (order) return order * wanted > 0;
    if (isNonFinite(block, start)) return Number(block.toString('latin1', start, end)) * wanted > 0;
    if (startsNumber(block[start])) return passes(block.toString('latin1', start, end));
    const isQuoted = block[start] === QUOTE;
    if (isQuoted && !mayHaveDigit(block, start, end)) return false;
    const isIsoDate = isQuoted && end - start > 10 && block[start + 5] === MINUS && block[start + 8] === MINUS;
    if (isIsoDate && byTime && interpreter.timeOf(block, start, end)) return byTime(block, start, end);
    const readings = isQuoted ? interpreter.readingsOfNumber(decodeString(block, start, end)) : [];
    if (readings.length === 1) return passes(readings[0]);
    if (byTime && readings.length === 0) {
      if (interpreter.timeOf(block, start, end)) return byTime(block, start, end);
      interpreter.refuseAsTime(block, start, end, true);
    }
    return interpreter.refuseAsNumber(block, start, end);
  };
}

/** Says whether all of a period passes or all of it fails. It gives undefined if the period lies on both sides. */
export type PeriodTest = (time: Period) => boolean | undefined;

/** `<` and `>=` divide time where the bound starts, and the other two where it ends. */
export function dividingTime(relation: Relation, bound: Period): number {
  return relation === '<' || relation === '>=' ? bound.start : bound.end;
}

function periodOrderTest(relation: Relation, bound: Period): PeriodTest {
  const divide = dividingTime(relation, bound);
  const isBoundEarly = relation === '>' || relation === '<=';
  const wantsEarly = relation[0] === '<';
  return (time) => {
    const isLate = isBoundEarly ? isBefore(bound, time) : time.start >= divide;
    if (isLate) return !wantsEarly;
    return time.end <= divide ? wantsEarly : undefined;
  };
}

/** Applies a test to a value's time. With `onlyLikeTime`, text that is nothing like a time fails it and is not unread. */
export function timeTest(test: PeriodTest, interpreter: Interpreter, onlyLikeTime = false): ValueTest {
  return (block, start, end) => {
    const time = interpreter.timeOf(block, start, end);
    if (!time) return interpreter.refuseAsTime(block, start, end, onlyLikeTime);
    return test(time) ?? interpreter.refuse(block, start, end, STRADDLES);
  };
}
