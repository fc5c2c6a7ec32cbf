// The seek table of the Zstandard Seekable Format: a skippable frame at the end of the file that lists
// each frame's compressed and decoded size.

import type { RandomAccess } from '../source';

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
export async function findSeekTable({ size, readAt }: RandomAccess): Promise<SeekTable | undefined> {
  const tailBytes = Math.min(size, FOOTER_BYTES + SEEK_ENTRY_BYTES + ENTRY_CHECKSUM_BYTES);
  const tail = await readAt(size - tailBytes, tailBytes);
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

/** Reads the entries a page at a time, since there may be very many. There are none unless the table begins as its footer says. */
export async function* seekEntries(file: RandomAccess, table: SeekTable): AsyncGenerator<SeekEntry[]> {
  const { offset, count, entryBytes } = table;
  if (!(await hasHeader(file, table))) return;
  for (let done = 0; done < count; done += ENTRIES_PER_READ) {
    const length = Math.min(ENTRIES_PER_READ, count - done) * entryBytes;
    const bytes = await file.readAt(offset + FRAME_HEADER_BYTES + done * entryBytes, length);
    yield Array.from({ length: Math.floor(bytes.length / entryBytes) }, (_, at) => entryAt(bytes, at * entryBytes));
  }
}

/** A well-formed table that accounts for every byte before it. The claims of its entries are not checked. */
export async function wholeSeekTable(file: RandomAccess): Promise<SeekTable | undefined> {
  const table = await findSeekTable(file);
  if (!table || !(await hasHeader(file, table))) return undefined;
  let total = 0;
  for await (const page of seekEntries(file, table))
    for (const { compressed } of page) {
      if (compressed < LEAST_FRAME_BYTES) return undefined;
      total += compressed;
    }
  return total === table.offset ? table : undefined;
}

async function hasHeader({ size, readAt }: RandomAccess, { offset }: SeekTable): Promise<boolean> {
  const header = await readAt(offset, FRAME_HEADER_BYTES);
  return header.readUInt32LE(0) === TABLE_MAGIC && header.readUInt32LE(4) === size - offset - FRAME_HEADER_BYTES;
}

function entryAt(bytes: Buffer, at: number): SeekEntry {
  return { compressed: bytes.readUInt32LE(at), decoded: bytes.readUInt32LE(at + 4) };
}
