// Reads a JSON value as a time: an epoch number, quoted or not, text that has only one meaning, or MongoDB's $date.
// The result is milliseconds since 1970 in UTC. It is plain arithmetic on the characters, so no zone, locale or
// version of Node can change it. Epochs and the usual ISO form are read from the bytes, and the rest from a string.

import { isNumeric, parseDecimal } from './decimal';
import { BACKSLASH, decodeString, isDigit, isSpace, OPEN_OBJECT, QUOTE, skipSpace, startsNumber } from './json/tokens';
import { partsOfTime, type TimeParts } from './time-spellings';

/** Stored beside anything that is computed from times. Raise it whenever `timeOf` answers differently for any value. */
export const TIME_RULES = 2;

/** No longer text is a time. */
const MAX_CHARACTERS = 100;
/** No longer object is a time. assembly/extremes.ts has the same number. */
const MAX_MONGO_BYTES = 200;
const DAY = 86_400_000;
/** The years 0000 to 9999. An epoch outside them is no time. */
const EARLIEST = -719_528 * DAY;
const TOO_LATE = 2_932_897 * DAY;
const [PLUS, MINUS, DOT, COLON, SPACE, T, Z, DOLLAR] = Buffer.from('+-.: TZ$');

/** The time of the valid JSON value between two offsets, or NaN if it is none. */
export function timeOf(block: Buffer, start: number, end: number): number {
  if (block[start] === OPEN_OBJECT) return timeOfMongoObject(block, start, end);
  if (isInMongoDate(block, start)) {
    const text = block[start] === QUOTE ? decodeString(block, start, end) : block.toString('latin1', start, end);
    return timeOfMongoValue(text);
  }
  if (block[start] !== QUOTE) {
    if (!startsNumber(block[start])) return NaN;
    const time = readPlainEpoch(block, start, end);
    return Number.isNaN(time) ? readAnyEpoch(block.toString('latin1', start, end)) : time;
  }
  if (end - start <= MAX_CHARACTERS) {
    const time =
      block[start + 5] === MINUS ? readUsualIso(block, start + 1, end - 1) : readPlainEpoch(block, start + 1, end - 1);
    if (!Number.isNaN(time)) return time;
  }
  return mayBeTime(block, start, end) ? timeOfText(decodeString(block, start, end)) : NaN;
}

/**
 * False only for a JSON string, given with its quotes, that is no time. A time is short, even if each character is a
 * six-byte escape. It is an epoch, which begins with a digit, a sign, a point or an escape; or it has a year, which
 * is four digits in a row whether they are escaped (\u0032) or not.
 */
export function mayBeTime(block: Buffer, start: number, end: number): boolean {
  if (end - start > 6 * MAX_CHARACTERS + 2) return false;
  const first = block[start + 1];
  if (startsNumber(first) || first === PLUS || first === DOT || first === BACKSLASH) return true;
  for (let at = start + 1, digits = 0; at < end; at++) {
    digits = isDigit(block[at]) ? digits + 1 : 0;
    if (digits === 4) return true;
  }
  return false;
}

/** The same as `timeOf` for a decoded string. */
export function timeOfText(text: string): number {
  if (text.length > MAX_CHARACTERS) return NaN;
  if (isNumeric(text)) return readAnyEpoch(text);
  const dotNet = /^\/Date\((-?\d+)(?:[-+]\d{4})?\)\/$/.exec(text);
  if (dotNet) return nanIfOutOfRange(Number(dotNet[1]));
  const parts = partsOfTime(text);
  return parts ? timeOfParts(parts) : NaN;
}

/** An object with nothing but `$date`, which holds text, a number or `{"$numberLong": "…"}`. */
function timeOfMongoObject(block: Buffer, start: number, end: number): number {
  const first = block[skipSpace(block, start + 1) + 1];
  if (end - start > MAX_MONGO_BYTES || (first !== DOLLAR && first !== BACKSLASH)) return NaN;
  try {
    const value = JSON.parse(block.toString('utf8', start, end));
    const { $date, ...others } = isInMongoDate(block, start) ? { $date: value } : value;
    return Object.keys(others).length > 0 ? NaN : timeOfMongoValue($date?.$numberLong ?? $date);
  } catch {
    // It holds NaN or Infinity.
    return NaN;
  }
}

