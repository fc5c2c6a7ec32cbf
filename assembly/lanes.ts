// Decides every line with the automaton, and no filter. One step waits for the step before it, so four stretches of
// the text, the lanes, advance together to keep the processor busy.
//
// The lanes read a copy of the text in which each byte is a symbol, so that a step needs no branch. ASCII is itself.
// Any other character is 128 plus the number of its column, and then a FILLER for each further byte. The CR of a
// CRLF is a FILLER too. No state moves on a FILLER.
import {
  CODE_COLUMNS,
  columnOf,
  END,
  FIRST_STATE,
  findEnd,
  GENERATION,
  MATCHED,
  move,
  SYMBOL_COLUMNS,
  TO_FIRST_MATCH,
} from './automaton';
import { ENTRY_BYTES, MATCH, openList, report, spend } from './entries';
import { unlessEscaped } from './escapes';
import { CR, LF, lineEnd, lineStart, textEnd } from './lines';
import { charAt, INVALID, WIDTH_BITS, WIDTH_MASK, wideAt } from './utf8';

/** For an invalid byte, and a character whose column has no symbol. Its lane stops, and looks at the text itself. */
const UNLISTED: u8 = 128;
const FILLER: u8 = 129;
const FILLERS: u32 = 0x81818100;

// A lane's fields, as byte offsets: its position and its end in the text, its state, and the end of its list.
const AT = 0;
const STOP = 4;
const STATE = 8;
const LIST_END = 12;
const LANE_BYTES: usize = 16;

/** `scratch` has room for the lanes and a copy of the text. Each lane has its own part of `out` until they are joined. */
export function scanLanes(automaton: usize, scratch: usize, start: usize, end: usize, out: usize): usize {
  const lanesEnd = scratch + 4 * LANE_BYTES;
  translate(automaton, start, end, lanesEnd);
  for (let index: usize = 0, at = start; index < 4; index++) {
    const lane = scratch + index * LANE_BYTES;
    store<usize>(lane, at, AT);
    store<i32>(lane, load<i32>(automaton, FIRST_STATE), STATE);
    store<usize>(lane, openList(out + (at - start + index) * ENTRY_BYTES), LIST_END);
    at = index === 3 ? end : lineEnd(start + (index + 1) * ((end - start) >> 2));
    store<usize>(lane, at, STOP);
  }
  const generation = load<i32>(automaton, GENERATION);
  // Once the table has started anew, the lanes' states mean nothing.
  while (generation === load<i32>(automaton, GENERATION)) {
    const stopped = advance(automaton, scratch, lanesEnd - start);
    if (!stopped) break;
    settle(automaton, stopped, start);
  }
  let listEnd = out + ENTRY_BYTES;
  for (let index: usize = 0, at = start; index < 4; index++) {
    const lane = scratch + index * LANE_BYTES;
    const list = out + (at - start + index + 1) * ENTRY_BYTES;
    const length = finish(automaton, lane, start) - list;
    memory.copy(listEnd, list, length);
    listEnd += length;
    at = load<usize>(lane, STOP);
  }
  return listEnd;
}

