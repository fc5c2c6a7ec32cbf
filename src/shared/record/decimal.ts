// Reads and compares numbers as exact decimals, since a double cannot tell 1234567890123456789 from its neighbours.
import { decodeString, isDigit, isNonFinite, KEYWORDS, QUOTE, startsNumber } from './json/tokens';

/** The value is sign * 0.digits * 10^exponent. The digits neither begin nor end with 0. */
interface Decimal {
  sign: number;
  digits: string;
  exponent: number;
}

/** A whole number of up to this many digits is its own canonical text. */
const MAX_PLAIN_DIGITS = 40;

export function isJsonNumber(text: string): boolean {
  return /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/.test(text);
}

/** Whether text is a decimal number. Unlike JSON, this allows a plus sign, leading zeros and a bare decimal point. */
export function isNumeric(text: string): boolean {
  return /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/.test(text);
}

/** Returns a text that is the same for all spellings of a number: 100, 100.0 and 1e2 all give "100". */
export function canonicalNumber(text: string): string {
  const { sign, digits, exponent } = parseDecimal(text);
  if (sign === 0) return '0';
  const isPlain = exponent >= digits.length && exponent <= MAX_PLAIN_DIGITS;
  return `${sign < 0 ? '-' : ''}${isPlain ? digits.padEnd(exponent, '0') : `0.${digits}e${exponent}`}`;
}

/** Returns the text that all spellings of a JSON number or keyword share, or undefined if the text spells neither. */
export function canonicalScalar(text: string): string | undefined {
  // A long list of names is mostly decided by their first letters.
  if (!'-0123456789tfnNI'.includes(text[0])) return undefined;
  if (!isJsonNumber(text)) return KEYWORDS.includes(text) ? text : undefined;
  return text.length <= MAX_PLAIN_DIGITS && /^[1-9]\d*$/.test(text) ? text : canonicalNumber(text);
}

/** A quick check that a JSON number or keyword is written as `canonicalScalar` would write it. It may miss some. */
export function isCanonicalScalar(block: Buffer, start: number, end: number): boolean {
  let at = start;
  while (at < end && isDigit(block[at])) at++;
  return at === end ? end - start <= MAX_PLAIN_DIGITS : !startsNumber(block[start]) || isNonFinite(block, start);
}

/** Returns the text by which `=` knows a JSON string, number or keyword, however that is spelled. */
export function scalarText(block: Buffer, start: number, end: number): string {
  if (block[start] === QUOTE) return decodeString(block, start, end);
  const text = block.toString('latin1', start, end);
  return isCanonicalScalar(block, start, end) ? text : canonicalNumber(text);
}

/** Returns a negative number if `a` is below `b`, zero if the two are equal, and a positive number otherwise. */
export function compareNumbers(a: string, b: string): number {
  const x = parseDecimal(a);
  const y = parseDecimal(b);
  if (x.sign !== y.sign) return x.sign - y.sign;
  return x.sign * (x.exponent - y.exponent || Number(x.digits > y.digits) - Number(x.digits < y.digits));
}

/**
 * Reads up to 15 digits with any minus and point, without making a string. Both the digits and the power of ten are exact
 * as doubles, so the result is the nearest double. Any other text gives NaN.
 */
export function shortDecimal(block: Buffer, start: number, end: number): number {
  const first = block[start] === 0x2d ? start + 1 : start;
  if (!isDigit(block[first]) || first >= end || end - first > 15) return NaN;
  let value = 0;
  let scale = 0;
  for (let at = first; at < end; at++) {
    if (isDigit(block[at])) {
      value = value * 10 + block[at] - 0x30;
      scale *= 10;
    } else if (block[at] === 0x2e && scale === 0) scale = 1;
    else return NaN;
  }
  return (first > start ? -value : value) / (scale || 1);
}

export function parseDecimal(text: string): Decimal {
  const [mantissa, power = '0'] = text.replace(/^[-+]/, '').split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  if (first < 0) return { sign: 0, digits: '', exponent: 0 };
  let end = all.length;
  while (all[end - 1] === '0') end--;
  return {
    sign: text[0] === '-' ? -1 : 1,
    digits: all.slice(first, end),
    exponent: whole.length - first + Number(power),
  };
}