/** Whether a value is that of `$date`, or of the `$numberLong` in one, for a path that leads inside the object. */
function isInMongoDate(block: Buffer, start: number): boolean {
  let quote = start - 1;
  while (isSpace(block[quote]) || block[quote] === COLON) quote--;
  if (block[quote] !== QUOTE || (block[quote - 5] !== DOLLAR && block[quote - 11] !== DOLLAR)) return false;
  return /"\$date"\s*:\s*(?:\{\s*"\$numberLong"\s*:\s*)?$/.test(
    block.toString('latin1', Math.max(0, start - 60), start),
  );
}

/** A number there is always milliseconds, however small it is. */
function timeOfMongoValue(value: unknown): number {
  if (typeof value !== 'string' && typeof value !== 'number') return NaN;
  return isNumeric(String(value)) ? nanIfOutOfRange(Number(value)) : timeOfText(String(value));
}

function timeOfParts({ year, month, day, hour, minute, second, fraction, zone }: TimeParts): number {
  if (!isValidClock(hour, minute, second)) return NaN;
  const whole = startOfDay(year, month, day) + clockToMs(hour, minute - zone, second);
  // A leap second belongs to the minute that it ends, and counts as that minute's last millisecond.
  return second === 60 ? whole - 1 : addDigits(whole, Buffer.from(fraction), 0, fraction.length, 3);
}

/** An epoch with no exponent and no leading zero, or NaN. */
function readPlainEpoch(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  const point = digitsEnd(bytes, first);
  const last = bytes[point] === DOT ? digitsEnd(bytes, point + 1) : point;
  if (last !== end || point === first || bytes[first] === 0x30) return NaN;
  const size = addDigits(0, bytes, first, end, millisecondDigits(point - first));
  return nanIfOutOfRange(first > start ? -size : size);
}

function readAnyEpoch(text: string): number {
  if (!isNumeric(text)) return NaN;
  const { sign, digits, exponent } = parseDecimal(text);
  if (exponent > 30) return NaN;
  const padded = '0'.repeat(Math.min(30, Math.max(0, -exponent))) + digits;
  const wholeDigits = millisecondDigits(Math.max(0, exponent));
  return nanIfOutOfRange(sign * addDigits(0, Buffer.from(padded), 0, padded.length, wholeDigits));
}

/** How many digits an epoch has as milliseconds. It counts seconds, then from 1e11 ms, from 1e14 µs and from 1e17 ns. */
function millisecondDigits(digits: number): number {
  return digits + (digits <= 11 ? 3 : digits <= 14 ? 0 : digits <= 17 ? -3 : -6);
}

function nanIfOutOfRange(time: number): number {
  return time >= EARLIEST && time < TOO_LATE ? time : NaN;
}

/** 2024-06-01, or 2024-06-01T10:00:00 with any fraction and then nothing, Z, +02:00 or +0200. Otherwise, and for a leap second, NaN. */
function readUsualIso(bytes: Buffer, start: number, end: number): number {
  if (end - start < 10 || bytes[start + 7] !== MINUS) return NaN;
  const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
  const date = startOfDay(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8));
  if (end - start === 10) return date;
  if (end - start < 19 || (bytes[start + 10] !== T && bytes[start + 10] !== SPACE)) return NaN;
  const hour = twoDigits(bytes, start + 11);
  const minute = twoDigits(bytes, start + 14);
  const second = twoDigits(bytes, start + 17);
  if (bytes[start + 13] !== COLON || bytes[start + 16] !== COLON || !isValidClock(hour, minute, second + 1)) return NaN;
  const fraction = start + 19;
  const zone = bytes[fraction] === DOT && isDigit(bytes[fraction + 1]) ? digitsEnd(bytes, fraction + 1) : fraction;
  return addDigits(date + clockToMs(hour, minute - readIsoZone(bytes, zone, end), second), bytes, fraction, zone, 3);
}

/** Minutes ahead of UTC, or NaN. */
function readIsoZone(bytes: Buffer, start: number, end: number): number {
  if (start === end || (start + 1 === end && bytes[start] === Z)) return 0;
  if (end - start !== (bytes[start + 3] === COLON ? 6 : 5)) return NaN;
  const hours = twoDigits(bytes, start + 1);
  const minutes = twoDigits(bytes, end - 2);
  const sign = bytes[start] === PLUS ? 1 : bytes[start] === MINUS ? -1 : NaN;
  return isValidClock(hours, minutes, 0) ? sign * (hours * 60 + minutes) : NaN;
}

/**
 * Adds digits to a whole number of milliseconds: the first `wholeDigits` of them are milliseconds, and the others a
 * fraction of one. A point among them is passed over. The fraction is never rounded to 0 or 1, since the last
 * nanosecond of a day belongs to that day.
 */
function addDigits(base: number, bytes: Buffer, start: number, end: number, wholeDigits: number): number {
  let whole = 0;
  let left = wholeDigits;
  let fraction = 0;
  let scale = 1;
  for (let at = start; at < end; at++) {
    if (bytes[at] === DOT) continue;
    if (left-- > 0) whole = whole * 10 + bytes[at] - 0x30;
    else if (scale < 1e15) {
      fraction = fraction * 10 + bytes[at] - 0x30;
      scale *= 10;
    }
  }
  while (left-- > 0) whole *= 10;
  whole += base;
  if (fraction === 0) return whole;
  const margin = Math.abs(whole) * Number.EPSILON;
  return whole + Math.min(Math.max(fraction / scale, margin), 1 - margin);
}

/** The start of a day in the Gregorian calendar, or NaN if there is no such day. */
function startOfDay(year: number, month: number, day: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 ? (isLeap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= length)) return NaN;
  // Years that begin in March have their leap day last, and 153 days in every five months.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return (years * 365 + leapDays + dayOfYear - 719_468) * DAY;
}

function clockToMs(hour: number, minute: number, second: number): number {
  return ((hour * 60 + minute) * 60 + second) * 1000;
}

function isValidClock(hour: number, minute: number, second: number): boolean {
  return hour <= 23 && minute <= 59 && second <= 60;
}

/** Two digits as a number, or NaN. */
function twoDigits(bytes: Buffer, at: number): number {
  return isDigit(bytes[at]) && isDigit(bytes[at + 1]) ? (bytes[at] - 0x30) * 10 + bytes[at + 1] - 0x30 : NaN;
}

function digitsEnd(bytes: Buffer, start: number): number {
  let at = start;
  while (isDigit(bytes[at])) at++;
  return at;
}
