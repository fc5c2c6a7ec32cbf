// Reads a JSON value as a time: an epoch number (quoted or not), a date with only one meaning, or MongoDB's $date.
// The result is computed by plain arithmetic, so no zone, locale or version of Node can change it. Epochs and the usual
// ISO form are read straight from the bytes. Other spellings are decoded to a string.

import { isNumeric, parseDecimal } from './decimal';
import {
  BACKSLASH,
  decodeString,
  isDigit,
  isSpace,
  OPEN_OBJECT,
  QUOTE,
  skipSpace,
  startsNumber,
  valueText,
} from './json/tokens';
import { DAY, type Period } from './period';
import { type DateOrder, partsOfTime, type TimeParts } from './time-spellings';

/** The version of these rules, stored with data derived from times. Raise it when any result of `timeOf` changes. */
export const TIME_RULES = 3;

export interface WrittenTime extends Period {
  /** Set if the value names no zone. The period is then what the clocks show, counted as if they showed UTC. */
  isLocal: boolean;
}

/** A text with more characters than this is never a time. */
const MAX_CHARACTERS = 100;
/** An object with more bytes than this is never a time. assembly/extremes.ts has the same number. */
const MAX_MONGO_BYTES = 200;
/** The bounds of the years 0000 to 9999. An epoch outside these years is not a time. */
const EARLIEST = -719_528 * DAY;
const TOO_LATE = 2_932_897 * DAY;
/**
 * Numbers that are far likelier to be dates than epochs. Those with one reading are read: 2023, 20230501 and
 * 20230501103000. A spreadsheet's day such as 45352, and six digits such as 201205, have two.
 */
const SHORT_DATES = [
  [1000, 3000],
  [10_000, 80_000],
  [100_000, 1_000_000],
  [10_000_000, 30_000_000],
  [1.9e13, 2.1e13],
];
const [PLUS, MINUS, DOT, COLON, SPACE, T, Z, DOLLAR] = Buffer.from('+-.: TZ$');

/** Every function here returns this one object, so a result is valid only until the next call. */
const found: WrittenTime = { start: NaN, end: NaN, isLocal: false };

