// Reads a column's times. The kernel knows no spelling: it takes the clock out of a text, looks up what the rest means,
// and adds the clock. src/shared/record/spans/times.ts tells it what the rest means.

import { DAY_SLOT_BYTES, DAY_SLOTS } from '../src/shared/simd/constants';
import { COLON, QUOTE } from './ascii';
import { Column } from './spans';
import { isDigit, SPREAD } from './words';

const CLOCK_BYTES: usize = 8;
const MAX_HEAD_BYTES: usize = 31;
const MAX_TAIL_BYTES: usize = 16;
const MAX_TIME_BYTES: usize = 64;
const MAX_MODEL_BYTES: usize = 32;
/** Where a slot has the start and the end of its period, after the text before the clock and the text after it. */
const PERIOD = 48;

@unmanaged
export class Times {
  /** For the value at which `readTimes` has stopped: the address of its slot's period, and the offset of its clock or 0. */
  newPeriod: usize;
  clockOffset: usize;
  /** DAY_SLOTS slots, which were zeros at first. */
  slots: usize;
  /** The start and the end of each value's period. The start is NaN if the period is not known. */
  periods: usize;
}

/**
 * Reads the values from `index` on, and returns the index of the first one that needs a new slot. With `mayLearn`
 * false, there is none. A time is given as its whole second.
 */
export function readTimes(times: Times, column: Column, index: usize, mayLearn: bool): usize {
  /** The last value that had a clock and a slot, with its length, its clock's offset, and a bit for each digit after that. */
  let model: usize = 0;
  let modelLength: usize = 0;
  let modelClock: usize = 0;
  let modelDigits: u32 = 0;
  let modelSlot: usize = 0;
  for (; index < column.count; index++) {
    const start = load<usize>(column.spans + 8 * index);
    const end = load<usize>(column.spans + 8 * index, 4);
    const out = times.periods + 16 * index;
    if (end - start === modelLength && inline.always(differsOnlyInDigits(start, model, modelLength, modelDigits))) {
      const seconds = inline.always(secondsOf(start + modelClock));
      putPeriod(out, modelSlot, seconds);
      if (seconds >= 0) continue;
    }
    store<f64>(out, NaN);
    if (load<u8>(start) !== QUOTE || end - start > MAX_TIME_BYTES) continue;
    const clock = inline.always(findClock(start, end));
    let seconds = 0;
    let tail = end;
    /** The mark before a fraction, which is left out too. */
    let point: u8 = 0;
    if (clock) {
      seconds = inline.always(secondsOf(clock));
      tail = clock + CLOCK_BYTES;
      if ((load<u8>(tail) === 0x2e || load<u8>(tail) === 0x2c) && isDigit(load<u8>(tail, 1))) point = load<u8>(tail++);
      while (point && isDigit(load<u8>(tail))) tail++;
    }
    const headLength = (clock ? clock : end) - start;
    if (seconds < 0 || headLength > MAX_HEAD_BYTES || end - tail > MAX_TAIL_BYTES || isDigit(load<u8>(tail))) continue;
    if (!clock && isEpoch(start + 1)) continue;

    const first = firstBytes(start, i32(headLength));
    const second = i8x16.replace_lane(firstBytes(start + 16, i32(headLength) - 16), 15, point);
    const third = firstBytes(tail, i32(end - tail));
    const mixed = v128.xor(first, i64x2.add(i64x2.shl(second, 1), i64x2.shl(third, 2)));
    const hash = (u64(i64x2.extract_lane(mixed, 0)) * SPREAD + u64(i64x2.extract_lane(mixed, 1))) * SPREAD;
    for (let place = usize(((hash ^ (hash >> 32)) * SPREAD) >> 40); ; place++) {
      const slot = times.slots + (place % DAY_SLOTS) * DAY_SLOT_BYTES;
      const difference = v128.or(v128.xor(v128.load(slot, 16), second), v128.xor(v128.load(slot, 32), third));
      if (!v128.any_true(v128.or(v128.xor(v128.load(slot), first), difference))) {
        putPeriod(out, slot, seconds);
        model = start;
        modelLength = clock && end - start <= MAX_MODEL_BYTES ? end - start : 0;
        modelClock = headLength;
        modelDigits = digitsAt(start) & ((1 << u32(tail - start)) - (1 << u32(headLength)));
        modelSlot = slot;
        break;
      }
      if (load<u8>(slot)) continue;
      if (!mayLearn) break;
      v128.store(slot, first);
      v128.store(slot, second, 16);
      v128.store(slot, third, 32);
      times.newPeriod = slot + PERIOD;
      times.clockOffset = clock ? headLength : 0;
      return index;
    }
  }
  return index;
}

function putPeriod(out: usize, slot: usize, seconds: i32): void {
  v128.store(out, f64x2.add(v128.load(slot, PERIOD), f64x2.splat(f64(1000 * seconds))));
}

/** Whether a text has a digit at each of some places, and is otherwise the same as a model of up to 32 bytes. */
function differsOnlyInDigits(text: usize, model: usize, length: usize, places: u32): bool {
  const low = i8x16.bitmask(i8x16.eq(v128.load(text), v128.load(model)));
  const same = low | (i8x16.bitmask(i8x16.eq(v128.load(text, 16), v128.load(model, 16))) << 16);
  return usize(ctz(~((same & ~places) | (inline.always(digitsAt(text)) & places)))) >= length;
}

/** A bit for each of 32 bytes that is a digit. */
function digitsAt(at: usize): u32 {
  const low = i8x16.lt_u(i8x16.sub(v128.load(at), i8x16.splat(0x30)), i8x16.splat(10));
  const high = i8x16.lt_u(i8x16.sub(v128.load(at, 16), i8x16.splat(0x30)), i8x16.splat(10));
  return i8x16.bitmask(low) | (i8x16.bitmask(high) << 16);
}

/** Finds the last place that has colons as 10:00:00 does, or returns 0. */
function findClock(start: usize, end: usize): usize {
  const low = u32(colonsAt(start) | (colonsAt(start + 16) << 16));
  const colons = (u64(low) | (u64(colonsAt(start + 32)) << 32)) & (u64(-1) >> (64 - u64(end - start)));
  const pairs = (colons >> 2) & (colons >> 5) & ~1;
  return pairs ? start + 63 - usize(clz(pairs)) : 0;
}

function colonsAt(at: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(COLON)));
}

/** Returns -1 unless the clock is between 00:00:00 and 23:59:59. */
function secondsOf(clock: usize): i32 {
  const hour = inline.always(twoDigits(clock));
  const minute = inline.always(twoDigits(clock + 3));
  const second = inline.always(twoDigits(clock + 6));
  return hour < 24 && minute < 60 && second < 60 ? 3600 * hour + 60 * minute + second : -1;
}

/** Two digits as a number, or more than any part of a time can be. */
export function twoDigits(at: usize): u32 {
  const tens = u32(load<u8>(at)) - 0x30;
  const ones = u32(load<u8>(at, 1)) - 0x30;
  return tens < 10 && ones < 10 ? 10 * tens + ones : 255;
}

/** Nine digits in a row are no date. Such values seldom repeat, and are quickly read one by one. */
function isEpoch(at: usize): bool {
  return ctz(~digitsAt(at)) >= 9;
}

/** The 16 bytes at `at`, with zeros from `length` on. */
function firstBytes(at: usize, length: i32): v128 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v128.load(at), i8x16.gt_s(i8x16.splat(i8(length)), places));
}
