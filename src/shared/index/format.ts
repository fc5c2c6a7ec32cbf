// The bytes of an index frame, which describes the data frames just before it. docs/index-format.md specifies them.
//
//   prefix   skippable magic and size, signature, own offset, version, the header's length, checksum
//   header   the rules for ranges, the number of rows, field names, then an entry for each data frame
//   rows     each has one block of every filter of every frame, and a checksum
//
// A term lies in one row, so one read answers it for the whole group. The prefix's checksum also covers the group's
// lines of the seek table and the end of its last frame, and each row's checksum starts from that one. So no byte is
// believed unchecked, and none is believed beside other frames than those it was made for.

import { crc32 } from '../base';
import { packEntries, type SeekEntry } from '../codec';
import { TIME_RULES } from '../record';
import { NumberReader, NumberWriter } from './numbers';

export const VERSION = 1;
/**
 * Raise it whenever JsonRecord finds another record in a line or another value at a path, `measure` says anything else
 * of a number, or `scalarText` gives another text.
 */
const RECORD_RULES = 3;

export const PREFIX_BYTES = 28;
export const CRC_BYTES = 4;
export const MAX_GROUP_FRAMES = 1024;
const MAGIC = 0x184d2a5a;
const SIGNATURE = 'zjix';
const At = { size: 4, signature: 8, offset: 12, version: 18, headerBytes: 20, checksum: 24 };

export const FrameFlag = {
  /** The frame is never skipped: reading it may give a warning or an error, or it does not hold whole lines. */
  alwaysRead: 1,
  /** It has a Kelvin sign or a long s, which match k and s when case is ignored. */
  foldedStrays: 2,
  /** It has a word that may belong to a number with an exponent. */
  exponents: 4,
  /** Some field has no range, although it has values that a comparison must look at. It may lie outside JSON. */
  missingRanges: 8,
  notUtf8: 16,
  /** Four flags, for tables with tabs, semicolons, pipes and commas: a line may end inside a quoted cell. */
  openQuotes: 32 + 64 + 128 + 256,
} as const;

/** Returns the one of `openQuotes` that is for a delimiter, or undefined if there is none. */
export function openQuotesFlag(delimiter: number): number | undefined {
  const place = '\t;|,'.indexOf(String.fromCharCode(delimiter));
  return place < 0 ? undefined : 32 << place;
}

/** What must be assumed of a frame that was indexed under other rules for records. */
const UNKNOWN_FLAGS = FrameFlag.missingRanges | FrameFlag.notUtf8 | FrameFlag.openQuotes;

const RangeFlag = { numbers: 1, times: 2, allValues: 8, noValues: 16 };

/** What a field has beside the values within its bounds. */
export const Oddity = {
  /** An unquoted number with an exponent. */
  exponent: 4,
  /** A value that a comparison with a number may select or find unread. */
  otherThanNumber: 32,
  /** The same for a comparison with a time. */
  otherThanTime: 64,
  /** An array that is not empty. */
  array: 128,
} as const;

export const ALL_ODDITIES = Object.values<number>(Oddity).reduce((sum, flag) => sum | flag);

/** The least and the greatest. With no values, these are Infinity and -Infinity. */
export type Bounds = [number, number];

export interface FieldRange {
  numbers: Bounds;
  /** In milliseconds since 1970. */
  times: Bounds;
  /** The sum of its `Oddity` flags. */
  oddities: number;
  /** Set for a key that an option named: whether the frame's filter of words has the terms of all its values. */
  hasValues?: boolean;
}

/** A Bloom filter has a block of `width` bytes in each row, and a term sets `probes` bits. Width 0 passes all terms. */
export interface FilterShape {
  width: number;
  probes: number;
}

export interface FrameEntry {
  flags: number;
  lines: number;
  /** No line has more bytes. */
  longestLine: number;
  /** One for each kind of term. */
  filters: FilterShape[];
  /** As `writeRange` wrote them. */
  ranges: Buffer;
}

export interface GroupHeader {
  rows: number;
  /** The paths that ranges refer to by position. */
  names: string[];
  /** False if the ranges and values were made under other rules for records, and so say nothing. */
  knowsRecords: boolean;
  /** False if they were made under other rules for times. What they say of numbers and texts still holds. */
  knowsTimes: boolean;
  frames: FrameEntry[];
}

/** Where an index frame lies, and what it must lie after. */
export interface Place {
  offset: number;
  frames: SeekEntry[];
  /** The four bytes before it, which are the checksum of the last frame's content unless that was turned off. */
  lead: Buffer;
}