/** Returns the time of the valid JSON value between two offsets, if the value is a time. */
export function timeOf(block: Buffer, start: number, end: number, order?: DateOrder): WrittenTime | undefined {
  if (block[start] === OPEN_OBJECT) return timeOfMongoObject(block, start, end);
  if (isInMongoDate(block, start)) return timeOfMongoValue(valueText(block, start, end));
  if (block[start] !== QUOTE) {
    if (!startsNumber(block[start])) return undefined;
    return readPlainEpoch(block, start, end) ?? timeOfNumber(block.toString('latin1', start, end));
  }
  if (end - start <= MAX_CHARACTERS) {
    const time =
      block[start + 5] === MINUS ? readUsualIso(block, start + 1, end - 1) : readPlainEpoch(block, start + 1, end - 1);
    if (time) return time;
  }
  return mayBeTime(block, start, end) ? timeOfText(decodeString(block, start, end), order) : undefined;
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
export function timeOfText(text: string, order?: DateOrder): WrittenTime | undefined {
  if (text.length > MAX_CHARACTERS) return undefined;
  if (isNumeric(text.trim())) return timeOfNumber(text.trim());
  const dotNet = /^\/Date\((-?\d+)(?:[-+]\d{4})?\)\/$/.exec(text);
  if (dotNet) return epoch(Number(dotNet[1]));
  const parts = partsOfTime(text, order);
  return parts && timeOfParts(parts);
}

/** Reads an object whose only member is `$date`, which holds text, a number or `{"$numberLong": "…"}`. */
function timeOfMongoObject(block: Buffer, start: number, end: number): WrittenTime | undefined {
  const first = block[skipSpace(block, start + 1) + 1];
  if (end - start > MAX_MONGO_BYTES || (first !== DOLLAR && first !== BACKSLASH)) return undefined;
  try {
    const value = JSON.parse(block.toString('utf8', start, end));
    const { $date, ...others } = isInMongoDate(block, start) ? { $date: value } : value;
    return Object.keys(others).length > 0 ? undefined : timeOfMongoValue($date?.$numberLong ?? $date);
  } catch {
    // The object holds NaN or Infinity, which JSON.parse refuses.
    return undefined;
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
function timeOfMongoValue(value: unknown): WrittenTime | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  return isNumeric(String(value)) ? epoch(Number(value)) : timeOfText(String(value));
}

function timeOfParts({ year, month, day, week, clock, zone }: TimeParts): WrittenTime | undefined {
  if (week !== undefined) return timeOfWeek(year, week);
  const isLocal = zone === undefined;
  const start = startOfDay(year, month ?? 1, day ?? 1) - clockToMs(0, zone ?? 0, 0);
  if (clock) {
    const { hour, minute, second, fraction } = clock;
    const whole = isValidClock(hour, minute, second) ? start + clockToMs(hour, minute, second) : NaN;
    // A leap second belongs to the minute that it ends, and counts as that minute's last millisecond.
    const time = second === 60 ? whole - 1 : addDigits(whole, Buffer.from(fraction), 0, fraction.length, 3);
    return period(time, time, isLocal);
  }
  if (day !== undefined) return period(start, start + DAY, isLocal);
  const end = month === undefined || month === 12 ? startOfDay(year + 1, 1, 1) : startOfDay(year, month + 1, 1);
  return period(start, end, isLocal);
}

/** An ISO week runs from Monday to Sunday, and a year's first week is the one with 4 January. */
function timeOfWeek(year: number, week: number): WrittenTime | undefined {
  const firstMondayOf = (isoYear: number): number => {
    const fourth = startOfDay(isoYear, 1, 4);
    return fourth - ((new Date(fourth).getUTCDay() + 6) % 7) * DAY;
  };
  const start = firstMondayOf(year) + (week - 1) * 7 * DAY;
  return week >= 1 && start < firstMondayOf(year + 1) ? period(start, start + 7 * DAY, true) : undefined;
}

/** Reads an epoch with no exponent and no leading zero, unless a date in digits could have as many digits. */
function readPlainEpoch(bytes: Buffer, start: number, end: number): WrittenTime | undefined {
  const first = bytes[start] === MINUS ? start + 1 : start;
  const point = digitsEnd(bytes, first);
  const last = bytes[point] === DOT ? digitsEnd(bytes, point + 1) : point;
  if (last !== end || point === first || bytes[first] === 0x30 || mayBeDateInDigits(point - first)) return undefined;
  const size = addDigits(0, bytes, first, end, millisecondDigits(point - first));
  return epoch(first > start ? -size : size);
}

/** Whether a number with so many digits before the point may lie in one of the SHORT_DATES. */
export function mayBeDateInDigits(digits: number): boolean {
  return (digits >= 4 && digits <= 8) || digits === 14;
}

function timeOfNumber(text: string): WrittenTime | undefined {
  if (!isNumeric(text) || /^0\d/.test(text)) return undefined;
  const value = Number(text);
  if (SHORT_DATES.some(([least, limit]) => value >= least && value < limit)) {
    const [, year, month, day, clock] = /^(\d{4})(?:(\d\d)(\d\d)(\d{6})?)?$/.exec(String(value)) ?? [];
    if (!month) return year ? timeOfParts({ year: Number(year) }) : undefined;
    return timeOfText(clock ? `${year}${month}${day}T${clock}` : `${year}-${month}-${day}`);
  }
  const { sign, digits, exponent } = parseDecimal(text);
  if (exponent > 30) return undefined;
  const padded = '0'.repeat(Math.min(30, Math.max(0, -exponent))) + digits;
  const wholeDigits = millisecondDigits(Math.max(0, exponent));
  return epoch(sign * addDigits(0, Buffer.from(padded), 0, padded.length, wholeDigits));
}

/** How many digits an epoch has once in milliseconds. Its unit is seconds, or from 1e11 ms, 1e14 µs and 1e17 ns. */
function millisecondDigits(digits: number): number {
  return digits + (digits <= 11 ? 3 : digits <= 14 ? 0 : digits <= 17 ? -3 : -6);
}

function epoch(time: number): WrittenTime | undefined {
  return time >= EARLIEST && time < TOO_LATE ? period(time, time, false) : undefined;
}

function period(start: number, end: number, isLocal: boolean): WrittenTime | undefined {
  found.start = start;
  found.end = end;
  found.isLocal = isLocal;
  return Number.isNaN(start) ? undefined : found;
}

/**
 * Reads 2024-06-01, or 2024-06-01T10:00:00 with an optional fraction and an optional Z, +02:00 or +0200.
 * Reads no other text, and no leap second.
 */
function readUsualIso(bytes: Buffer, start: number, end: number): WrittenTime | undefined {
  if (end - start < 10 || bytes[start + 7] !== MINUS) return undefined;
  const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
  const date = startOfDay(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8));
  if (end - start === 10) return period(date, date + DAY, true);
  if (end - start < 19 || (bytes[start + 10] !== T && bytes[start + 10] !== SPACE)) return undefined;
  if (bytes[start + 13] !== COLON || bytes[start + 16] !== COLON) return undefined;
  const hour = twoDigits(bytes, start + 11);
  const minute = twoDigits(bytes, start + 14);
  const second = twoDigits(bytes, start + 17);
  if (!isValidClock(hour, minute, second + 1)) return undefined;
  const fraction = start + 19;
  const zone = bytes[fraction] === DOT && isDigit(bytes[fraction + 1]) ? digitsEnd(bytes, fraction + 1) : fraction;
  const whole = date + clockToMs(hour, minute - readIsoZone(bytes, zone, end), second);
  const time = addDigits(whole, bytes, fraction, zone, 3);
  return period(time, time, zone === end);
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
