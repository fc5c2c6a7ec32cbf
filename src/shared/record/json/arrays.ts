// Lets a test look into arrays, however deeply they are nested in each other.

import type { ValueTest } from '../reader';
import { CLOSE_OBJECT, isArrayMark, OPEN_ARRAY, OPEN_OBJECT, QUOTE, skipScalar } from './tokens';

/** Returns a test that a value passes if it passes `test`, or is an array with an element that does. */
export function lookingIntoArrays(test: ValueTest): ValueTest {
  return (block, start, end) =>
    test(block, start, end) || (block[start] === OPEN_ARRAY && someElement(block, start, end, test));
}

/** Whether any element of a valid JSON array passes a test. An array among them stands for its own elements. */
export function someElement(block: Buffer, start: number, end: number, test: ValueTest): boolean {
  for (let at = start; at < end; ) {
    if (isArrayMark(block[at])) {
      at++;
      continue;
    }
    const from = at;
    at = block[at] === OPEN_OBJECT ? skipObject(block, at) : skipScalar(block, at);
    if (test(block, from, at)) return true;
  }
  return false;
}

function skipObject(block: Buffer, start: number): number {
  let at = start + 1;
  for (let depth = 1; depth > 0; at = block[at] === QUOTE ? skipScalar(block, at) : at + 1)
    depth += Number(block[at] === OPEN_OBJECT) - Number(block[at] === CLOSE_OBJECT);
  return at;
}
