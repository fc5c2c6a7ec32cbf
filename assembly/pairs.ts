// Finds a few needles by testing two chosen bytes of each, at 64 positions a round.
import { spend } from './entries';
import { findByte } from './lines';
import { act, beginScan, FIRST, listEnd, NEEDLE_BYTES, needleByte, needleMask, occursAt, SECOND } from './needles';

/** Room for one needle's two bytes and two masks, each spread over a vector. */
const PROBE_BYTES: usize = 64;

/** How far the scan goes on after a byte that it has skipped to, before it tries to skip again. */
const STRIDE_BYTES: usize = 1024;

/**
 * Reports the needles' hits, in order of their starts, and returns the end of the list. `probes` is scratch space. If
 * `lead` is not 0, all the needles begin with that byte, which many texts have seldom or never.
 */
export function scanPairs(
  needles: usize,
  count: usize,
  probes: usize,
  lead: u8,
  start: usize,
  end: usize,
  out: usize,
): usize {
  beginScan(start, end, out);
  const last = needles + count * NEEDLE_BYTES;
  for (let index: usize = 0; index < count; index++)
    spread(needles + index * NEEDLE_BYTES, probes + index * PROBE_BYTES);
  const isOnePlain = count === 1 && isPlain(probes);
  const isTwoPlain = count === 2 && isPlain(probes) && isPlain(probes + PROBE_BYTES);
  for (let at = start; at < end; ) {
    if (lead) at = findByte(lead, at, end);
    const from = at;
    const limit = lead ? min(end, at + STRIDE_BYTES) : end;
    if (isTwoPlain) at = skipTwo(needles, probes, at, limit);
    if (count > 1) at = seekAny(needles, last, probes, at, limit);
    else at = isOnePlain ? seekPlain(needles, probes, at, limit) : seekOne(needles, probes, at, limit);
    spend(u32((at - from) * count) >> 3);
    let resume = found ? at + 64 : at;
    while (found) {
      const position = at + usize(ctz(found));
      found &= found - 1;
      spend(25);
      let next: usize = 0;
      for (let needle = needles; needle < last && !next; needle += NEEDLE_BYTES) {
        if (occursAt(needle, position)) next = act(needle, position);
      }
      if (next) {
        resume = next;
        break;
      }
    }
    at = resume;
  }
  return listEnd;
}

/** How often a needle's two chosen bytes occur together: the cost of that choice. */
export function countPairs(needle: usize, probes: usize, start: usize, end: usize): u32 {
  spread(needle, probes);
  let count: u32 = 0;
  for (let at = start; at < end; at += 64) {
    at = seekOne(needle, probes, at, end);
    count += u32(popcnt(found));
  }
  return count;
}

/** One bit for each position that passed, in the round where a seek stopped. */
let found: u64 = 0;

function seekOne(needle: usize, probe: usize, at: usize, end: usize): usize {
  const first: usize = load<u32>(needle, FIRST);
  const second: usize = load<u32>(needle, SECOND);
  const byteA = v128.load(probe);
  const maskA = v128.load(probe, 16);
  const byteB = v128.load(probe, 32);
  const maskB = v128.load(probe, 48);
  for (; at < end; at += 64) {
    const a = at + first;
    const b = at + second;
    const v0 = v128.and(equal(v128.load(a), maskA, byteA), equal(v128.load(b), maskB, byteB));
    const v1 = v128.and(equal(v128.load(a, 16), maskA, byteA), equal(v128.load(b, 16), maskB, byteB));
    const v2 = v128.and(equal(v128.load(a, 32), maskA, byteA), equal(v128.load(b, 32), maskB, byteB));
    const v3 = v128.and(equal(v128.load(a, 48), maskA, byteA), equal(v128.load(b, 48), maskB, byteB));
    if (i8x16.bitmask(v128.or(v128.or(v0, v1), v128.or(v2, v3)))) {
      found = bits(v0, v1, v2, v3);
      return at;
    }
  }
  found = 0;
  return at;
}

/** The same for a needle whose two bytes have no masks. */
function seekPlain(needle: usize, probe: usize, at: usize, end: usize): usize {
  const first: usize = load<u32>(needle, FIRST);
  const second: usize = load<u32>(needle, SECOND);
  const a = v128.load(probe);
  const b = v128.load(probe, 32);
  for (; at < end; at += 64) {
    const v0 = both(at + first, a, at + second, b, 0);
    const v1 = both(at + first, a, at + second, b, 16);
    const v2 = both(at + first, a, at + second, b, 32);
    const v3 = both(at + first, a, at + second, b, 48);
    if (i8x16.bitmask(v128.or(v128.or(v0, v1), v128.or(v2, v3)))) {
      found = bits(v0, v1, v2, v3);
      return at;
    }
  }
  found = 0;
  return at;
}

