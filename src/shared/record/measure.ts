// Places a JSON value among numbers and times, for the index. What it says holds under any --date-order.

import { isNumeric } from './decimal';
import { isPlaceholder, mayHaveDigit } from './interpreter';
import { isNonFinite, OPEN_ARRAY, QUOTE, startsContainer, valueText } from './json/tokens';
import { hasText } from './json/values';
import { mayBeDateInDigits, timeOf } from './time';

export interface Measure {
  /** As a number, the value lies between these. They are NaN if it is no plain number. */
  low: number;
  high: number;
  /** The first and the last millisecond of the value as a time, counted in UTC if it names no zone. Otherwise NaN. */
  first: number;
  last: number;
  hasExponent: boolean;
  /** Set if a comparison with a number, or with a time, must look at the value although these bounds leave it out. */
  isOtherThanNumber: boolean;
  isOtherThanTime: boolean;
  isArray: boolean;
}

/** Returns undefined for a value that every comparison rejects. */
export function measure(block: Buffer, start: number, end: number): Measure | undefined {
  const text = hasText(block, start) ? valueText(block, start, end) : '';
  const isNumber = isNumeric(text);
  const number = isNumber || isNonFinite(block, start) ? Number(text) : NaN;
  const isExact = !isNumber || /^-?\d{1,15}$/.test(text);
  const [low, high] = isExact ? [number, number] : [below(number), -below(-number)];

  // The index's kernel passes on only the extremes of each shape, and those must speak for all between. Numbers of one
  // length may be dates or epochs, and a padded number has the shape of any text.
  const isDoubtful = isNumber ? mayBeDateInDigits(text.search(/\D|$/)) : text !== text.trim() && isNumeric(text.trim());
  const time = isDoubtful ? undefined : timeOf(block, start, end, 'none');
  const hasMeaning = time !== undefined || mayHaveMeaning(block, start, end, text);
  if (!hasMeaning && Number.isNaN(low)) return undefined;
  return {
    low,
    high,
    first: time ? Math.floor(time.start) : NaN,
    last: time ? Math.ceil(Math.max(time.start, time.end - 1)) : NaN,
    hasExponent: isNumber && block[start] !== QUOTE && /e/i.test(text),
    isOtherThanNumber: hasMeaning && Number.isNaN(low),
    isOtherThanTime: hasMeaning && !time,
    isArray: block[start] === OPEN_ARRAY,
  };
}

/** It says no more than the kernel can tell of a whole shape. The kernel passes on every text that begins like a date. */
function mayHaveMeaning(block: Buffer, start: number, end: number, text: string): boolean {
  if (startsContainer(block[start])) return end - start > 2;
  return text.startsWith('0000') ? !isPlaceholder(text) : mayHaveDigit(block, start, end);
}

/** Less than every number that rounds to this double. */
function below(rounded: number): number {
  const finite = Math.min(rounded, Number.MAX_VALUE);
  return finite - Math.max(Math.abs(finite) * Number.EPSILON, Number.MIN_VALUE);
}
