// What the two literal scans share: comparing a needle with the text, and acting on a hit.

import { ROW_BYTES, run, stoppedAt } from './automaton';
import { DOUBT, MATCH, MISS, openList, report, spend } from './entries';
import { CR, LF, lineEnd, lineStart } from './lines';
import { lacksValue } from './sieve';

// A needle's fields, as byte offsets. Its text is followed by a mask of the same length, which has
// 0x20 under each letter that matches in either case.
const TEXT = 0;
export const LENGTH = 4;
const ACTION = 8;
export const FIRST = 12;
export const SECOND = 16;
/** For a needle that is a JSON key: 0, or the sieve of the strings for which a hit is reported. */
const SIEVE = 20;
export const NEEDLE_BYTES: usize = 24;

// Actions, beyond MATCH and DOUBT, which are the verdict on the hit's line.
const MATCH_WORD: u32 = 4;
const MATCH_LINE: u32 = 5;
const RUN_LINE: u32 = 6;
const RUN_FROM_HIT: u32 = 7;
/** This action and those above it report the hit itself, with the action as its kind. */
const REPORT: u32 = 8;

let automaton: usize = 0;
let textStart: usize = 0;
let textEnd: usize = 0;
export let listEnd: usize = 0;

export function beginScan(first: usize, start: usize, end: usize, out: usize): void {
  automaton = first;
  textStart = start;
  textEnd = end;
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
  if (at < textStart || at + length > textEnd) return false;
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
  const before: u8 = at === textStart ? LF : load<u8>(at - 1);
  if (verdict === MATCH_WORD) {
    if (isWord(before) || isWord(load<u8>(after))) return 0;
    verdict = (before | load<u8>(after)) < 0x80 ? MATCH : DOUBT;
  } else if (verdict === MATCH_LINE) {
    if (before !== LF || load<u8>(after + usize(load<u8>(after) === CR)) !== LF) return 0;
    verdict = MATCH;
  } else if (verdict === RUN_LINE) {
    verdict = u32(run(automaton, lineStart(textStart, at), 0));
  } else if (verdict === RUN_FROM_HIT) {
    // The first three rows are the states with no match under way: at a line's start, after a
    // non-word byte and after a word byte. Back in one of them, the literal scan is the faster way on.
    const row: usize = before === LF ? 0 : isWord(before) ? 2 : 1;
    verdict = before < 0x80 ? u32(run(automaton + row * ROW_BYTES, at, automaton + 2 * ROW_BYTES)) : DOUBT;
    if (verdict > MISS) return stoppedAt;
  }
  const end = lineEnd(after);
  if (verdict !== MISS) listEnd = report(listEnd, lineStart(textStart, at), end, verdict);
  return end;
}

function isWord(byte: u8): bool {
  return u32((byte | 0x20) - 97) < 26 || u32(byte - 48) < 10 || byte === 95;
}
