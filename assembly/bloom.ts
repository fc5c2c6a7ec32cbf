// Fills a Bloom filter with the terms of a list of words. src/shared/index/bloom.ts has the plain version.
import { newlinesAt } from './lines';

/** Of 64 bytes, this many can begin a gram that ends among them. */
const ROUND_BYTES: usize = 56;

/** `length` is 0 for whole words, or else from 5 to 8. */
export function addTerms(
  start: usize,
  end: usize,
  length: u32,
  filter: usize,
  rows: u32,
  width: u32,
  probes: u32,
): void {
  const highMask = u32((u64(1) << (8 * (length - 4))) - 1);
  let word = start;
  // Words vary in length, so a loop over each would be mispredicted. This one goes by a bit for each place.
  for (let at = start; at < end; at += ROUND_BYTES) {
    const newlines =
      u64(u32(newlinesAt(at) | (newlinesAt(at + 16) << 16))) |
      (u64(newlinesAt(at + 32) | (newlinesAt(at + 48) << 16)) << 32);
    const inRound = (u64(1) << min(ROUND_BYTES, end - at)) - 1;
    if (length === 0) {
      for (let ends = newlines & inRound; ends; ends &= ends - 1) {
        const wordEnd = at + usize(ctz(ends));
        inline.always(addHash(inline.always(hashWord(word, wordEnd)), filter, rows, width, probes));
        word = wordEnd + 1;
      }
      continue;
    }
    let starts = ~newlines;
    starts &= starts >> 1;
    starts &= starts >> 2;
    for (starts &= (starts >> (length - 4)) & inRound; starts; starts &= starts - 1) {
      const gram = at + usize(ctz(starts));
      const hash = mix(mix(length, load<u32>(gram)), load<u32>(gram, 4) & highMask);
      inline.always(addHash(hash, filter, rows, width, probes));
    }
  }
}

/** The length is a multiple of 8. */
export function countBits(start: usize, end: usize): u32 {
  let count: u64 = 0;
  for (let at = start; at < end; at += 8) count += popcnt(load<u64>(at));
  return u32(count);
}

function hashWord(start: usize, end: usize): u32 {
  let hash = u32(end - start);
  let at = start;
  for (; at + 4 < end; at += 4) hash = mix(hash, load<u32>(at));
  return mix(hash, load<u32>(at) & (u32(-1) >> (8 * u32(at + 4 - end))));
}

function mix(hash: u32, word: u32): u32 {
  const product = (hash ^ word) * 0x9e3779b1;
  return product ^ (product >> 15);
}

/** Takes a hash that lacks its last round. */
function addHash(unfinished: u32, filter: usize, rows: u32, width: u32, probes: u32): void {
  let state = unfinished * 0x85ebca6b;
  state ^= state >> 16;
  const block = filter + (state & (rows - 1)) * width;
  for (let left = probes; left > 0; left--) {
    state = state * 0x915f77f5 + 1;
    const bit = u32((u64(state) * width) >> 29);
    store<u8>(block + (bit >> 3), u32(load<u8>(block + (bit >> 3))) | (1 << (bit & 7)));
  }
}
