// Steps through a text, one character at a time, with the table that src/shared/pattern/automaton.ts fills.
// src/shared/pattern/table.ts describes that table, and src/shared/pattern/walk.ts is the plain version of this file.
import { spend } from './entries';
import { charAt, charBefore, WIDTH_BITS, WIDTH_MASK, wideAt } from './utf8';

/** Fills in and returns a move that is still UNKNOWN. It may start the table anew, which changes the header. */
declare function learn(automaton: usize, state: i32, code: i32): i32;

// The header's fields, as byte offsets.
export const FIRST_STATE = 0;
const ENTRY_STATE = 4;
const LAST_IDLE_STATE = 8;
export const GENERATION = 12;
const KNOWN_CODES = 16;
export const SYMBOL_COLUMNS = 64;
export const CODE_COLUMNS = 1088;

// A move is the address of the next state, or else it is negative: UNKNOWN, or an address with flags.
const UNKNOWN = -1;
export const MATCHED = 1;
const DEAD = 2;
const ADDRESS = 0x7ffffffc;

/** The code that stands for the end of the text, and its column. */
export const END = -1;
const END_COLUMN = 8;

// How far `findEnd` goes.
export const TO_FIRST_MATCH = 1;
export const UNTIL_IDLE = 2;

/**
 * The end of the first match that begins at `from` or later in the text from `start` to `end`. If there is none, the
 * result is the complement of the position up to which no match begins.
 */
export function findEnd(automaton: usize, start: usize, from: usize, end: usize, mode: i32): i32 {
  let state = entry(automaton, from === start ? END : i32(charBefore(start, from) >> WIDTH_BITS));
  let lastStop = mode & UNTIL_IDLE ? load<i32>(automaton, LAST_IDLE_STATE) : 0;
  let found = 0;
  let at = from;
  while (true) {
    if (at >= end) {
      if (move(automaton, state, END) < 0) found = i32(end);
      break;
    }
    let code = u32(load<u8>(at));
    let after = at + 1;
    let column: u32;
    if (code < 0x80) column = load<u32>(automaton + (code << 2), CODE_COLUMNS);
    else {
      const char = inline.always(wideAt(at, end));
      code = char >> WIDTH_BITS;
      after = at + (char & WIDTH_MASK);
      column = inline.always(columnOf(automaton, code));
    }
    let next = load<i32>(state + column);
    if (next <= lastStop) {
      if (next === UNKNOWN) {
        next = learn(automaton, state, code);
        if (lastStop) lastStop = load<i32>(automaton, LAST_IDLE_STATE);
      }
      if (next & MATCHED) found = i32(at);
      if (next & (DEAD | (mode & TO_FIRST_MATCH))) {
        spend(u32(at - from) * 6 + 20);
        return found ? found : ~i32(end);
      }
      next &= ADDRESS;
      if (next <= lastStop) {
        at = after;
        break;
      }
    }
    state = next;
    at = after;
  }
  spend(u32(at - from) * 6 + 20);
  return found ? found : ~i32(at);
}

/** Where the last `findStart` knew that no match begins earlier, or 0 if it came to its limit first. */
export let backwardStop: usize = 0;

/** With the automaton of the reversed pattern: the start of the longest match from `limit` on that ends at `from`, or 0. */
export function findStart(automaton: usize, start: usize, limit: usize, from: usize, end: usize): usize {
  let state = entry(automaton, from === end ? END : i32(charAt(from, end) >> WIDTH_BITS));
  let found: usize = 0;
  for (let at = from; at > start; ) {
    const char = inline.always(charBefore(start, at));
    const next = inline.always(move(automaton, state, i32(char >> WIDTH_BITS)));
    if (next & MATCHED) found = at;
    if (next & DEAD || at <= limit) {
      backwardStop = next & DEAD ? at : 0;
      return found;
    }
    state = next & ADDRESS;
    at -= char & WIDTH_MASK;
  }
  backwardStop = start;
  return move(automaton, state, END) < 0 ? start : found;
}

export function move(automaton: usize, state: i32, code: i32): i32 {
  const next = load<i32>(state + (code === END ? END_COLUMN : inline.always(columnOf(automaton, code))));
  return next === UNKNOWN ? learn(automaton, state, code) : next;
}

/** 0 for a character that has no column yet. Every move in that column is UNKNOWN. */
export function columnOf(automaton: usize, code: u32): u32 {
  return code < load<u32>(automaton, KNOWN_CODES) ? load<u32>(automaton + (code << 2), CODE_COLUMNS) : 0;
}

/** The state in which a search begins, given the character that it has behind it. */
function entry(automaton: usize, code: i32): i32 {
  return code === END
    ? load<i32>(automaton, FIRST_STATE)
    : inline.always(move(automaton, load<i32>(automaton, ENTRY_STATE), code));
}
