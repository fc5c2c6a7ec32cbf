// Lists the top-level members of a frame's records that may be the least or greatest number or time of their field.
// src/shared/index/fields.ts reads what is listed, so listing too much is harmless.
//
// Values of one field that have the same shape, such as "five digits and a fraction" or "an ISO time to the
// millisecond in this zone", are in the order of their bytes. Only the first and last of each shape are listed. Arrays,
// objects, and texts whose first bytes show that they are no number and no time, are a shape each. Of those texts, the
// ones with no digit are left out. Other values are all listed.
import { indexMembers, KEPT_BYTES, skipSpace } from './json';
import { CR, lineEnd, lineStart } from './lines';
import { twoDigits } from './times';
import { escapedCode, isDigit, isLetter, isSame, SPREAD } from './words';

const QUOTE: u32 = 0x22;
const BACKSLASH: u32 = 0x5c;
const DOLLAR: u32 = 0x24;
const MINUS: u32 = 0x2d;
const DOT: u32 = 0x2e;
const MEMBER_BYTES = 16;
/** A slot of the table is a shape, the key's start and length, and the start and end of the least and greatest value. */
const SLOT_BYTES = 32;
const SLOTS = 1024;
const MAX_MEMBERS = 1792;
/** Shapes that no number or time has. */
const TEXT_SHAPE: u64 = 4;
const ARRAY_SHAPE: u64 = 8;
const OBJECT_SHAPE: u64 = 12;

/** Stands for the length of the watched key's value in a record that lacks the key. */
const ABSENT: usize = 0xffffffff;

let usedSlots = 0;
/** The start and the length of the watched key's last value. */
let lastValue: usize = 0;
let lastLength: usize = 0;
/** Whether some line has had a quote or an equals sign before its first brace. */
let hasText = false;

export function takeText(): bool {
  const had = hasText;
  hasText = false;
  return had;
}

/**
 * Reads the lines from offset `from` until `to`, or until the list is nearly full, and returns the list's end. The list
 * begins with the offset reached. Then come members, and lines that need a closer look, which have 0 for a key.
 * Unless `watchedLength` is 0, it also has the lines that may give the key at `watched` a new value, with 1 for a key.
 */
export function listExtremes(
  base: usize,
  from: usize,
  to: usize,
  table: usize,
  list: usize,
  listBytes: usize,
  watched: usize,
  watchedLength: i32,
): usize {
  const kept = table + SLOTS * SLOT_BYTES;
  const members = kept + KEPT_BYTES;
  const end = base + to;
  memory.fill(table, 0, members - table);
  usedSlots = 0;
  lastLength = 0;
  /** A bit for each of the first 64 members whose key has had a text with a digit, since the keys last changed. */
  let keptTexts: u64 = 0;
  let out = list + MEMBER_BYTES;
  let at = base + from;
  while (at < end && out + (MAX_MEMBERS + 2 * SLOTS) * MEMBER_BYTES < list + listBytes) {
    const open = nextBrace(at, end);
    if (open >= end) {
      if (watchedLength) out = addMember(out, 1, 0, at - base, to);
      at = end;
      break;
    }
    const floor = at;
    at = lineEnd(open);
    let close = at - 1;
    if (load<u8>(close - 1) === CR) close--;
    if (load<u8>(close - 1) === 0x2c) close--;
    // An object from a line's first brace to its end is that line's record, whatever comes before it.
    const count =
      load<u8>(close - 1) === 0x7d ? indexMembers(base, open, close, kept, members, MAX_MEMBERS, false) : -1;
    if (load<i32>(kept)) keptTexts = 0;
    store<i32>(kept, 0);
    if (count < 0) out = addMember(out, 0, 0, lineStart(floor, open) - base, at - base);
    if (watchedLength && (hasNewValue(base, members, count, watched, watchedLength) || count < 0 || open > floor))
      out = addMember(out, 1, 0, floor - base, at - base);
    for (let member = members; member < members + max(count, 0) * MEMBER_BYTES; member += MEMBER_BYTES) {
      const value = base + load<u32>(member, 8);
      const first = u32(load<u8>(value));
      const valueEnd = base + load<u32>(member, 12);
      const quotes = usize(first === QUOTE);
      const lead = u32(load<u8>(value + quotes));
      // The numbers of MongoDB's $date have a unit of their own, so its shapes would not hold.
      const hasShape = (isDigit(lead) || lead === MINUS) && load<u8>(base + load<u32>(member)) !== DOLLAR;
      let shape = hasShape ? shapeOf(value + quotes, valueEnd - quotes) : 0;
      // Objects, arrays, true, false and null all begin with higher bytes.
      if (first >= 0x5b) {
        if ((first | 0x20) !== 0x7b || valueEnd - value === 2) continue;
        shape = first === 0x5b ? ARRAY_SHAPE : mayBeMongoDate(value, valueEnd) ? 0 : OBJECT_SHAPE;
      } else if (!shape && quotes && !mayBeNumberOrTime(value + 1, valueEnd - 1)) {
        const place = u64(member - members) / MEMBER_BYTES;
        const bit = u64(place < 64) << place;
        if (keptTexts & bit || !mayHaveDigit(value + 1, valueEnd - 1)) continue;
        keptTexts |= bit;
        shape = TEXT_SHAPE;
      }
      if (shape && keep(base, member, shape | quotes, table)) continue;
      v128.store(out, v128.load(member));
      out += MEMBER_BYTES;
    }
  }
  for (let slot = table; slot < kept; slot += SLOT_BYTES) {
    if (!load<u64>(slot)) continue;
    for (let value = slot + 16; value < slot + SLOT_BYTES; value += 8)
      out = addMember(out, load<u32>(slot, 8), load<u32>(slot, 12), load<u32>(value), load<u32>(value, 4));
  }
  store<u32>(list, at - base);
  return out;
}