function translate(automaton: usize, start: usize, end: usize, copy: usize): void {
  const shift = copy - start;
  let work = u32(end - start) >> 2;
  inline.always(copyAscii(start, shift));
  for (let at = start; at < end; at += 32) {
    // A character may reach into the next round, so that is copied first.
    inline.always(copyAscii(at + 32, shift));
    let leads = inline.always(leadsAt(at)) | (inline.always(leadsAt(at + 16)) << 16);
    if (!leads) continue;
    work += 5 * popcnt(leads);
    // Most characters take two or three bytes, and those are checked together.
    let pairs = inline.always(pairsAt(at)) | (inline.always(pairsAt(at + 16)) << 16);
    for (leads ^= pairs; pairs; pairs &= pairs - 1) {
      const lead = at + ctz(pairs);
      const code = (((u32(load<u16>(lead)) & 0x3f1f) * 0x4001) >> 8) & 0x7ff;
      store<u16>(lead + shift, symbolsFor(load<u32>(automaton + (code << 2), CODE_COLUMNS)));
    }
    let triples = leads ? inline.always(triplesAt(at)) | (inline.always(triplesAt(at + 16)) << 16) : 0;
    for (leads ^= triples; triples; triples &= triples - 1) {
      const lead = at + ctz(triples);
      const bytes = load<u32>(lead);
      const code = ((bytes & 0x0f) << 12) | ((bytes >> 2) & 0xfc0) | ((bytes >> 16) & 0x3f);
      store<u16>(lead + shift, symbolsFor(inline.always(columnOf(automaton, code))));
      store<u8>(lead + shift, FILLER, 2);
    }
    // What is left has four bytes, or is invalid.
    for (; leads; leads &= leads - 1) {
      const lead = at + ctz(leads);
      const char = wideAt(lead, end);
      if (char !== INVALID) store<u32>(lead + shift, symbolsFor(columnOf(automaton, char >> WIDTH_BITS)));
    }
  }
  spend(work);
}

/** A character's symbol and three fillers, as one little-endian word. */
function symbolsFor(column: u32): u32 {
  return FILLERS | UNLISTED | select<u32>(column >> 2, 0, column < 4 * 128);
}

/** Copies 32 bytes, with UNLISTED for all that are not ASCII. */
function copyAscii(at: usize, shift: usize): void {
  v128.store(at + shift, inline.always(asciiSymbols(at)));
  v128.store(at + shift, inline.always(asciiSymbols(at + 16)), 16);
}

function asciiSymbols(at: usize): v128 {
  const text = v128.load(at);
  const returns = v128.and(i8x16.eq(text, i8x16.splat(CR)), i8x16.eq(v128.load(at, 1), i8x16.splat(LF)));
  return v128.xor(i8x16.min_u(text, i8x16.splat(UNLISTED)), v128.and(returns, i8x16.splat(CR ^ FILLER)));
}

/** A bit for each byte from 0xc0 up. */
function leadsAt(at: usize): u32 {
  const text = v128.load(at);
  return i8x16.bitmask(v128.and(text, i8x16.add(text, text)));
}

/** A bit for each character of two bytes: from 0xc2 to 0xdf, and then from 0x80 to 0xbf. */
function pairsAt(at: usize): u32 {
  const isLead = i8x16.lt_s(i8x16.sub(v128.load(at), i8x16.splat(0x42)), i8x16.splat(-0x62));
  return i8x16.bitmask(v128.and(isLead, inline.always(continuationsAt(at + 1))));
}

/** A bit for each character of three bytes. After 0xe0 the second is from 0xa0 up, and after 0xed it is below that. */
function triplesAt(at: usize): u32 {
  const text = v128.load(at);
  const isLead = i8x16.eq(v128.and(text, i8x16.splat(-0x10)), i8x16.splat(-0x20));
  const refusedLead = v128.bitselect(
    i8x16.splat(-0x20),
    i8x16.splat(-0x13),
    i8x16.lt_s(v128.load(at, 1), i8x16.splat(-0x60)),
  );
  const isContinued = v128.and(inline.always(continuationsAt(at + 1)), inline.always(continuationsAt(at + 2)));
  return i8x16.bitmask(v128.andnot(v128.and(isLead, isContinued), i8x16.eq(text, refusedLead)));
}

function continuationsAt(at: usize): v128 {
  return i8x16.lt_s(v128.load(at), i8x16.splat(-0x40));
}

