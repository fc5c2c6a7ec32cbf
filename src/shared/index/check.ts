// Checks an index against the data, for `zjcat --test`. Each frame is summarized again, and its entry must allow all
// that the summary found. An entry may allow more, since that costs only time.

import { attempt } from '../base';
import type { RandomAccess, SeekTable } from '../codec';
import { type Key, parseKeys } from '../record';
import { append, Scope } from '../simd';
import { addTerms, mayHold, rowOf, TERM_LENGTHS } from './bloom';
import { ALL_ODDITIES, type Bounds, type FieldRange, FrameFlag } from './format';
import { isTopLevel, nameOf } from './names';
import { badIndex, type FrameGroup, findIndex, type IndexedFrame, readGroups } from './reader';
import { Summarizer, type Summary } from './summary';

export interface IndexChecker {
  /** Takes all the decoded bytes in order, cut anywhere. */
  write(decoded: Buffer): Promise<void>;
  end(): Promise<void>;
}

interface Expected {
  group: FrameGroup;
  rows: Buffer[];
  frame: IndexedFrame;
  /** The group's keys that an option named. */
  keys: Key[];
  isLast: boolean;
}

/**
 * Its methods throw a CORRUPT error if the index is damaged or would hide anything. Undefined for a file with no index
 * that a query would use, which includes one that was joined to another or appended to.
 */
export async function indexChecker(file: RandomAccess, scope: Scope): Promise<IndexChecker | undefined> {
  const index = await findIndex(file);
  // After `cat`, the last seek table accounts for only the last part.
  if (!index || (!index.isInPlace && !(await index.table.isWhole()))) return undefined;
  const frames = expectedFrames(file, index.table);
  const summarizer = new Summarizer();
  let current: IteratorResult<Expected, boolean> | undefined;
  let content = scope.allocate(0);
  let length = 0;
  return {
    async write(decoded) {
      for (let at = 0; at < decoded.length; ) {
        current ??= await frames.next();
        if (current.done && current.value) throw badIndex(index.offset, 'describes less data than there is');
        if (current.done) return;
        const piece = decoded.subarray(at, at + current.value.frame.decoded - length);
        if (length + piece.length > content.length) content = scope.enlarge(content, length, length + piece.length);
        length = append(piece, content, length);
        at += piece.length;
        if (length < current.value.frame.decoded) return;
        checkFrame(current.value, content.subarray(0, length), summarizer);
        current = undefined;
        length = 0;
      }
    },
    async end() {
      if (!(current ?? (await frames.next())).done) throw badIndex(index.offset, 'describes more data than there is');
    },
  };
}

/** Returns false if it stopped at an index of another version, which no query uses either. */
async function* expectedFrames(file: RandomAccess, table: SeekTable): AsyncGenerator<Expected, boolean> {
  let isLastGroup = false;
  for await (const group of readGroups(file, table, (each) => each)) {
    const hasRows = group.frames.some(({ filters }) => filters.some(({ width }) => width > 0));
    const readRows = () => Array.from({ length: hasRows ? group.rows : 0 }, (_, index) => group.row(index) as Buffer);
    const rows = await group.answer(readRows);
    isLastGroup = group.offset + group.bytes === table.offset;
    const withValues = group.namesWithValues();
    const keys = group.names.flatMap(keysOf).filter((key) => !isTopLevel(key) || withValues.includes(nameOf(key)));
    for (const frame of group.frames)
      yield { group, rows, frame, keys, isLast: isLastGroup && frame === group.frames.at(-1) };
  }
  return isLastGroup;
}

/** The key that a stored name spells, or an empty list if it is not a valid key. */
function keysOf(name: string): Key[] {
  return attempt(() => parseKeys([name])) ?? [];
}

function checkFrame(expected: Expected, content: Buffer, summarizer: Summarizer): void {
  const scratch = new Scope();
  try {
    const hidden = whatIsHidden(expected, summarizer.next(content, !expected.isLast, expected.keys, scratch), scratch);
    if (hidden) throw badIndex(expected.frame.offset, `is wrong about the ${hidden} of this frame`);
  } finally {
    scratch.release();
  }
}

function whatIsHidden({ group, rows, frame, keys }: Expected, found: Summary, scratch: Scope): string | undefined {
  if (found.lines !== frame.lines) return 'lines';
  if (frame.flags & FrameFlag.alwaysRead) return undefined;
  if (!found.words || found.flags & ~frame.flags || found.longestLine > frame.longestLine) return 'text';
  const nestedNames = new Set(keys.filter((key) => !isTopLevel(key)).map(nameOf));
  const valueHashes: Int32Array[] = [];
  for (const [name, range] of found.ranges) {
    const stored = group.rangeOf(frame, name, !nestedNames.has(name));
    if (stored && !covers(stored, range)) return 'ranges';
    if (stored?.hasValues && !range.hasValues) return 'values';
    if (stored?.hasValues) valueHashes.push(found.values.get(name) as Int32Array);
  }
  for (const [kind, shape] of frame.filters.entries()) {
    if (shape.width === 0) continue;
    const filter = scratch.allocate(group.rows * shape.width).fill(0);
    addTerms(found.words, TERM_LENGTHS[kind], filter, shape);
    let at = 0;
    for (const row of rows)
      for (let byte = 0; byte < shape.width; byte++) if (filter[at++] & ~row[frame.blocks[kind] + byte]) return 'words';
  }
  const isStored = (hash: number): boolean =>
    mayHold(rows[rowOf(hash, group.rows)], frame.blocks[0], frame.filters[0], hash);
  return valueHashes.every((hashes) => hashes.every(isStored)) ? undefined : 'values';
}

function covers(stored: FieldRange, found: FieldRange): boolean {
  // No query goes by the bounds of a field that may have anything.
  if (stored.oddities === ALL_ODDITIES) return true;
  const holds = (outer: Bounds, inner: Bounds): boolean => outer[0] <= inner[0] && inner[1] <= outer[1];
  return (
    holds(stored.numbers, found.numbers) &&
    holds(stored.times, found.times) &&
    (found.oddities & ~stored.oddities) === 0
  );
}