/** A key with an escape may be the watched one. To lack the key is to have a value too, which is null. */
function hasNewValue(base: usize, members: usize, count: i32, watched: usize, watchedLength: i32): bool {
  let isNew = false;
  let hasKey = false;
  for (let member = members; member < members + max(count, 0) * MEMBER_BYTES; member += MEMBER_BYTES) {
    const keyLength = load<i32>(member, 4);
    if (keyLength >= 0 && (keyLength !== watchedLength || !isSame(base + load<u32>(member), watched, keyLength)))
      continue;
    const value = base + load<u32>(member, 8);
    const length: usize = keyLength < 0 ? 0 : base + load<u32>(member, 12) - value;
    if (!length || length !== lastLength || !isSame(value, lastValue, length)) isNew = true;
    lastValue = value;
    lastLength = length;
    hasKey = true;
  }
  // A line that the kernel could not read may have the key.
  if (hasKey || count < 0) return isNew;
  isNew = lastLength !== ABSENT;
  lastLength = ABSENT;
  return isNew;
}

function nextBrace(at: usize, end: usize): usize {
  for (; at < end; at += 16) {
    const text = v128.load(at);
    const found = i8x16.bitmask(i8x16.eq(text, i8x16.splat(0x7b)));
    const marks = i8x16.bitmask(v128.or(i8x16.eq(text, i8x16.splat(0x22)), i8x16.eq(text, i8x16.splat(0x3d))));
    if (ctz(marks) < ctz(found) && at + ctz(marks) < end) hasText = true;
    if (found) return at + ctz(found);
  }
  return end;
}

function addMember(out: usize, key: u32, keyLength: u32, start: usize, end: usize): usize {
  store<u32>(out, key);
  store<u32>(out, keyLength, 4);
  store<u32>(out, start, 8);
  store<u32>(out, end, 12);
  return out + MEMBER_BYTES;
}

