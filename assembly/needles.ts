// What the two literal scans share: comparing a needle with the text, and acting on a hit.

import { backwardStop, findEnd, findStart, TO_FIRST_MATCH, UNTIL_IDLE } from './automaton';
import { DOUBT, MATCH, openList, report, spend } from './entries';
import { unlessEscaped } from './escapes';
import { CR, LF, lineEnd, lineStart, textEnd } from './lines';
import { lacksValue } from './sieve';

// A needle's fields, as byte offsets. Its text is followed by a mask of the same length, whose bits
// are those that the searched bytes may have or lack. They are set in the text.
const TEXT = 0;
export const LENGTH = 4;
const ACTION = 8;
export const FIRST = 12;
export const SECOND = 16;
/** For a needle that is a JSON key: 0, or the sieve of the strings for which a hit is reported. */
const SIEVE = 20;
export const NEEDLE_BYTES: usize = 24;

const NO_MATCH: u32 = 0;
// Actions, beyond MATCH and DOUBT, which are the verdict on the hit's line.
const MATCH_WORD: u32 = 3;
const MATCH_LINE: u32 = 4;
const RUN_LINE: u32 = 5;
const RUN_FROM_HIT: u32 = 6;
const RUN_BACK_FROM_HIT: u32 = 7;
const RUN_OVER_HIT: u32 = 8;
/** This action and those above it report the hit itself, with the action as its kind. */
const REPORT: u32 = 9;

let lineAutomaton: usize = 0;
let hitAutomaton: usize = 0;
let scanStart: usize = 0;
let scanEnd: usize = 0;
/** The line of the last hit. Its start is 0 until it is needed. */
let hitLineStart: usize = 0;
let hitLineEnd: usize = 0;
/** The automata have read up to here, and found no match. */
let ruledOutTo: usize = 0;
export let listEnd: usize = 0;

/** The automaton of the whole pattern, and that of its part after or before the needles' start. They may be the same. */
export function useAutomata(forLines: usize, forHits: usize): void {
  lineAutomaton = forLines;
  hitAutomaton = forHits;
}

export function beginScan(start: usize, end: usize, out: usize): void {
  scanStart = hitLineEnd = ruledOutTo = start;
  scanEnd = end;
  listEnd = openList(out);
}

export function needleByte(needle: usize, offset: usize): u8 {
  return load<u8>(load<usize>(needle, TEXT) + offset);
}

export function needleMask(needle: usize, offset: usize): u8 {
  return needleByte(needle, offset + load<u32>(needle, LENGTH));
}

export function occursAt(needle: usize, at: usize): bool {
  const text: usize = load<u32>(needle, TEXT);
  const length: usize = load<u32>(needle, LENGTH);
  if (at < scanStart || at + length > scanEnd) return false;
  for (let done: usize = 0; done < length; done += 16) {
    const folded = v128.or(v128.load(at + done), v128.load(text + length + done));
    const differences = i8x16.bitmask(i8x16.ne(folded, v128.load(text + done)));
    if (differences) return done + ctz(differences) >= length;
  }
  return true;
}

/** Acts on an occurrence. Returns the address from which the scan goes on, or 0 to carry on where it is. */
export function act(needle: usize, at: usize): usize {
  let verdict = load<u32>(needle, ACTION);
  const after = at + load<u32>(needle, LENGTH);
  spend(40);
  if (verdict >= REPORT) {
    const sieve = load<usize>(needle, SIEVE);
    if (!sieve || !lacksValue(sieve, after)) listEnd = report(listEnd, at, after, verdict);
    return 0;
  }
  const before: u8 = at === scanStart ? LF : load<u8>(at - 1);
  if (verdict === MATCH) verdict = inline.always(unlessEscaped(MATCH, at, after - 1));
  else if (verdict === MATCH_WORD) {
    if (isWord(load<u8>(after))) return 0;
    if (isWord(before)) verdict = inline.always(unlessEscaped(NO_MATCH, at - 1, at - 1));
    else verdict = inline.always(unlessEscaped((before | load<u8>(after)) < 0x80 ? MATCH : DOUBT, at - 1, after));
  } else if (verdict === MATCH_LINE)
    verdict = before === LF && load<u8>(after + usize(load<u8>(after) === CR)) === LF ? MATCH : NO_MATCH;
  if (verdict === NO_MATCH) return 0;

  if (at >= hitLineEnd) {
    hitLineStart = 0;
    hitLineEnd = lineEnd(at);
  }
  const end = textEnd(at, hitLineEnd);
  const floor = before === LF ? at : scanStart;
  if (verdict === RUN_OVER_HIT) {
    // The needle stands for a whole match, so the automaton needs only one character more.
    const result = findEnd(lineAutomaton, floor, at, min(end, after + 4), TO_FIRST_MATCH);
    verdict = unlessEscaped(result > 0 && result <= i32(after) ? MATCH : NO_MATCH, at - 1, after);
  } else if (verdict === RUN_FROM_HIT) {
    verdict = at < ruledOutTo ? NO_MATCH : inline.always(runForward(hitAutomaton, floor, at, end, UNTIL_IDLE));
    if (verdict === MATCH && hitAutomaton !== lineAutomaton) verdict = RUN_LINE;
  }
  if (verdict === NO_MATCH) return 0;
  if (!hitLineStart) hitLineStart = lineStart(scanStart, at);
  const start = hitLineStart;
  if (verdict === RUN_BACK_FROM_HIT) verdict = runBack(start, at, end);
  if (verdict === NO_MATCH) return 0;
  if (verdict === RUN_LINE) verdict = inline.always(runForward(lineAutomaton, start, start, end, 0));
  if (verdict !== NO_MATCH) listEnd = report(listEnd, start, hitLineEnd, verdict);
  return hitLineEnd;
}

/** With UNTIL_IDLE it stops once no match is under way, since the literal scan is then the faster way on. */
function runForward(automaton: usize, start: usize, from: usize, end: usize, mode: i32): u32 {
  const result = findEnd(automaton, start, from, end, TO_FIRST_MATCH | mode);
  ruledOutTo = result < 0 ? ~result : result;
  return inline.always(unlessEscaped(result < 0 ? NO_MATCH : MATCH, from - 1, ruledOutTo));
}

/**
 * Reads back from a hit to where a match would begin, and runs the whole pattern from there. Reading a stretch again
 * could take quadratic time, so one run over the line decides instead.
 */
function runBack(start: usize, at: usize, end: usize): u32 {
  if (at < ruledOutTo) return RUN_LINE;
  const from = findStart(hitAutomaton, start, ruledOutTo, at, end);
  if (!backwardStop) return RUN_LINE;
  spend(u32(at - backwardStop) * 10 + 40);
  ruledOutTo = at;
  const verdict = inline.always(unlessEscaped(NO_MATCH, backwardStop - 1, at));
  return verdict === NO_MATCH && from ? runForward(lineAutomaton, start, from, end, UNTIL_IDLE) : verdict;
}

function isWord(byte: u8): bool {
  return u32((byte | 0x20) - 97) < 26 || u32(byte - 48) < 10 || byte === 95;
}
