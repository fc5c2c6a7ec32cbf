// Runs the table that src/shared/pattern/automaton.ts fills. A state is the address of a row of 256
// successors; a successor below LAST_CODE is a verdict or a request instead. Every line ends in a verdict.
import { DOUBT, ENTRY_BYTES, MISS, openList, report, spend } from './entries';
import { CR, LF, lineEnd, lineStart } from './lines';

/** Fills in and returns a successor that is still UNKNOWN. */
declare function learn(state: usize, byte: u32): usize;

const UNKNOWN: usize = 0;
const LAST_CODE: usize = 3;
export const ROW_BYTES: usize = 1024;

/** Where `run` stopped: just after the last byte that it read. */
export let stoppedAt: usize = 0;

/** Steps from `state` until a successor is a verdict or is no more than `idle`, and returns that successor. */
export function run(state: usize, start: usize, idle: usize): usize {
  const limit = max(idle, LAST_CODE);
  let at = start;
  do {
    let next = step(state, at);
    if (next === UNKNOWN) next = resolve(state, at);
    state = next;
    at++;
  } while (state > limit);
  stoppedAt = at;
  spend(u32(at - start) * 6);
  return state;
}

/**
 * Decides every line, with no filter. One step waits for the step before it, so four stretches of the text
 * advance together to keep the processor busy. Each has its own part of `out`, and they are joined at the end.
 */
export function scanAutomaton(first: usize, start: usize, end: usize, out: usize): usize {
  const quarter = (end - start) >> 2;
  const endA = lineEnd(start + quarter);
  const endB = lineEnd(start + 2 * quarter);
  const endC = lineEnd(start + 3 * quarter);
  const listB = out + (endA - start + 1) * ENTRY_BYTES;
  const listC = out + (endB - start + 2) * ENTRY_BYTES;
  const listD = out + (endC - start + 3) * ENTRY_BYTES;
  let outA = openList(out);
  let outB = openList(listB);
  let outC = openList(listC);
  let outD = openList(listD);
  let a = start;
  let b = endA;
  let c = endB;
  let d = endC;
  let stateA = first;
  let stateB = first;
  let stateC = first;
  let stateD = first;
  while (a < endA && b < endB && c < endC && d < end) {
    // Rows are aligned so that the bit tested here is set in every state and in no code.
    let steps: usize = 0;
    for (; ; steps++) {
      const nextA = step(stateA, a + steps);
      const nextB = step(stateB, b + steps);
      const nextC = step(stateC, c + steps);
      const nextD = step(stateD, d + steps);
      if (!(nextA & nextB & nextC & nextD & 64)) break;
      stateA = nextA;
      stateB = nextB;
      stateC = nextC;
      stateD = nextD;
    }
    spend(u32(steps) * 8 + 30);
    a += steps;
    b += steps;
    c += steps;
    d += steps;
    if (step(stateA, a) <= LAST_CODE) {
      stateA = settle(first, stateA, start, a, outA);
      a = stoppedAt;
      outA = listEnd;
    } else if (step(stateB, b) <= LAST_CODE) {
      stateB = settle(first, stateB, start, b, outB);
      b = stoppedAt;
      outB = listEnd;
    } else if (step(stateC, c) <= LAST_CODE) {
      stateC = settle(first, stateC, start, c, outC);
      c = stoppedAt;
      outC = listEnd;
    } else {
      stateD = settle(first, stateD, start, d, outD);
      d = stoppedAt;
      outD = listEnd;
    }
  }
  outA = finish(first, stateA, start, a, endA, outA);
  outA = append(outA, listB, finish(first, stateB, start, b, endB, outB));
  outA = append(outA, listC, finish(first, stateC, start, c, endC, outC));
  return append(outA, listD, finish(first, stateD, start, d, end, outD));
}

let listEnd: usize = 0;

/** Takes one step that the table alone does not give. Returns the next state, and sets `stoppedAt` and `listEnd`. */
function settle(first: usize, state: usize, floor: usize, at: usize, out: usize): usize {
  let next = step(state, at);
  if (next === UNKNOWN) next = resolve(state, at);
  listEnd = out;
  if (next > LAST_CODE) {
    stoppedAt = at + 1;
    return next;
  }
  stoppedAt = lineEnd(at);
  if (next !== MISS) listEnd = report(out, lineStart(floor, at), stoppedAt, u32(next));
  return first;
}

function finish(first: usize, state: usize, floor: usize, at: usize, end: usize, out: usize): usize {
  for (; at < end; state = first) {
    const verdict = u32(run(state, at, 0));
    const after = lineEnd(stoppedAt - 1);
    if (verdict !== MISS) out = report(out, lineStart(floor, at), after, verdict);
    at = after;
  }
  return out;
}

function append(out: usize, list: usize, end: usize): usize {
  const length = end - list - ENTRY_BYTES;
  memory.copy(out, list + ENTRY_BYTES, length);
  return out + length;
}

function step(state: usize, at: usize): usize {
  return load<u32>(state + (usize(load<u8>(at)) << 2));
}

/** The column of CR stays UNKNOWN, since its meaning depends on the byte after it. */
function resolve(state: usize, at: usize): usize {
  if (load<u8>(at) !== CR) return learn(state, load<u8>(at));
  if (load<u8>(at, 1) !== LF) return DOUBT;
  const next = step(state, at + 1);
  return next === UNKNOWN ? learn(state, LF) : next;
}
