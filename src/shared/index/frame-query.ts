// A frame query is what the index must say of a frame if a line in it is to be selected. It is a necessary condition
// only: a frame that fails it has no such line, and a frame that meets it may have none either.

import { hashTerm, mayHold, rowOf } from './bloom';
import { FrameFlag } from './format';
import type { FrameGroup, IndexedFrame } from './reader';
import { TERMS_PER_VALUE } from './values';

export type FrameQuery =
  | { type: 'all' | 'any'; parts: FrameQuery[] }
  /** `kind` is a position in TERM_LENGTHS. */
  | { type: 'term'; kind: number; hash: number }
  /** All the terms of any one value, from `hashValues`. A long list would be too slow as a tree of terms. */
  | { type: 'values'; hashes: Int32Array }
  | { type: 'entry'; test(frame: IndexedFrame, group: FrameGroup): boolean }
  /** Costly to work out, and so left until an index is met. */
  | { type: 'later'; make(): FrameQuery; made?: FrameQuery };

/** What every frame meets. */
export const EVERY_FRAME: FrameQuery = { type: 'all', parts: [] };

/** Past this many alternatives, asking the index costs more than it is likely to save. */
export const MAX_ALTERNATIVES = 2048;
const FEW_ALTERNATIVES = 64;

export function allOf(parts: FrameQuery[]): FrameQuery {
  const useful = parts.flatMap((query) => (query.type === 'all' ? query.parts : [query]));
  return useful.length === 0 ? EVERY_FRAME : useful.length === 1 ? useful[0] : { type: 'all', parts: useful };
}

export function anyOf(parts: FrameQuery[]): FrameQuery {
  return parts.includes(EVERY_FRAME) ? EVERY_FRAME : parts.length === 1 ? parts[0] : { type: 'any', parts };
}

/** The query for a list that is about `length` long. */
export function framesForList(length: number, make: () => FrameQuery): FrameQuery {
  return length > MAX_ALTERNATIVES ? EVERY_FRAME : length > FEW_ALTERNATIVES ? { type: 'later', make } : make();
}

/** `text` has one character for each byte. */
export function term(kind: number, text: string): FrameQuery {
  return { type: 'term', kind, hash: hashTerm(Buffer.from(text, 'latin1'), 0, text.length) };
}

export function flagged(flag: number): FrameQuery {
  return { type: 'entry', test: ({ flags }) => (flags & flag) !== 0 };
}

/** The frames that may have fields outside JSON, and those that may have bytes that are not UTF-8. */
export const FRAMES_WITH_TEXT = flagged(FrameFlag.missingRanges);
export const MISENCODED_FRAMES = flagged(FrameFlag.notUtf8);

/** Those of a group's frames that meet a query, for `group.answer`. A row is read only while some frame is still in doubt. */
export function framesMeeting(query: FrameQuery, frames: IndexedFrame[], group: FrameGroup): IndexedFrame[] {
  if (frames.length === 0) return frames;
  switch (query.type) {
    case 'all':
      return query.parts.reduce((left, each) => framesMeeting(each, left, group), frames);
    case 'any': {
      const met = new Set<IndexedFrame>();
      let left = frames;
      for (const each of query.parts) {
        const found = framesMeeting(each, left, group);
        for (const frame of found) met.add(frame);
        if (found.length > 0) left = left.filter((frame) => !met.has(frame));
      }
      return [...met];
    }
    case 'term': {
      const { kind, hash } = query;
      if (frames.every(({ filters }) => filters[kind].width === 0)) return frames;
      const row = group.row(rowOf(hash, group.rows));
      return frames.filter(({ blocks, filters }) => row && mayHold(row, blocks[kind], filters[kind], hash));
    }
    case 'values':
      return framesWithValues(query.hashes, frames, group);
    case 'entry':
      return frames.filter((frame) => query.test(frame, group));
    case 'later':
      query.made ??= query.make();
      return framesMeeting(query.made, frames, group);
  }
}

/** It goes value by value, since one row answers a term for all the frames. */
function framesWithValues(hashes: Int32Array, frames: IndexedFrame[], group: FrameGroup): IndexedFrame[] {
  const rowFor = (term: number): Buffer | undefined => group.row(rowOf(hashes[term], group.rows));
  const holds = ({ blocks, filters }: IndexedFrame, term: number, row: Buffer | undefined): boolean =>
    row !== undefined && mayHold(row, blocks[0], filters[0], hashes[term]);
  const left = frames.filter(({ filters }) => filters[0].width > 0);
  for (let first = 0; first < hashes.length && left.length > 0; first += TERMS_PER_VALUE) {
    const row = rowFor(first);
    for (let index = left.length - 1; index >= 0; index--) {
      if (!holds(left[index], first, row)) continue;
      let term = first + 1;
      while (term < first + TERMS_PER_VALUE && holds(left[index], term, rowFor(term))) term++;
      if (term === first + TERMS_PER_VALUE) left.splice(index, 1);
    }
  }
  return frames.filter((frame) => !left.includes(frame));
}
