// The Bloom filters of a frame's terms. A term is a whole word, or a gram: a few bytes in a row inside a word.
// Its hash picks a row, and then some bits in that row's block. A filter that lacks one of them lacks the term.
// assembly/bloom.ts does the same as `addTerms`, faster.

import { kernelsFor, LF } from '../simd';
import type { FilterShape } from './format';

/** The length of each kind of term, in the order of a frame's filters. 0 is a whole word. */
export const TERM_LENGTHS = [0, 6, 8];
/** With wider blocks, the multiplication that picks a bit would not be exact in a double. */
export const MAX_WIDTH = 2 ** 18;

/** Only the terms of values have a `seed`. */
export function hashTerm(bytes: Buffer, start: number, end: number, seed = 0): number {
  let hash = (end - start) ^ seed;
  for (let at = start; at < end; at += 4) {
    let word = 0;
    for (let byte = Math.min(end, at + 4) - 1; byte >= at; byte--) word = (word << 8) | bytes[byte];
    hash = Math.imul(hash ^ word, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 16);
}

/** `rows` is a power of two. */
export function rowOf(hash: number, rows: number): number {
  return hash & (rows - 1);
}

/** Whether the block at `at` passes a term. */
export function mayHold(bytes: Buffer, at: number, { width, probes }: FilterShape, hash: number): boolean {
  for (let probe = 0, state = hash; probe < probes; probe++) {
    state = nextState(state);
    const bit = bitOf(state, width);
    if ((bytes[at + (bit >> 3)] & (1 << (bit & 7))) === 0) return false;
  }
  return true;
}

/** Sets the bits for each term of one length in `words`, which has a word on each line. */
export function addTerms(words: Buffer, length: number, filter: Buffer, shape: FilterShape): void {
  const { width, probes } = shape;
  const rows = filter.length / width;
  const simd = kernelsFor(filter) && kernelsFor(words);
  if (simd) {
    simd.addTerms(words.byteOffset, words.byteOffset + words.length, length, filter.byteOffset, rows, width, probes);
    return;
  }
  for (let start = 0, end = 0; start < words.length; start = end + 1) {
    end = words.indexOf(LF, start);
    const termBytes = length || end - start;
    for (let at = start; at + termBytes <= end; at++) addHash(hashTerm(words, at, at + termBytes), filter, shape);
  }
}

export function addHash(hash: number, filter: Buffer, { width, probes }: FilterShape): void {
  const block = rowOf(hash, filter.length / width) * width;
  for (let probe = 0, state = hash; probe < probes; probe++) {
    state = nextState(state);
    const bit = bitOf(state, width);
    filter[block + (bit >> 3)] |= 1 << (bit & 7);
  }
}

/** About how many different terms were added, with one probe each, to a filter that was empty. */
export function estimateTerms(filter: Buffer): number {
  const bits = 8 * filter.length;
  const set = kernelsFor(filter)?.countBits(filter.byteOffset, filter.byteOffset + filter.length) ?? countBits(filter);
  return Math.round(-bits * Math.log(1 - Math.min(set, bits - 1) / bits));
}

function countBits(bytes: Buffer): number {
  let count = 0;
  for (const byte of bytes) for (let left = byte; left > 0; left &= left - 1) count++;
  return count;
}

function nextState(state: number): number {
  return (Math.imul(state, 0x915f77f5) + 1) | 0;
}

function bitOf(state: number, width: number): number {
  return Math.floor(((state >>> 0) * width) / 2 ** 29);
}
