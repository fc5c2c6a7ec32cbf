// Places a JSON value among numbers and times: against a bound, for a query, or by itself, for the index.

import { compareNumbers, isNumeric, smallInteger } from './decimal';
import { BACKSLASH, decodeString, isNonFinite, QUOTE, startsNumber } from './json/tokens';
import { timeOf, timeOfText } from './time';

export type Relation = '<' | '<=' | '>' | '>=';

/** How a JSON value compares with a bound: negative, zero, positive, or NaN when the two do not compare. */
type Order = (block: Buffer, start: number, end: number) => number;

/** A value as a number, which lies between `low` and `high`, and as a time. Each is NaN if the value is not one. */
const value = { low: NaN, high: NaN, time: NaN, hasExponent: false };
const [PLUS, DOT] = Buffer.from('+.');

type Measure = typeof value;

/** The bound decides whether a value is read as a number or as a time. */
export function orderAgainst(bound: string): Order {
  if (isNumeric(bound)) return numberOrder(bound);
  const time = timeOfText(bound);
  return (block, start, end) => timeOf(block, start, end) - time;
}

/** Compares as doubles first. Rounding to doubles never reverses an order, so only a tie needs the exact digits. */
function numberOrder(bound: string): Order {
  const rounded = Number(bound);
  return (block, start, end) => {
    const quoted = block[start] === QUOTE;
    const order = (quoted ? smallInteger(block, start + 1, end - 1) : smallInteger(block, start, end)) - rounded;
    if (order) return order;
    if (isNonFinite(block, start)) return Number(block.toString('latin1', start, end));
    if (!quoted && !startsNumber(block[start])) return NaN;
    const text = quoted ? decodeString(block, start, end) : block.toString('latin1', start, end);
    return isNumeric(text) ? Number(text) - rounded || compareNumbers(text, bound) : NaN;
  };
}

/** Measures a JSON value, or returns undefined if it is no number or time. The next call overwrites the result. */
export function measure(block: Buffer, start: number, end: number): Measure | undefined {
  const quoted = block[start] === QUOTE;
  const first = block[quoted ? start + 1 : start];
  value.time = timeOf(block, start, end);
  value.low = value.high = quoted ? smallInteger(block, start + 1, end - 1) : smallInteger(block, start, end);
  value.hasExponent = false;
  if (isNonFinite(block, start)) value.low = value.high = Number(block.toString('latin1', start, end));
  else if (Number.isNaN(value.low) && (startsNumber(first) || first === PLUS || first === DOT || first === BACKSLASH)) {
    const text = quoted ? decodeString(block, start, end) : block.toString('latin1', start, end);
    const rounded = isNumeric(text) ? Number(text) : NaN;
    value.low = below(rounded);
    value.high = -below(-rounded);
    value.hasExponent = !quoted && /e/i.test(text);
  }
  return Number.isNaN(value.low) && Number.isNaN(value.time) ? undefined : value;
}

/** Less than every number that rounds to this double. */
function below(rounded: number): number {
  const finite = Math.min(rounded, Number.MAX_VALUE);
  return finite - Math.max(Math.abs(finite) * Number.EPSILON, Number.MIN_VALUE);
}
