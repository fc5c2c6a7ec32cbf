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

/** A file's table, as its footer describes it. Nothing else of the table has been read or checked yet. */
export class SeekTable {
  private constructor(
    private readonly file: RandomAccess,
    /** The offset of the table's skippable frame. */
    readonly offset: number,
    readonly count: number,
    private readonly entryBytes: number,
    readonly last?: SeekEntry,
  ) {}

  /** Takes one small read, of the end of the file. */
  static async find(file: RandomAccess): Promise<SeekTable | undefined> {
    const { size } = file;
    const tailBytes = Math.min(size, FOOTER_BYTES + SEEK_ENTRY_BYTES + ENTRY_CHECKSUM_BYTES);
    const tail = await file.readAt(size - tailBytes, tailBytes);
    if (tail.length < Math.max(tailBytes, FRAME_HEADER_BYTES + FOOTER_BYTES)) return undefined;
    const footer = tail.subarray(-FOOTER_BYTES);
    if (footer.readUInt32LE(5) !== FOOTER_MAGIC || footer[4] & 0x7c) return undefined;
    const entryBytes = SEEK_ENTRY_BYTES + (footer[4] & 0x80 ? ENTRY_CHECKSUM_BYTES : 0);
    const count = footer.readUInt32LE(0);
    const offset = size - FOOTER_BYTES - count * entryBytes - FRAME_HEADER_BYTES;
    if (offset < count * LEAST_FRAME_BYTES || count > MAX_FRAMES) return undefined;
    const last = count > 0 ? entryAt(tail, tailBytes - FOOTER_BYTES - entryBytes) : undefined;
    return new SeekTable(file, offset, count, entryBytes, last);
  }

  /** Yields the entries a page at a time, as there may be very many. Yields none if the header and footer disagree. */
  async *pages(): AsyncGenerator<SeekEntry[]> {
    const { file, offset, count, entryBytes } = this;
    if (!(await this.hasHeader())) return;
    for (let done = 0; done < count; done += ENTRIES_PER_READ) {
      const length = Math.min(ENTRIES_PER_READ, count - done) * entryBytes;
      const bytes = await file.readAt(offset + FRAME_HEADER_BYTES + done * entryBytes, length);
      yield Array.from({ length: Math.floor(bytes.length / entryBytes) }, (_, at) => entryAt(bytes, at * entryBytes));
    }
  }

  /** Whether the table is well-formed and accounts for every byte before it. The frames themselves are not checked. */
  async isWhole(): Promise<boolean> {
    if (!(await this.hasHeader())) return false;
    let total = 0;
    for await (const page of this.pages())
      for (const { compressed } of page) {
        if (compressed < LEAST_FRAME_BYTES) return false;
        total += compressed;
      }
    return total === this.offset;
  }

  private async hasHeader(): Promise<boolean> {
    const { file, offset } = this;
    const header = await file.readAt(offset, FRAME_HEADER_BYTES);
    return header.readUInt32LE(0) === TABLE_MAGIC && header.readUInt32LE(4) === file.size - offset - FRAME_HEADER_BYTES;
  }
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

function entryAt(bytes: Buffer, at: number): SeekEntry {
  return { compressed: bytes.readUInt32LE(at), decoded: bytes.readUInt32LE(at + 4) };
}
