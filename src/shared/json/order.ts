// The tests behind <, <=, > and >=.
import { compareNumbers, isNumeric, smallInteger, timesThousand } from './decimal';
import type { ValueTest } from './record';
import { decodeString, QUOTE, startsNumber } from './tokens';

export type Relation = '<' | '<=' | '>' | '>=';

/** An epoch number counts milliseconds from here on, and seconds below. */
const FIRST_MILLISECONDS = 1e11;
const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?(?:Z|UTC|([-+])(\d\d)(?::?(\d\d))?))?)?$/i;

/** How a field compares with a bound: negative, zero, positive, or NaN when the two do not compare. */
interface Scale {
  /** For a whole number. Zero may mean "too close to tell". */
  integer(value: number): number;
  text(value: string): number;
}

export function isBound(text: string): boolean {
  return isNumeric(text) || !Number.isNaN(parseInstant(text));
}

export function orderTest(relation: Relation, bound: string): ValueTest {
  const scale = isNumeric(bound) ? numberScale(bound) : timeScale(parseInstant(bound));
  const wanted = relation[0] === '<' ? -1 : 1;
  const inclusive = relation.length === 2;
  return (block, start, end) => {
    const quoted = block[start] === QUOTE;
    if (!quoted && !startsNumber(block[start])) return false;
    const order =
      scale.integer(quoted ? smallInteger(block, start + 1, end - 1) : smallInteger(block, start, end)) ||
      scale.text(quoted ? decodeString(block, start, end) : block.toString('latin1', start, end));
    return order * wanted > 0 || (inclusive && order === 0);
  };
}

/** Rounding to doubles never reverses an order, so only a tie needs the exact digits. */
function numberScale(bound: string): Scale {
  const rounded = Number(bound);
  return {
    integer: (value) => value - rounded,
    text: (value) => (isNumeric(value) ? Number(value) - rounded || compareNumbers(value, bound) : NaN),
  };
}

function timeScale(bound: number): Scale {
  const epoch = (value: string): number => (Number(value) < FIRST_MILLISECONDS ? timesThousand(value) : Number(value));
  return {
    integer: (value) => (value < FIRST_MILLISECONDS ? value * 1000 : value) - bound,
    text: (value) => (isNumeric(value) ? epoch(value) : parseInstant(value)) - bound,
  };
}

/** Milliseconds since 1970 for an ISO date or time, or NaN. */
function parseInstant(text: string): number {
  const match = ISO.exec(text);
  if (!match) return NaN;
  const [year, month, day, hour, minute, second, , , zoneHour, zoneMinute] = match
    .slice(1)
    .map((part) => Number(part ?? 0));
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hour > 23 || minute > 59 || second > 60 || zoneHour > 23 || zoneMinute > 59)
    return NaN;
  const zone = (match[8] === '-' ? -1 : 1) * (zoneHour * 60 + zoneMinute);
  return date.getTime() + ((hour * 60 + minute - zone) * 60 + second) * 1000 + Number(`0.${match[7] ?? 0}e3`);
}
