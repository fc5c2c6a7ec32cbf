// The seek table of the Zstandard Seekable Format: a skippable frame at the end of the file that lists
// each frame's compressed and decoded size.

import type { RandomAccess } from '../source';
import { MAX_HEADER_BYTES, measureFrame, parseHeader } from './frames';

const TABLE_MAGIC = 0x184d2a5e;
const FOOTER_MAGIC = 0x8f92eab1;
const FRAME_HEADER_BYTES = 8;
const FOOTER_BYTES = 9;
export const SEEK_ENTRY_BYTES = 8;
const ENTRY_CHECKSUM_BYTES = 4;
/** The most frames that the format allows, and the fewest bytes that one takes. */
const MAX_FRAMES = 2 ** 27;
const LEAST_FRAME_BYTES = 8;
const ENTRIES_PER_READ = 16_384;

export interface SeekEntry {
  compressed: number;
  decoded: number;
}

/** Where a table lies, by its footer. */
export interface SeekTable {
  /** Of its skippable frame. */
  offset: number;
  count: number;
  entryBytes: number;
  last?: SeekEntry;
}

export function writeSeekTable(entries: SeekEntry[]): Buffer {
  const table = Buffer.concat([Buffer.alloc(FRAME_HEADER_BYTES), packEntries(entries), Buffer.alloc(FOOTER_BYTES)]);
  table.writeUInt32LE(table.length - FRAME_HEADER_BYTES, table.writeUInt32LE(TABLE_MAGIC));
  table.writeUInt32LE(FOOTER_MAGIC, table.writeUInt32LE(entries.length, table.length - FOOTER_BYTES) + 1);
  return table;
}

export function packEntries(entries: SeekEntry[]): Buffer {
  const bytes = Buffer.alloc(entries.length * SEEK_ENTRY_BYTES);
  let at = 0;
  for (const { compressed, decoded } of entries) at = bytes.writeUInt32LE(decoded, bytes.writeUInt32LE(compressed, at));
  return bytes;
}

/** Takes one small read, of the end of the file. */
export function findSeekTable({ size, readAt }: RandomAccess): SeekTable | undefined {
  const tailBytes = Math.min(size, FOOTER_BYTES + SEEK_ENTRY_BYTES + ENTRY_CHECKSUM_BYTES);
  const tail = readAt(size - tailBytes, tailBytes);
  if (tail.length < Math.max(tailBytes, FRAME_HEADER_BYTES + FOOTER_BYTES)) return undefined;
  const footer = tail.subarray(-FOOTER_BYTES);
  if (footer.readUInt32LE(5) !== FOOTER_MAGIC || footer[4] & 0x7c) return undefined;
  const entryBytes = SEEK_ENTRY_BYTES + (footer[4] & 0x80 ? ENTRY_CHECKSUM_BYTES : 0);
  const count = footer.readUInt32LE(0);
  const offset = size - FOOTER_BYTES - count * entryBytes - FRAME_HEADER_BYTES;
  if (offset < count * LEAST_FRAME_BYTES || count > MAX_FRAMES) return undefined;
  const last = count > 0 ? entryAt(tail, tailBytes - FOOTER_BYTES - entryBytes) : undefined;
  return { offset, count, entryBytes, last };
}

/** Reads the entries as they are asked for. There are none unless the table begins as its footer says. */
export function* seekEntries(file: RandomAccess, table: SeekTable): Generator<SeekEntry> {
  const { offset, count, entryBytes } = table;
  if (!hasHeader(file, table)) return;
  for (let done = 0; done < count; done += ENTRIES_PER_READ) {
    const length = Math.min(ENTRIES_PER_READ, count - done) * entryBytes;
    const bytes = file.readAt(offset + FRAME_HEADER_BYTES + done * entryBytes, length);
    for (let at = 0; at + entryBytes <= bytes.length; at += entryBytes) yield entryAt(bytes, at);
  }
}

/** A well-formed table that accounts for every byte before it. The claims of its entries are not checked. */
export function wholeSeekTable(file: RandomAccess): SeekTable | undefined {
  const table = findSeekTable(file);
  if (!table || !hasHeader(file, table)) return undefined;
  let total = 0;
  for (const { compressed } of seekEntries(file, table)) {
    if (compressed < LEAST_FRAME_BYTES) return undefined;
    total += compressed;
  }
  return total === table.offset ? table : undefined;
}

/** The entries of such a table, one by one, since there may be very many. */
export function* readSeekTable(file: RandomAccess): Generator<SeekEntry> {
  const table = wholeSeekTable(file);
  if (table) yield* seekEntries(file, table);
}

function hasHeader({ size, readAt }: RandomAccess, { offset }: SeekTable): boolean {
  const header = readAt(offset, FRAME_HEADER_BYTES);
  return header.readUInt32LE(0) === TABLE_MAGIC && header.readUInt32LE(4) === size - offset - FRAME_HEADER_BYTES;
}

function entryAt(bytes: Buffer, at: number): SeekEntry {
  return { compressed: bytes.readUInt32LE(at), decoded: bytes.readUInt32LE(at + 4) };
}

/**
 * The last frame that starts at or before a decoded position. A table can be wrong, so a frame is passed over only
 * if its own headers agree with its entry. From the first that does not, the caller decodes its way forward.
 */
export function locate(file: RandomAccess, position: number): SeekEntry {
  const place = { compressed: 0, decoded: 0 };
  for (const entry of readSeekTable(file)) {
    if (place.decoded + entry.decoded > position || !agrees(file, place.compressed, entry)) break;
    place.compressed += entry.compressed;
    place.decoded += entry.decoded;
  }
  return place;
}

function agrees({ readAt }: RandomAccess, start: number, { compressed, decoded }: SeekEntry): boolean {
  try {
    const header = parseHeader(readAt(start, MAX_HEADER_BYTES), false, start);
    if (typeof header !== 'object') return false;
    if (header.type === 'skippable') return header.totalBytes === compressed && decoded === 0;
    return header.contentBytes === decoded && measureFrame(readAt, start, header)?.end === start + compressed;
  } catch {
    return false;
  }
}