/**
 * Passes over the text in which neither of two needles has its bytes, which have no masks. Many prefilters have two.
 * A round is 32 positions, since V8 makes all of a round's loads first, and has no registers for more.
 */
function skipTwo(needles: usize, probes: usize, at: usize, end: usize): usize {
  const offsetA: usize = load<u32>(needles, FIRST);
  const offsetB: usize = load<u32>(needles, SECOND);
  const offsetC: usize = load<u32>(needles, NEEDLE_BYTES + FIRST);
  const offsetD: usize = load<u32>(needles, NEEDLE_BYTES + SECOND);
  const a = v128.load(probes);
  const b = v128.load(probes, 32);
  const c = v128.load(probes, PROBE_BYTES);
  const d = v128.load(probes, PROBE_BYTES + 32);
  for (; at < end; at += 32) {
    const low = v128.or(both(at + offsetA, a, at + offsetB, b, 0), both(at + offsetC, c, at + offsetD, d, 0));
    const high = v128.or(both(at + offsetA, a, at + offsetB, b, 16), both(at + offsetC, c, at + offsetD, d, 16));
    if (i8x16.bitmask(v128.or(low, high))) break;
  }
  return at;
}

function seekAny(needles: usize, last: usize, probes: usize, at: usize, end: usize): usize {
  for (; at < end; at += 64) {
    let v0 = i8x16.splat(0);
    let v1 = v0;
    let v2 = v0;
    let v3 = v0;
    for (let needle = needles, probe = probes; needle < last; needle += NEEDLE_BYTES, probe += PROBE_BYTES) {
      const a = at + load<u32>(needle, FIRST);
      const b = at + load<u32>(needle, SECOND);
      const byteA = v128.load(probe);
      const maskA = v128.load(probe, 16);
      const byteB = v128.load(probe, 32);
      const maskB = v128.load(probe, 48);
      v0 = v128.or(v0, v128.and(equal(v128.load(a), maskA, byteA), equal(v128.load(b), maskB, byteB)));
      v1 = v128.or(v1, v128.and(equal(v128.load(a, 16), maskA, byteA), equal(v128.load(b, 16), maskB, byteB)));
      v2 = v128.or(v2, v128.and(equal(v128.load(a, 32), maskA, byteA), equal(v128.load(b, 32), maskB, byteB)));
      v3 = v128.or(v3, v128.and(equal(v128.load(a, 48), maskA, byteA), equal(v128.load(b, 48), maskB, byteB)));
    }
    if (i8x16.bitmask(v128.or(v128.or(v0, v1), v128.or(v2, v3)))) {
      found = bits(v0, v1, v2, v3);
      return at;
    }
  }
  found = 0;
  return at;
}

function isPlain(probe: usize): bool {
  return !(load<u8>(probe, 16) | load<u8>(probe, 48));
}

function spread(needle: usize, probe: usize): void {
  const first = load<u32>(needle, FIRST);
  const second = load<u32>(needle, SECOND);
  v128.store(probe, i8x16.splat(needleByte(needle, first)));
  v128.store(probe, i8x16.splat(needleMask(needle, first)), 16);
  v128.store(probe, i8x16.splat(needleByte(needle, second)), 32);
  v128.store(probe, i8x16.splat(needleMask(needle, second)), 48);
}

function both(one: usize, byte: v128, other: usize, otherByte: v128, ahead: usize): v128 {
  return v128.and(i8x16.eq(v128.load(one + ahead), byte), i8x16.eq(v128.load(other + ahead), otherByte));
}

function equal(text: v128, mask: v128, byte: v128): v128 {
  return i8x16.eq(v128.or(text, mask), byte);
}

function bits(v0: v128, v1: v128, v2: v128, v3: v128): u64 {
  const low = u32(i8x16.bitmask(v0) | (i8x16.bitmask(v1) << 16));
  const high = u32(i8x16.bitmask(v2) | (i8x16.bitmask(v3) << 16));
  return u64(low) | (u64(high) << 32);
}
