// Finds any number of needles. Each is filed under the hash of one window of its text, `width` bytes wide,
// and the hash at every position of the text is looked up. Case is ignored until the full comparison.
import { spend } from './entries';
import { act, beginScan, FIRST, LENGTH, listEnd, NEEDLE_BYTES, occursAt, SECOND } from './needles';

// Here a needle's FIRST is the offset of its window, and SECOND is the next needle in its bucket.
const MULTIPLIER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const LOWER_CASE: u64 = (u64(0x20202020) << 32) | 0x20202020;
/** A bucket serves this many bits' worth of marks. */
const MARKS_PER_BUCKET_LOG = 3;

let multiplier: u64 = 0;
let shift: u64 = 0;

/**
 * Builds a table of 2^bits one-byte marks followed by its buckets, which must be zero. Each needle gets the window
 * that is rarest in the sample and least used by other needles. `tally` is 2^bits zero bytes of scratch space.
 */
export function fileNeedles(
  needles: usize,
  count: usize,
  table: usize,
  bits: u32,
  width: u32,
  tally: usize,
  sample: usize,
  sampleEnd: usize,
): void {
  configure(bits, width);
  for (let at = sample; at + width <= sampleEnd; at++) raise(tally + hash(at, multiplier, shift));
  for (let needle = needles; needle < needles + count * NEEDLE_BYTES; needle += NEEDLE_BYTES) {
    const text: usize = load<u32>(needle);
    let best: usize = 0;
    let leastCost: u32 = u32.MAX_VALUE;
    for (let offset: usize = 0; offset + width <= load<u32>(needle, LENGTH); offset++) {
      const slot = hash(text + offset, multiplier, shift);
      const cost: u32 = 2 * u32(load<u8>(tally + slot)) + u32(load<u8>(table + slot));
      if (cost < leastCost) {
        leastCost = cost;
        best = offset;
      }
    }
    const slot = hash(text + best, multiplier, shift);
    const bucket = bucketOf(table, bits, slot);
    raise(table + slot);
    store<u32>(needle, best, FIRST);
    store<u32>(needle, load<u32>(bucket), SECOND);
    store<u32>(bucket, needle);
  }
}

/** Reports the hits of the needles in a table, in order of their lines. Returns the end of the list. */
export function scanHashed(
  table: usize,
  bits: u32,
  width: u32,
  automaton: usize,
  start: usize,
  end: usize,
  out: usize,
): usize {
  beginScan(automaton, start, end, out);
  configure(bits, width);
  spend(u32(end - start) * 2);
  let at = seek(table, start, end);
  while (at < end) {
    let next: usize = 0;
    let needle: usize = load<u32>(bucketOf(table, bits, hash(at, multiplier, shift)));
    for (; needle && !next; needle = load<u32>(needle, SECOND)) {
      const position = at - load<u32>(needle, FIRST);
      spend(25);
      if (occursAt(needle, position)) next = act(needle, position);
    }
    at = seek(table, next ? next : at + 1, end);
  }
  return listEnd;
}

/** The next position whose hash is marked, or one at or past `end`. */
function seek(table: usize, at: usize, end: usize): usize {
  const m = multiplier;
  const s = shift;
  for (; at < end; at += 4) {
    if (load<u8>(table + hash(at, m, s))) return at;
    if (load<u8>(table + hash(at + 1, m, s))) return at + 1;
    if (load<u8>(table + hash(at + 2, m, s))) return at + 2;
    if (load<u8>(table + hash(at + 3, m, s))) return at + 3;
  }
  return at;
}

/** Shifting the multiplier left makes the bytes beyond the window overflow out of the product. */
function configure(bits: u32, width: u32): void {
  multiplier = MULTIPLIER << u64(64 - 8 * width);
  shift = 64 - bits;
}

function hash(at: usize, by: u64, down: u64): usize {
  return usize(((load<u64>(at) | LOWER_CASE) * by) >> down);
}

function bucketOf(table: usize, bits: u32, slot: usize): usize {
  return table + (1 << bits) + ((slot >> MARKS_PER_BUCKET_LOG) << 2);
}

function raise(counter: usize): void {
  store<u8>(counter, min<u32>(255, u32(load<u8>(counter)) + 1));
}