/** Compares a member with the extremes of its key and shape. False if the table has no room for them. */
function keep(base: usize, member: usize, shape: u64, table: usize): bool {
  const key = base + load<u32>(member);
  const keyLength = abs(load<i32>(member, 4));
  const tail = keyLength >= 4 ? load<u32>(key + keyLength - 4) : load<u16>(key);
  const head = keyLength >= 4 ? load<u32>(key) : 0;
  const hash = ((u64(head) | (u64(tail + keyLength) << 32)) ^ rotl<u64>(shape, 17)) * SPREAD;
  const value = load<u64>(member, 8);
  for (let index = usize(hash >> 54), tries = 0; tries < 16; index = (index + 1) % SLOTS, tries++) {
    const slot = table + index * SLOT_BYTES;
    if (!load<u64>(slot)) {
      if (++usedSlots > (SLOTS * 3) / 4) return false;
      store<u64>(slot, shape);
      store<u64>(slot, load<u64>(member), 8);
      store<u64>(slot, value, 16);
      store<u64>(slot, value, 24);
      return true;
    }
    if (load<u64>(slot) !== shape || load<u32>(slot, 12) !== load<u32>(member, 4)) continue;
    if (!inline.always(isSame(base + load<u32>(slot, 8), key, keyLength))) continue;
    if (inline.always(isBefore(base, load<u64>(slot, 24), value))) store<u64>(slot, value, 24);
    else if (inline.always(isBefore(base, value, load<u64>(slot, 16)))) store<u64>(slot, value, 16);
    return true;
  }
  return false;
}

/** Each value is a start in its low half and an end in its high half. A closing quote sorts before any digit. */
function isBefore(base: usize, a: u64, b: u64): bool {
  const lengthA = u32(a >> 32) - u32(a);
  const lengthB = u32(b >> 32) - u32(b);
  const length = min(lengthA, lengthB);
  for (let done: u32 = 0; done < length; done += 8) {
    const x = load<u64>(base + u32(a) + done);
    const y = load<u64>(base + u32(b) + done);
    if (x === y) continue;
    const byte = ctz(x ^ y) >> 3;
    if (done + u32(byte) >= length) break;
    return u8(x >> (8 * byte)) < u8(y >> (8 * byte));
  }
  return lengthA < lengthB;
}

/**
 * A number that is the same for texts whose order as numbers and as times is that of their bytes, or its reverse, and
 * of which all or none are times. 0 for other texts. Its lowest bit is clear.
 */
function shapeOf(start: usize, end: usize): u64 {
  const isNegative = load<u8>(start) === MINUS;
  const first = start + usize(isNegative);
  const point = digitsEnd(first);
  const digits = point - first;
  if (digits === 4 && !isNegative && load<u8>(point) === MINUS) return isoShape(start, end);
  // An epoch's unit goes by its digits, and past these counts some epochs are too far from today to be times.
  if (digits === 0 || digits > usize(isNegative || load<u8>(first) === 0x30 ? 10 : 20) || end - start > 40) return 0;
  const hasFraction = point < end;
  if (hasFraction && (load<u8>(point) !== DOT || digitsEnd(point + 1) !== end)) return 0;
  return 2 | (u64(isNegative) << 2) | (u64(hasFraction) << 3) | (u64(digits) << 8);
}

/** For 2024-06-01, and 2024-06-01T10:00:00 with any fraction and up to six more bytes, if there is such a time. */
function isoShape(start: usize, end: usize): u64 {
  const month = twoDigits(start + 5);
  const isLeap = twoDigits(start + 2) % 4 === 0 && twoDigits(start + 2) !== 0;
  const days: u32 = month === 2 ? 28 + u32(isLeap) : 30 + ((month + (month >> 3)) & 1);
  if (end - start < 10 || load<u8>(start, 7) !== MINUS || month - 1 >= 12 || twoDigits(start + 8) - 1 >= days) return 0;
  if (end - start === 10) return 16;
  const mark = load<u8>(start, 10);
  if (end - start < 19 || (mark !== 0x54 && mark !== 0x20)) return 0;
  if (load<u8>(start, 13) !== 0x3a || load<u8>(start, 16) !== 0x3a) return 0;
  if (twoDigits(start + 11) > 23 || twoDigits(start + 14) > 59 || twoDigits(start + 17) > 59) return 0;
  const zone = load<u8>(start, 19) === DOT ? digitsEnd(start + 20) : start + 19;
  // A letter other than Z may begin "pm", which changes the order of the hours.
  const lead = u32(load<u8>(zone));
  if (end - zone > 6 || end - start > 60 || (zone < end && lead !== 0x5a && lead !== 0x2b && lead !== MINUS)) return 0;
  const zoneBytes = load<u64>(zone) & ((u64(1) << (8 * (end - zone))) - 1);
  return 32 | (u64(mark === 0x20) << 6) | (u64(end - start) << 8) | (zoneBytes << 16);
}

