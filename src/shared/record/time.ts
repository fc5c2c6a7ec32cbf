// Reads a JSON value as a time: an epoch number (quoted or not), a date with only one meaning, or MongoDB's $date.
// The result is milliseconds since 1970 in UTC, computed by plain arithmetic, so no zone, locale or version of Node can
// change it. Epochs and the usual ISO form are read straight from the bytes. Other spellings are decoded to a string.

import { isNumeric, parseDecimal } from './decimal';
import { BACKSLASH, decodeString, isDigit, isSpace, OPEN_OBJECT, QUOTE, skipSpace, startsNumber } from './json/tokens';
import { partsOfTime, type TimeParts } from './time-spellings';

/** The version of these rules, stored with data derived from times. Raise it when any result of `timeOf` changes. */
export const TIME_RULES = 2;

/** A text with more characters than this is never a time. */
const MAX_CHARACTERS = 100;
/** An object with more bytes than this is never a time. assembly/extremes.ts has the same number. */
const MAX_MONGO_BYTES = 200;
const DAY = 86_400_000;
/** The bounds of the years 0000 to 9999. An epoch outside these years is not a time. */
const EARLIEST = -719_528 * DAY;
const TOO_LATE = 2_932_897 * DAY;
const [PLUS, MINUS, DOT, COLON, SPACE, T, Z, DOLLAR] = Buffer.from('+-.: TZ$');

/** Returns the time of the valid JSON value between two offsets, or NaN if the value is not a time. */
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
 * A quick check of a JSON string, given with its quotes, that returns false only if the string cannot be a time.
 * A time is short, even if each character is a six-byte escape. An epoch begins with a digit, a sign, a point or an
 * escape. Any other time has a year, which shows as four digits in a row even when escaped (\u0032).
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

/** Like `timeOf`, but takes a string that is already decoded. */
export function timeOfText(text: string): number {
  if (text.length > MAX_CHARACTERS) return NaN;
  if (isNumeric(text)) return readAnyEpoch(text);
  const dotNet = /^\/Date\((-?\d+)(?:[-+]\d{4})?\)\/$/.exec(text);
  if (dotNet) return nanIfOutOfRange(Number(dotNet[1]));
  const parts = partsOfTime(text);
  return parts ? timeOfParts(parts) : NaN;
}

/** Reads an object whose only member is `$date`, which holds text, a number or `{"$numberLong": "…"}`. */
function timeOfMongoObject(block: Buffer, start: number, end: number): number {
  const first = block[skipSpace(block, start + 1) + 1];
  if (end - start > MAX_MONGO_BYTES || (first !== DOLLAR && first !== BACKSLASH)) return NaN;
  try {
    const value = JSON.parse(block.toString('utf8', start, end));
    const { $date, ...others } = isInMongoDate(block, start) ? { $date: value } : value;
    return Object.keys(others).length > 0 ? NaN : timeOfMongoValue($date?.$numberLong ?? $date);
  } catch {
    // The object holds NaN or Infinity, which JSON.parse refuses.
    return NaN;
  }
}

/** Whether the value at `start` belongs to `$date` or to its `$numberLong`. A path such as t.$date leads to those. */
function isInMongoDate(block: Buffer, start: number): boolean {
  let quote = start - 1;
  while (isSpace(block[quote]) || block[quote] === COLON) quote--;
  if (block[quote] !== QUOTE || (block[quote - 5] !== DOLLAR && block[quote - 11] !== DOLLAR)) return false;
  return /"\$date"\s*:\s*(?:\{\s*"\$numberLong"\s*:\s*)?$/.test(
    block.toString('latin1', Math.max(0, start - 60), start),
  );
}

/** Reads the value of a `$date`. A number in a `$date` always counts milliseconds, however small the number is. */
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

/** Reads an epoch that has no exponent and no leading zero. Returns NaN for any other text. */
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

/** How many digits an epoch has once in milliseconds. Its unit is seconds, or from 1e11 ms, 1e14 µs and 1e17 ns. */
function millisecondDigits(digits: number): number {
  return digits + (digits <= 11 ? 3 : digits <= 14 ? 0 : digits <= 17 ? -3 : -6);
}

function nanIfOutOfRange(time: number): number {
  return time >= EARLIEST && time < TOO_LATE ? time : NaN;
}

/**
 * Reads 2024-06-01, or 2024-06-01T10:00:00 with an optional fraction and an optional Z, +02:00 or +0200.
 * Returns NaN for any other text, and for a leap second.
 */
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

/** Returns the minutes by which an ISO zone is ahead of UTC, or NaN if the bytes are not such a zone. */
function readIsoZone(bytes: Buffer, start: number, end: number): number {
  if (start === end || (start + 1 === end && bytes[start] === Z)) return 0;
  if (end - start !== (bytes[start + 3] === COLON ? 6 : 5)) return NaN;
  const hours = twoDigits(bytes, start + 1);
  const minutes = twoDigits(bytes, end - 2);
  const sign = bytes[start] === PLUS ? 1 : bytes[start] === MINUS ? -1 : NaN;
  return isValidClock(hours, minutes, 0) ? sign * (hours * 60 + minutes) : NaN;
}

/**
 * Adds a run of digits to `base`, a whole number of milliseconds. The first `wholeDigits` digits count milliseconds,
 * and the rest are a fraction of a millisecond. A decimal point among the digits is skipped. The fraction is never
 * rounded to 0 or 1, since the last nanosecond of a day belongs to that day.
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

/** Returns the time at which a day of the Gregorian calendar begins, or NaN if there is no such day. */
function startOfDay(year: number, month: number, day: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 ? (isLeap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= length)) return NaN;
  // Years are counted from March here. The leap day then comes last, and every five months have 153 days.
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

function twoDigits(bytes: Buffer, at: number): number {
  return isDigit(bytes[at]) && isDigit(bytes[at + 1]) ? (bytes[at] - 0x30) * 10 + bytes[at + 1] - 0x30 : NaN;
}

function digitsEnd(bytes: Buffer, start: number): number {
  let at = start;
  while (isDigit(bytes[at])) at++;
  return at;
}
