// The seek table of the Zstandard Seekable Format: a skippable frame at the end of the file that lists
// each frame's compressed and decoded size.
import type { RandomAccess } from '../source/source';
import { MAX_HEADER_BYTES, measureFrame, parseHeader } from './frames';

const TABLE_MAGIC = 0x184d2a5e;
const FOOTER_MAGIC = 0x8f92eab1;
const FRAME_HEADER_BYTES = 8;
const FOOTER_BYTES = 9;
const ENTRY_BYTES = 8;

export interface SeekEntry {
  compressed: number;
  decoded: number;
}

export function writeSeekTable(entries: SeekEntry[]): Buffer {
  const table = Buffer.alloc(FRAME_HEADER_BYTES + entries.length * ENTRY_BYTES + FOOTER_BYTES);
  let at = table.writeUInt32LE(table.length - FRAME_HEADER_BYTES, table.writeUInt32LE(TABLE_MAGIC));
  for (const { compressed, decoded } of entries) at = table.writeUInt32LE(decoded, table.writeUInt32LE(compressed, at));
  table.writeUInt32LE(FOOTER_MAGIC, table.writeUInt32LE(entries.length, at) + 1);
  return table;
}

/** The entries of a well-formed table that accounts for every byte before it. Their claims are not checked. */
export function readSeekTable({ size, readAt }: RandomAccess): SeekEntry[] | undefined {
  if (size < FRAME_HEADER_BYTES + FOOTER_BYTES) return undefined;
  const footer = readAt(size - FOOTER_BYTES, FOOTER_BYTES);
  if (footer.readUInt32LE(5) !== FOOTER_MAGIC || footer[4] & 0x7c) return undefined;
  const entryBytes = ENTRY_BYTES + (footer[4] & 0x80 ? 4 : 0);
  const count = footer.readUInt32LE(0);
  const start = size - FOOTER_BYTES - count * entryBytes - FRAME_HEADER_BYTES;
  if (start < 0) return undefined;
  const header = readAt(start, FRAME_HEADER_BYTES);
  if (header.readUInt32LE(0) !== TABLE_MAGIC || header.readUInt32LE(4) !== size - start - FRAME_HEADER_BYTES)
    return undefined;
  const bytes = readAt(start + FRAME_HEADER_BYTES, count * entryBytes);
  const entries = Array.from({ length: count }, (_, index) => ({
    compressed: bytes.readUInt32LE(index * entryBytes),
    decoded: bytes.readUInt32LE(index * entryBytes + 4),
  }));
  return entries.reduce((sum, { compressed }) => sum + compressed, 0) === start ? entries : undefined;
}

/**
 * The last frame that starts at or before a decoded position. A table can be wrong, so a frame is passed over only
 * if its own headers agree with its entry. From the first that does not, the caller decodes its way forward.
 */
export function locate(file: RandomAccess, position: number): SeekEntry {
  const place = { compressed: 0, decoded: 0 };
  for (const entry of readSeekTable(file) ?? []) {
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
