// Finds any number of needles. Each is filed under the hash of one window of its text. The hash ignores the same
// bits of every byte, which must include all the bits of the needles' masks.
//
// Positions go through two sieves, neither of which branches. The first looks only at every `stride`th position:
// wherever a window lies, one of its `stride` shorter parts begins at such a position, and all of them are marked.
// The second tests the whole window at each place that a marked part allows.
import { spend } from './entries';
import { act, beginScan, FIRST, LENGTH, listEnd, NEEDLE_BYTES, occursAt, SECOND } from './needles';

// Here a needle's FIRST is the offset of its window, and SECOND is the next needle in its bucket.
const PART_FACTOR: u64 = (u64(0xd6e8feb8) << 32) | 0x6659fd93;
const WINDOW_FACTOR: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const EVERY_BYTE: u64 = (u64(0x01010101) << 32) | 0x01010101;
const BATCH_BYTES: usize = 2048;

// A table has five sections: 2^bits bytes each of part marks, of window marks and of scratch space,
// then half as many bytes of buckets, then two lists of positions.
let parts: usize = 0;
let windows: usize = 0;
let scratch: usize = 0;
let buckets: usize = 0;
let positions: usize = 0;
let stride: usize = 0;
let partFactor: u64 = 0;
let windowFactor: u64 = 0;
let shift: u64 = 0;
let ignoredBits: u64 = 0;

/** Fills a table of zeros. Each needle gets the window that is rarest in the sample and least used by others. */
export function fileNeedles(
  needles: usize,
  count: usize,
  table: usize,
  bits: u32,
  width: u32,
  ignored: u8,
  sample: usize,
  sampleEnd: usize,
): void {
  configure(table, bits, width, ignored);
  for (let at = sample; at + width <= sampleEnd; at++) raise(scratch + hash(at, partFactor, shift, ignoredBits));
  for (let needle = needles; needle < needles + count * NEEDLE_BYTES; needle += NEEDLE_BYTES) {
    const text = load<usize>(needle);
    let best = text;
    let leastCost: u32 = u32.MAX_VALUE;
    for (let at = text; at + width <= text + load<usize>(needle, LENGTH); at++) {
      let cost: u32 = load<u8>(windows + hash(at, windowFactor, shift, ignoredBits));
      for (let part = at; part < at + stride; part++)
        cost += u32(load<u8>(scratch + hash(part, partFactor, shift, ignoredBits)));
      if (cost < leastCost) {
        leastCost = cost;
        best = at;
      }
    }
    for (let part = best; part < best + stride; part++)
      store<u8>(parts + hash(part, partFactor, shift, ignoredBits), 4);
    const slot = hash(best, windowFactor, shift, ignoredBits);
    raise(windows + slot);
    store<usize>(needle, best - text, FIRST);
    store<usize>(needle, load<usize>(bucketOf(slot)), SECOND);
    store<usize>(bucketOf(slot), needle);
  }
}

/** Reports the hits of the needles in a table, in order of their lines. Returns the end of the list. */
export function scanHashed(
  table: usize,
  bits: u32,
  width: u32,
  ignored: u8,
  start: usize,
  end: usize,
  out: usize,
): usize {
  beginScan(start, end, out);
  configure(table, bits, width, ignored);
  spend(u32(((end - start) * 2) / stride));
  const survivors = positions + BATCH_BYTES * 4;
  let settled = start;
  for (let batch = start; batch < end; batch = max(settled, batch + BATCH_BYTES)) {
    const last = siftWindows(siftParts(batch, min(end, batch + BATCH_BYTES)), survivors);
    for (let survivor = survivors; survivor < last; survivor += 4) {
      const at = load<usize>(survivor);
      let needle = load<usize>(bucketOf(hash(at, windowFactor, shift, ignoredBits)));
      for (; needle && at >= settled; needle = load<usize>(needle, SECOND)) {
        const position = at - load<usize>(needle, FIRST);
        spend(25);
        if (occursAt(needle, position)) settled = max(settled, act(needle, position));
      }
    }
  }
  return listEnd;
}

/** Lists at `positions` the sampled positions whose part is marked. A mark is 4, the size of an item in the list. */
function siftParts(start: usize, end: usize): usize {
  const marks = parts;
  const by = partFactor;
  const down = shift;
  const ignored = ignoredBits;
  const step = stride;
  let out = positions;
  for (let at = start; at < end; at += step) {
    store<usize>(out, at);
    out += load<u8>(marks + hash(at, by, down, ignored));
    at += step;
    store<usize>(out, at);
    out += load<u8>(marks + hash(at, by, down, ignored));
    at += step;
    store<usize>(out, at);
    out += load<u8>(marks + hash(at, by, down, ignored));
    at += step;
    store<usize>(out, at);
    out += load<u8>(marks + hash(at, by, down, ignored));
  }
  return out;
}

function siftWindows(last: usize, list: usize): usize {
  const marks = windows;
  const by = windowFactor;
  const down = shift;
  const ignored = ignoredBits;
  const step = stride;
  let out = list;
  for (let item = positions; item < last; item += 4) {
    const part = load<usize>(item);
    for (let at = part + 1 - step; at <= part; at++) {
      store<usize>(out, at);
      out += usize(load<u8>(marks + hash(at, by, down, ignored)) !== 0) << 2;
    }
  }
  return out;
}

/** Shifting a factor left makes the bytes beyond the hashed ones overflow out of the product. */
function configure(table: usize, bits: u32, width: u32, ignored: u8): void {
  ignoredBits = u64(ignored) * EVERY_BYTE;
  const size = usize(1) << bits;
  parts = table;
  windows = parts + size;
  scratch = windows + size;
  buckets = scratch + size;
  positions = buckets + size / 2;
  stride = width >= 7 ? 4 : width >= 5 ? 2 : 1;
  partFactor = PART_FACTOR << u64(64 - 8 * (width - u32(stride) + 1));
  windowFactor = WINDOW_FACTOR << u64(64 - 8 * width);
  shift = 64 - bits;
}

function hash(at: usize, by: u64, down: u64, ignored: u64): usize {
  return usize(((load<u64>(at) | ignored) * by) >> down);
}

function bucketOf(slot: usize): usize {
  return buckets + ((slot >> 3) << 2);
}

function raise(counter: usize): void {
  store<u8>(counter, min<u32>(255, u32(load<u8>(counter)) + 1));
}
