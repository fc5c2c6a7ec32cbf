// Builds the index of one output, frame by frame. It keeps only the entries and filters of the current group. The
// memory for summarizing a frame is borrowed from the pool that all outputs share, and given back with that frame.
//
// The index may take a fixed share of what has been written so far. Ranges come first, then each kind of term in turn,
// and what gets no room is stored as "unknown", which costs reading and never a line.

import { excerpt } from '../base';
import { SEEK_ENTRY_BYTES, type SeekEntry } from '../codec';
import type { Key } from '../record';
import { copyOf, type Scope, zeroed } from '../simd';
import { addHash, addTerms, estimateTerms, MAX_WIDTH, TERM_LENGTHS } from './bloom';
import {
  CRC_BYTES,
  type FieldRange,
  type FilterShape,
  FrameFlag,
  PREFIX_BYTES,
  writeEntry,
  writeIndexFrame,
  writeRange,
} from './format';
import { nameOf } from './names';
import { Summarizer, type Summary } from './summary';

interface OpenGroup {
  /** Chosen for the first frame that has a filter. */
  rows?: number;
  names: Map<string, number>;
  frames: SeekEntry[];
  entries: Buffer[];
  filters: Buffer[];
  bytes: number;
}

const BITS_PER_TERM = [9.5, 5, 2];
const RECOUNT_FRAMES = 16;
const SHARE = 0.24;
/** A file of fewer frames is too small for the index's share to matter. */
const MIN_CAPPED_FRAMES = 10;
/** What a group costs before its first frame, and the most that an entry takes beside its ranges. */
const GROUP_BYTES = PREFIX_BYTES + SEEK_ENTRY_BYTES + 6;
const ENTRY_BYTES = 24;
const FULL_GROUP = { frames: 256, bytes: 4 * 2 ** 20, names: 4096 };
const MAX_RANGES = 256;
const MAX_NAME_LENGTH = 200;
/** A frame's blocks in one row. Fewer bytes make more terms pass by chance, and more make a query read more. */
const ROW_BYTES_PER_FRAME = 256;

export class IndexBuilder {
  private readonly summarizer = new Summarizer();
  private group = emptyGroup();
  /** The bytes that the index may still take. */
  private room = 0;
  private isLopsided = false;
  /** The terms of the last frame in which all were counted. */
  private counted = [0];
  private framesSeen = 0;

  /** `keys` get terms for their values, and a range as the top-level fields do. `unmet` are those to warn of. */
  constructor(
    private readonly keys: Key[],
    private unmet: Key[] = [],
    private readonly warn?: (message: string) => void,
  ) {}

  /** Does the costly part, which can run while the frame is compressed. The function that it returns adds the frame. */
  summarize(content: Buffer, mayContinue: boolean, scratch: Scope): (frame: SeekEntry) => void {
    const summary = this.summarizer.next(content, mayContinue, this.keys, scratch);
    this.unmet = this.unmet.filter((key) => !summary.present.has(key));
    const terms = summary.words ? this.countTerms(summary.words, content.length, scratch) : [];
    for (const hashes of summary.values.values()) terms[0] += hashes.length;
    return (frame) => this.add(frame, summary, terms, scratch);
  }

  /** Returns about how many terms of each kind a frame's words have. */
  private countTerms(words: Buffer, frameBytes: number, scratch: Scope): number[] {
    const counter = scratch.allocate(2 ** Math.ceil(Math.log2(frameBytes / 32 + 64)));
    const count = (length: number): number => {
      addTerms(words, length, zeroed(counter), { width: 64, probes: 1 });
      return estimateTerms(counter);
    };
    // Counting grams costs as much as storing them. While the number of words stays level, so does theirs.
    const wordCount = count(0);
    const isLevel = Math.abs(wordCount - this.counted[0]) < this.counted[0] / 16;
    if (!isLevel || this.framesSeen++ % RECOUNT_FRAMES === 0)
      this.counted = [wordCount, ...TERM_LENGTHS.slice(1).map(count)];
    return this.counted.map((each) => Math.round((each * wordCount) / (this.counted[0] || 1)));
  }

  private add(frame: SeekEntry, summary: Summary, terms: number[], scratch: Scope): void {
    const { group } = this;
    this.room += SHARE * (frame.compressed + SEEK_ENTRY_BYTES);
    if (group.frames.length === 0) this.spend(GROUP_BYTES);
    const ranges = this.packRanges(summary.ranges, (this.room - ENTRY_BYTES) / 3);
    const filters = this.shapeFilters(terms, this.room - ENTRY_BYTES - ranges.bytes.length);
    for (const [kind, shape] of filters.entries()) {
      if (shape.width === 0) continue;
      const filter = zeroed(scratch.allocate(shape.width * (group.rows as number)));
      addTerms(summary.words as Buffer, TERM_LENGTHS[kind], filter, shape);
      for (const hashes of kind === 0 ? summary.values.values() : [])
        for (const hash of hashes) addHash(hash, filter, shape);
      group.filters.push(copyOf(filter));
      this.spend(filter.length);
      this.isLopsided ||= shape.width > 4 * ROW_BYTES_PER_FRAME;
    }
    const flags = summary.flags | (ranges.isComplete ? 0 : FrameFlag.missingRanges);
    const entry = writeEntry({ ...summary, flags, filters, ranges: ranges.bytes });
    this.spend(entry.length);
    group.entries.push(entry);
    group.frames.push(frame);
  }

