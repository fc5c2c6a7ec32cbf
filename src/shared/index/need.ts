// A need is what the index must say of a frame if a query is to select a line in it. It is a necessary condition only:
// a frame that fails it has no such line, and a frame that meets it may have none either.
import { hashTerm, mayHold, rowOf } from './bloom';
import type { Group, IndexedFrame } from './groups';

export type Need =
  | { type: 'all' | 'any'; needs: Need[] }
  /** `kind` is a position in TERM_LENGTHS. */
  | { type: 'term'; kind: number; hash: number }
  | { type: 'entry'; test(frame: IndexedFrame, group: Group): boolean }
  /** Costly to work out, and so left until an index is met. */
  | { type: 'later'; make(): Need; made?: Need };

/** What every frame meets. */
export const NOTHING: Need = { type: 'all', needs: [] };

/** Past this many alternatives, asking the index costs more than it is likely to save. */
export const MAX_ALTERNATIVES = 2048;
const FEW_ALTERNATIVES = 64;

export function all(needs: Need[]): Need {
  const useful = needs.flatMap((need) => (need.type === 'all' ? need.needs : [need]));
  return useful.length === 0 ? NOTHING : useful.length === 1 ? useful[0] : { type: 'all', needs: useful };
}

export function any(needs: Need[]): Need {
  return needs.includes(NOTHING) ? NOTHING : needs.length === 1 ? needs[0] : { type: 'any', needs };
}

/** The need of a list that is about `length` long. */
export function listNeed(length: number, make: () => Need): Need {
  return length > MAX_ALTERNATIVES ? NOTHING : length > FEW_ALTERNATIVES ? { type: 'later', make } : make();
}

/** `text` has one character for each byte. */
export function term(kind: number, text: string): Need {
  return { type: 'term', kind, hash: hashTerm(Buffer.from(text, 'latin1'), 0, text.length) };
}

export function flagged(flag: number): Need {
  return { type: 'entry', test: ({ flags }) => (flags & flag) !== 0 };
}

/** Those of a group's frames that meet a need. A row is read only while some frame is still in doubt. */
export function framesMeeting(need: Need, frames: IndexedFrame[], group: Group): IndexedFrame[] {
  if (frames.length === 0) return frames;
  switch (need.type) {
    case 'all':
      return need.needs.reduce((left, each) => framesMeeting(each, left, group), frames);
    case 'any': {
      const met = new Set<IndexedFrame>();
      let left = frames;
      for (const each of need.needs) {
        const found = framesMeeting(each, left, group);
        for (const frame of found) met.add(frame);
        if (found.length > 0) left = left.filter((frame) => !met.has(frame));
      }
      return [...met];
    }
    case 'term': {
      const { kind, hash } = need;
      if (frames.every(({ filters }) => filters[kind].width === 0)) return frames;
      const row = group.row(rowOf(hash, group.rows));
      return frames.filter(({ blocks, filters }) => mayHold(row, blocks[kind], filters[kind], hash));
    }
    case 'entry':
      return frames.filter((frame) => need.test(frame, group));
    case 'later':
      need.made ??= need.make();
      return framesMeeting(need.made, frames, group);
  }
}