/** Steps all the lanes while their moves are plain. Returns a lane whose move is not, or 0 once a lane has ended. */
function advance(automaton: usize, lanes: usize, shift: usize): usize {
  let most = usize.MAX_VALUE;
  for (let lane = lanes; lane < lanes + 4 * LANE_BYTES; lane += LANE_BYTES)
    most = min(most, load<usize>(lane, STOP) - load<usize>(lane, AT));
  let a = load<usize>(lanes, AT) + shift;
  let b = load<usize>(lanes, LANE_BYTES + AT) + shift;
  let c = load<usize>(lanes, 2 * LANE_BYTES + AT) + shift;
  let d = load<usize>(lanes, 3 * LANE_BYTES + AT) + shift;
  let stateA = load<i32>(lanes, STATE);
  let stateB = load<i32>(lanes, LANE_BYTES + STATE);
  let stateC = load<i32>(lanes, 2 * LANE_BYTES + STATE);
  let stateD = load<i32>(lanes, 3 * LANE_BYTES + STATE);
  const last = d + most;
  // Each lane is tested on its own, since holding four moves at once would take more registers than there are.
  for (; d < last; d++) {
    let next = step(automaton, stateA, a);
    if (next < 0) break;
    stateA = next;
    a++;
    next = step(automaton, stateB, b);
    if (next < 0) break;
    stateB = next;
    b++;
    next = step(automaton, stateC, c);
    if (next < 0) break;
    stateC = next;
    c++;
    next = step(automaton, stateD, d);
    if (next < 0) break;
    stateD = next;
  }
  const rounds = most - (last - d);
  spend(u32(rounds) * 8 + 40);
  // The lanes before the one that stopped have taken one step more.
  const steps =
    leave(lanes, stateA, a - shift) +
    leave(lanes + LANE_BYTES, stateB, b - shift) +
    leave(lanes + 2 * LANE_BYTES, stateC, c - shift) +
    leave(lanes + 3 * LANE_BYTES, stateD, d - shift);
  return rounds < most ? lanes + (steps - 4 * rounds) * LANE_BYTES : 0;
}

/** Records where a lane has come to, and returns how many steps it took. */
function leave(lane: usize, state: i32, at: usize): usize {
  const steps = at - load<usize>(lane, AT);
  store<i32>(lane, state, STATE);
  store<usize>(lane, at, AT);
  return steps;
}

function step(automaton: usize, state: i32, symbol: usize): i32 {
  return load<i32>(state + load<u32>(automaton + (usize(load<u8>(symbol)) << 2), SYMBOL_COLUMNS));
}

/** Takes a lane over a move that is not plain: one that is unknown, or that decides the line. */
function settle(automaton: usize, lane: usize, floor: usize): void {
  const at = load<usize>(lane, AT);
  const char = charAt(at, load<usize>(lane, STOP));
  const code = i32(char >> WIDTH_BITS);
  let next = move(automaton, load<i32>(lane, STATE), code === LF ? END : code);
  let after = at + (char & WIDTH_MASK);
  if (next < 0) {
    after = lineEnd(at);
    if (next & MATCHED) keep(lane, lineStart(floor, at), after, at);
    next = load<i32>(automaton, FIRST_STATE);
  }
  store<usize>(lane, after, AT);
  store<i32>(lane, next, STATE);
}

/** Decides the rest of a lane's lines one by one, from the start of the line that it is in. Returns its list's end. */
function finish(automaton: usize, lane: usize, floor: usize): usize {
  for (let at = lineStart(floor, load<usize>(lane, AT)); at < load<usize>(lane, STOP); ) {
    const after = lineEnd(at);
    if (findEnd(automaton, at, at, textEnd(at, after), TO_FIRST_MATCH) > 0) keep(lane, at, after, after - 1);
    at = after;
  }
  return load<usize>(lane, LIST_END);
}

/** `last` is the last byte that the automaton has read. */
function keep(lane: usize, start: usize, end: usize, last: usize): void {
  const verdict = inline.always(unlessEscaped(MATCH, start, last));
  store<usize>(lane, report(load<usize>(lane, LIST_END), start, end, verdict), LIST_END);
}