function mayBeMongoDate(start: usize, end: usize): bool {
  const first = u32(load<u8>(skipSpace(start + 1) + 1));
  return end - start <= 200 && (first === DOLLAR || first === BACKSLASH);
}

/** False only if the inside of a JSON string is neither. An escape after its start could stand for anything. */
function mayBeNumberOrTime(start: usize, end: usize): bool {
  const first = u32(load<u8>(start));
  if (isLetter(first)) return startsName(start);
  if (first === BACKSLASH) return escapedCode(start) <= 0xa0 || escapedCode(start) === 0x202f;
  if (!isDigit(first)) {
    if (first === 0x2f) return load<u8>(start, 1) === 0x44 || load<u8>(start, 1) === BACKSLASH; // /Date(
    // Brackets and spaces may stand around a time. Two kinds of space begin with these high bytes.
    const mayLeadTime = first === 0x5b || first === 0x20 || first === 0xc2 || first === 0xe2;
    return mayLeadTime || first === MINUS || first === 0x2b || first === DOT;
  }
  const after = digitsEnd(start);
  let at = load<u8>(after) === DOT ? digitsEnd(after + 1) : after;
  if ((load<u8>(at) | 0x20) === 0x65)
    at = digitsEnd(at + 1 + usize(load<u8>(at, 1) === 0x2b || load<u8>(at, 1) === MINUS));
  const mark = u32(load<u8>(after));
  if (at === end || load<u8>(at) === BACKSLASH || mark >= 0x80) return true;
  if (after - start === 4) return mark === MINUS || mark === 0x2f || mark === DOT || mark === 0x3a || mark === 0x20;
  if (after - start === 8) return (mark | 0x20) === 0x74;
  if (after - start > 2) return false;
  // The index reads a date that has the day first only if the month has a name.
  if (!isLetter(mark)) return !isDigit(load<u8>(after, 1));
  const ending = load<u16>(after) | 0x2020;
  return ending === 0x7473 || ending === 0x646e || ending === 0x6472 || ending === 0x6874 || startsName(after); // st nd rd th
}

/** Any byte beyond ASCII counts, since it may belong to a digit of another script. */
function mayHaveDigit(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    const text = v128.load(at);
    const digits = i8x16.lt_u(i8x16.sub(text, i8x16.splat(0x30)), i8x16.splat(10));
    const found = i8x16.bitmask(v128.or(text, digits));
    if (found) return at + ctz(found) < end;
  }
  return false;
}

/** Whether the text may begin with the name of a month or a weekday. */
function startsName(at: usize): bool {
  const three = i32x4.splat((load<u32>(at) | 0x202020) & 0xffffff);
  let found = i32x4.eq(three, i32x4(0x6e616a, 0x626566, 0x72616d, 0x727061)); // jan feb mar apr
  found = v128.or(found, i32x4.eq(three, i32x4(0x79616d, 0x6e756a, 0x6c756a, 0x677561))); // may jun jul aug
  found = v128.or(found, i32x4.eq(three, i32x4(0x706573, 0x74636f, 0x766f6e, 0x636564))); // sep oct nov dec
  found = v128.or(found, i32x4.eq(three, i32x4(0x6e7573, 0x6e6f6d, 0x657574, 0x646577))); // sun mon tue wed
  found = v128.or(found, i32x4.eq(three, i32x4(0x756874, 0x697266, 0x746173, 0))); // thu fri sat
  return v128.any_true(found) || load<u8>(at, 1) === BACKSLASH || load<u8>(at, 2) === BACKSLASH;
}

function digitsEnd(at: usize): usize {
  while (isDigit(load<u8>(at))) at++;
  return at;
}
