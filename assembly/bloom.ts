// Fills a Bloom filter with the terms of a list of words. src/shared/index/bloom.ts has the plain version.
import { lineEnd } from './lines';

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
  for (let word = start; word < end; ) {
    const next = inline.always(lineEnd(word));
    if (length === 0) inline.always(addHash(hashWord(word, next - 1), filter, rows, width, probes));
    else {
      for (; word + length < next; word++) {
        const hash = mix(mix(length, load<u32>(word)), load<u32>(word, 4) & highMask);
        inline.always(addHash(hash, filter, rows, width, probes));
      }
    }
    word = next;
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
