// What the two literal scans share: comparing a needle with the text, and acting on a hit.

import { findEnd, TO_FIRST_MATCH, UNTIL_IDLE } from './automaton';
import { DOUBT, MATCH, openList, report, spend } from './entries';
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

// Actions, beyond MATCH and DOUBT, which are the verdict on the hit's line.
const MATCH_WORD: u32 = 3;
const MATCH_LINE: u32 = 4;
const RUN_LINE: u32 = 5;
const RUN_FROM_HIT: u32 = 6;
/** This action and those above it report the hit itself, with the action as its kind. */
const REPORT: u32 = 7;

let lineAutomaton: usize = 0;
let hitAutomaton: usize = 0;
let scanStart: usize = 0;
let scanEnd: usize = 0;
/** The end of the line of the last hit. */
let hitLineEnd: usize = 0;
/** The hit automaton has found that no match begins before this. */
let ruledOutTo: usize = 0;
export let listEnd: usize = 0;

/** The automaton of the whole pattern, and that of its part from the needles on. They may be the same. */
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
  if (verdict === MATCH_WORD) {
    if (isWord(before) || isWord(load<u8>(after))) return 0;
    verdict = (before | load<u8>(after)) < 0x80 ? MATCH : DOUBT;
  } else if (verdict === MATCH_LINE) {
    if (before !== LF || load<u8>(after + usize(load<u8>(after) === CR)) !== LF) return 0;
    verdict = MATCH;
  }
  if (at >= hitLineEnd) hitLineEnd = lineEnd(at);
  const end = hitLineEnd;
  if (verdict === RUN_FROM_HIT) {
    if (at < ruledOutTo) return 0;
    // Once no match is under way, the literal scan is the faster way on.
    const floor = before === LF ? at : scanStart;
    const result = findEnd(hitAutomaton, floor, at, textEnd(at, end), TO_FIRST_MATCH | UNTIL_IDLE);
    if (result < 0) {
      ruledOutTo = ~result;
      return 0;
    }
    verdict = hitAutomaton === lineAutomaton ? MATCH : RUN_LINE;
  }
  const start = lineStart(scanStart, at);
  if (verdict !== RUN_LINE) listEnd = report(listEnd, start, end, verdict);
  else if (findEnd(lineAutomaton, start, start, textEnd(start, end), TO_FIRST_MATCH) > 0)
    listEnd = report(listEnd, start, end, MATCH);
  return end;
}

function isWord(byte: u8): bool {
  return u32((byte | 0x20) - 97) < 26 || u32(byte - 48) < 10 || byte === 95;
}