/** `entries` come from `writeEntry`. `filters` are all the frames' filters in order, each with its blocks end to end. */
export function writeIndexFrame(
  place: Place,
  rows: number,
  names: string[],
  entries: Buffer[],
  filters: Buffer[],
): Buffer {
  const start = new NumberWriter().counts(RECORD_RULES, TIME_RULES, rows, names.length);
  for (const name of names) start.bytes(Buffer.from(name));
  const header = Buffer.concat([start.finish(), ...entries]);
  const blockBytes = filters.reduce((sum, filter) => sum + filter.length / rows, 0);
  const rowsAt = PREFIX_BYTES + header.length;
  const frame = Buffer.alloc(rowsAt + (blockBytes && rows * (blockBytes + CRC_BYTES)));
  frame.writeUInt32LE(MAGIC);
  frame.writeUInt32LE(frame.length - At.signature, At.size);
  frame.write(SIGNATURE, At.signature);
  frame.writeUIntLE(place.offset, At.offset, 6);
  frame.writeUInt16LE(VERSION, At.version);
  frame.writeUInt32LE(header.length, At.headerBytes);
  header.copy(frame, PREFIX_BYTES);
  const checksum = headerChecksum(place, frame.subarray(0, rowsAt));
  frame.writeUInt32LE(checksum, At.checksum);
  for (let row = 0, at = rowsAt; at < frame.length; row++) {
    const rowAt = at;
    for (const filter of filters) {
      const width = filter.length / rows;
      at += filter.copy(frame, at, row * width, (row + 1) * width);
    }
    at = frame.writeUInt32LE(rowChecksum(checksum, row, frame.subarray(rowAt, at)), at);
  }
  return frame;
}

export interface Prefix {
  isSigned: boolean;
  offset: number;
  version: number;
  /** The length of the prefix and the header. */
  rowsAt: number;
  checksum: number;
}

/** What the first bytes of a frame claim, unchecked. */
export function readPrefix(bytes: Buffer): Prefix | undefined {
  if (bytes.length < PREFIX_BYTES) return undefined;
  return {
    isSigned: bytes.readUInt32LE(0) === MAGIC && bytes.toString('latin1', At.signature, At.offset) === SIGNATURE,
    offset: bytes.readUIntLE(At.offset, 6),
    version: bytes.readUInt16LE(At.version),
    rowsAt: PREFIX_BYTES + bytes.readUInt32LE(At.headerBytes),
    checksum: bytes.readUInt32LE(At.checksum),
  };
}

/** `head` is the prefix and the header. */
export function headerChecksum({ frames, lead }: Place, head: Buffer): number {
  const parts = [packEntries(frames), lead, head.subarray(0, At.checksum), head.subarray(PREFIX_BYTES)];
  return parts.reduce((crc, part) => crc32(part, crc), 0);
}

export function rowChecksum(headerCrc: number, row: number, blocks: Buffer): number {
  return crc32(blocks, (headerCrc ^ row) >>> 0);
}

/** Throws a RangeError if the bytes run out. */
export function readHeader(head: Buffer, frameCount: number, termKinds: number): GroupHeader {
  const reader = new NumberReader(head.subarray(PREFIX_BYTES));
  const [recordRules, timeRules, rows] = [reader.count(), reader.count(), reader.count()];
  const names = reader.several(reader.count(), () => reader.bytes().toString());
  const frames = reader.several(frameCount, () => ({
    flags: reader.count(),
    lines: reader.count(),
    longestLine: reader.count(),
    filters: reader.several(termKinds, () => {
      const width = reader.count();
      return { width, probes: width && reader.count() };
    }),
    ranges: reader.bytes(),
  }));
  const knowsRecords = recordRules === RECORD_RULES;
  if (!knowsRecords) for (const frame of frames) frame.flags |= UNKNOWN_FLAGS;
  return { rows, names, knowsRecords, knowsTimes: timeRules === TIME_RULES, frames };
}

export function writeEntry({ flags, lines, longestLine, filters, ranges }: FrameEntry): Buffer {
  const shapes = filters.flatMap(({ width, probes }) => (width > 0 ? [width, probes] : [0]));
  return new NumberWriter()
    .counts(flags, lines, longestLine, ...shapes)
    .bytes(ranges)
    .finish();
}

export function emptyRange(): FieldRange {
  return { numbers: [Infinity, -Infinity], times: [Infinity, -Infinity], oddities: 0 };
}

/** `name` is a position among the group's names. */
export function writeRange(name: number, range: FieldRange): Buffer {
  const kinds = (['numbers', 'times'] as const).filter((kind) => range[kind][0] <= range[kind][1]);
  const flags = kinds.reduce((sum, kind) => sum | RangeFlag[kind], range.oddities);
  const valuesFlag = range.hasValues === undefined ? 0 : range.hasValues ? RangeFlag.allValues : RangeFlag.noValues;
  const writer = new NumberWriter().counts(name, flags | valuesFlag);
  for (const bound of kinds.flatMap((kind) => range[kind])) writer.number(bound);
  return writer.finish();
}

/** The range of the name at this position, if the frame has one. */
export function readRange({ ranges }: FrameEntry, name: number): FieldRange | undefined {
  for (const reader = new NumberReader(ranges); !reader.done; ) {
    const isWanted = reader.count() === name;
    const flags = reader.count();
    const range = emptyRange();
    if (flags & RangeFlag.numbers) range.numbers = [reader.number(), reader.number()];
    if (flags & RangeFlag.times) range.times = [reader.number(), reader.number()];
    range.oddities = flags & ALL_ODDITIES;
    if (flags & (RangeFlag.allValues | RangeFlag.noValues)) range.hasValues = (flags & RangeFlag.allValues) !== 0;
    if (isWanted) return range;
  }
  return undefined;
}