  /** Whether the group should end here. It also ends when its frames have outgrown the rows chosen for the first. */
  get isFull(): boolean {
    const { frames, bytes, names } = this.group;
    const isLarge = frames.length >= FULL_GROUP.frames || bytes >= FULL_GROUP.bytes || names.size >= FULL_GROUP.names;
    return (isLarge || this.isLopsided) && this.summarizer.isBetweenLines;
  }

  /** The index frame for the frames added since the last one, if any. It goes at `offset`, after the bytes `lead`. */
  endGroup(offset: number, lead: Buffer, isLast: boolean): Buffer | undefined {
    const { rows = 1, names, frames, entries, filters } = this.group;
    if (frames.length === 0) return undefined;
    for (const { text } of this.unmet.splice(0))
      this.warn?.(
        `the first frames have no ${excerpt(text)} in JSON Lines, so --index-field does nothing for them; check the key with zjgrep --list-fields`,
      );
    // Frames of a few dozen bytes cannot pay even for entries that say nothing. A file of only those gets no index.
    const isWholeFile = isLast && offset === frames.reduce((sum, { compressed }) => sum + compressed, 0);
    if (isWholeFile && this.room < 0 && frames.length >= MIN_CAPPED_FRAMES) return undefined;
    this.group = emptyGroup();
    this.isLopsided = false;
    return writeIndexFrame({ offset, frames, lead }, rows, [...names.keys()], entries, filters);
  }

  /** The keys that were asked for come first, then times, then numbers, and of each kind the shortest names. */
  private packRanges(ranges: Map<string, FieldRange>, room: number): { bytes: Buffer; isComplete: boolean } {
    const { names } = this.group;
    const asked = new Set(this.keys.map(nameOf));
    const kindOf = ({ times, numbers }: FieldRange): number =>
      times[1] > 1e11 ? 1 : times[0] <= times[1] || numbers[0] <= numbers[1] ? 2 : 3;
    const rank = (name: string, range: FieldRange): number =>
      asked.has(name) ? 0 : 1000 * kindOf(range) + Math.min(name.length, 999);
    const ranked = [...ranges]
      .filter(([name]) => asked.has(name) || name.length <= MAX_NAME_LENGTH)
      .map(([name, range]) => ({ name, range, rank: rank(name, range) }))
      .sort((a, b) => a.rank - b.rank || (a.name < b.name ? -1 : 1));
    const packed: Buffer[] = [];
    let left = room;
    for (const { name, range } of ranked.slice(0, MAX_RANGES + asked.size)) {
      const position = names.get(name) ?? names.size;
      const nameBytes = names.has(name) ? 0 : Buffer.byteLength(name) + 2;
      const bytes = writeRange(position, range);
      left -= nameBytes + bytes.length;
      if (left < 0) break;
      names.set(name, position);
      this.spend(nameBytes);
      packed.push(bytes);
    }
    return { bytes: Buffer.concat(packed), isComplete: packed.length === ranges.size };
  }

  private shapeFilters(terms: number[], room: number): FilterShape[] {
    const { group } = this;
    const wanted = terms.map((count, kind) => Math.max(1, (count * BITS_PER_TERM[kind]) / 8));
    let left = room;
    if (group.rows === undefined && terms.length > 0 && room > 2 * CRC_BYTES) {
      const total = Math.min(
        room,
        wanted.reduce((sum, bytes) => sum + bytes),
      );
      group.rows = 2 ** Math.max(0, Math.ceil(Math.log2(total / ROW_BYTES_PER_FRAME)));
      left -= group.rows * CRC_BYTES;
      this.spend(group.rows * CRC_BYTES);
    }
    const rows = group.rows ?? Infinity;
    return TERM_LENGTHS.map((_, kind) => {
      const width = Math.min(Math.ceil(wanted[kind] / rows), Math.floor(left / rows), MAX_WIDTH);
      const bitsPerTerm = (8 * width * rows) / Math.max(1, terms[kind]);
      // With less than this, nearly every term would pass.
      if (!(bitsPerTerm >= 0.4)) return { width: 0, probes: 0 };
      left -= width * rows;
      return { width, probes: Math.min(8, Math.max(1, Math.round(bitsPerTerm * 0.65))) };
    });
  }

  private spend(bytes: number): void {
    this.room -= bytes;
    this.group.bytes += bytes;
  }
}

function emptyGroup(): OpenGroup {
  return { names: new Map(), frames: [], entries: [], filters: [], bytes: 0 };
}
