// The tests behind <, <=, > and >=. The bound decides whether a field is read as a number or as a time.
import {
  compareNumbers,
  decodeString,
  isNonFinite,
  isNumeric,
  QUOTE,
  type Relation,
  smallInteger,
  startsNumber,
  timeOf,
  timeOfText,
  type ValueTest,
} from '../../record';

/** How a JSON value compares with a bound: negative, zero, positive, or NaN when the two do not compare. */
type Order = (block: Buffer, start: number, end: number) => number;

export function orderTest(relation: Relation, bound: string): ValueTest {
  const compare = orderAgainst(bound);
  const wanted = relation[0] === '<' ? -1 : 1;
  const inclusive = relation.length === 2;
  return (block, start, end) => {
    const order = compare(block, start, end);
    return order * wanted > 0 || (inclusive && order === 0);
  };
}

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
