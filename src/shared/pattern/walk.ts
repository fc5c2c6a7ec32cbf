// Steps through a text with an automaton, one character at a time. This is the plain version of assembly/automaton.ts.
// The text lies between `start` and `end`, and nothing outside them is seen.
import {
  ADDRESS,
  DEAD,
  END,
  ENTRY_ROW,
  FIRST_IDLE_ROW,
  LAST_IDLE_ROW,
  MATCHED,
  type MoveTable,
  UNKNOWN,
} from './table';
import { charWidth, codeAt, startOfCharBefore } from './unicode';

/** The flags of `findEnd`'s mode. With the first it stops at the earliest end of any match, which says only yes or no. */
export const TO_FIRST_MATCH = 1;
/** With this it gives up as soon as no match is under way. */
export const UNTIL_IDLE = 2;

interface Learner {
  readonly table: MoveTable;
  learn(state: number, code: number): number;
}

/**
 * The end of the first match that begins at `from` or later. If there is none, the result is the complement of the
 * position up to which no match begins.
 */
export function findEnd(
  automaton: Learner,
  text: Buffer,
  start: number,
  from: number,
  end: number,
  mode: number,
): number {
  let state = entry(automaton, from === start ? END : codeOf(text, startOfCharBefore(text, start, from), from));
  let found = ~end;
  for (let at = from; at < end; ) {
    const byte = text[at];
    const next = move(automaton, state, byte < 0x80 ? byte : codeOf(text, at, end));
    if (next & MATCHED) found = at;
    if (next & (DEAD | (mode & TO_FIRST_MATCH))) return found;
    state = next & ADDRESS;
    at += byte < 0x80 ? 1 : charWidth(text, at, end) || 1;
    if (mode & UNTIL_IDLE && state <= automaton.table.stateAt(LAST_IDLE_ROW)) return ~at;
  }
  return move(automaton, state, END) < 0 ? end : found;
}

/** With a backward automaton: the start of the longest match that ends at `from`, and begins no earlier than `limit`. */
export function findStart(
  automaton: Learner,
  text: Buffer,
  start: number,
  limit: number,
  from: number,
  end: number,
): number {
  let state = entry(automaton, from === end ? END : codeOf(text, from, end));
  let found = from;
  for (let at = from; at > start; ) {
    const before = startOfCharBefore(text, start, at);
    const next = move(automaton, state, codeOf(text, before, at));
    if (next & MATCHED) found = at;
    if (next & DEAD || at <= limit) return found;
    state = next & ADDRESS;
    at = before;
  }
  return move(automaton, state, END) < 0 ? start : found;
}

function codeOf(text: Buffer, at: number, end: number): number {
  return codeAt(text, at, charWidth(text, at, end));
}

function move(automaton: Learner, state: number, code: number): number {
  const { table } = automaton;
  const next = table.moveAt(state, table.columnOf(code));
  return next === UNKNOWN ? automaton.learn(state, code) : next;
}

/** The state in which a search begins, given the character that it has behind it. */
function entry(automaton: Learner, code: number): number {
  const { table } = automaton;
  return code === END ? table.stateAt(FIRST_IDLE_ROW) : move(automaton, table.stateAt(ENTRY_ROW), code);
}
