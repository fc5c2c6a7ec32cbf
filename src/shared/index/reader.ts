// Reads a file's index, one group of frames at a time. The seek table says where the frames lie, and an entry that
// decodes to nothing is an index frame. Whatever fails its checksum throws a CORRUPT error before it is believed.

import { corrupt, type ZjError } from '../base';
import { findSeekTable, type RandomAccess, type SeekEntry, type SeekTable, seekEntries } from '../codec';
import { TERM_LENGTHS } from './bloom';
import {
  CRC_BYTES,
  emptyRange,
  type FieldRange,
  type FrameEntry,
  FrameFlag,
  headerChecksum,
  MAX_GROUP_FRAMES,
  PREFIX_BYTES,
  type Prefix,
  readHeader,
  readPrefix,
  readRange,
  rowChecksum,
  VERSION,
} from './format';

export interface IndexedFrame extends FrameEntry, SeekEntry {
  offset: number;
  /** Where the block of each of its filters lies in a row. */
  blocks: number[];
}

/** Enough for most headers, which then take one read. */
const FIRST_READ_BYTES = 32 * 1024;
/** No header or row that we write comes near this, and a longer one is not read. */
const MAX_READ_BYTES = 64 * 2 ** 20;

/**
 * The last frame that a file's seek table lists, if it bears either mark of an index: the signature, or its own offset.
 * With both, the file is as it was written. After `cat`, the offset is wrong; after damage, one of the two may be.
 */
export function findIndex(file: RandomAccess): { table: SeekTable; offset: number; isInPlace: boolean } | undefined {
  const table = findSeekTable(file);
  if (table?.last?.decoded !== 0 || table.last.compressed > table.offset) return undefined;
  const offset = table.offset - table.last.compressed;
  const prefix = readPrefix(file.readAt(offset, PREFIX_BYTES));
  if (!prefix || offset === 0 || (!prefix.isSigned && prefix.offset !== offset)) return undefined;
  return { table, offset, isInPlace: prefix.offset === offset };
}

/** The groups in order. It stops early at one of another version. */
export function* readGroups(file: RandomAccess, table: SeekTable): Generator<FrameGroup> {
  let frames: SeekEntry[] = [];
  let offset = 0;
  for (const entry of seekEntries(file, table)) {
    if (entry.decoded > 0) frames.push(entry);
    else {
      const { prefix, head } = readHead(file, offset, entry.compressed, frames);
      if (prefix.version !== VERSION) return;
      yield new FrameGroup(file, offset, entry.compressed, prefix, head, frames);
      frames = [];
    }
    offset += entry.compressed;
    if (frames.length > MAX_GROUP_FRAMES || offset > table.offset) break;
  }
  if (offset !== table.offset || frames.length > 0) throw badIndex(table.offset, 'does not fit the seek table');
}

export function badIndex(offset: number, problem: string): ZjError {
  return corrupt(offset, `the index ${problem}`, 'make it again with: zjcat --index FILE > NEW');
}

function readHead(
  file: RandomAccess,
  offset: number,
  bytes: number,
  frames: SeekEntry[],
): { prefix: Prefix; head: Buffer } {
  const readWithLead = (length: number): Buffer => file.readAt(offset - CRC_BYTES, CRC_BYTES + length);
  let read = frames.length > 0 && offset >= CRC_BYTES ? readWithLead(Math.min(bytes, FIRST_READ_BYTES)) : undefined;
  const prefix = read && readPrefix(read.subarray(CRC_BYTES));
  if (!read || !prefix?.isSigned || prefix.offset !== offset || prefix.rowsAt > Math.min(bytes, MAX_READ_BYTES))
    throw badIndex(offset, 'is damaged or out of place');
  if (prefix.rowsAt > FIRST_READ_BYTES) read = readWithLead(prefix.rowsAt);
  const head = read.subarray(CRC_BYTES, CRC_BYTES + prefix.rowsAt);
  if (headerChecksum({ offset, frames, lead: read.subarray(0, CRC_BYTES) }, head) !== prefix.checksum)
    throw badIndex(offset, 'is damaged, or belongs to other frames');
  return { prefix, head };
}

/** An index frame whose header has been checked. */
export class FrameGroup {
  readonly frames: IndexedFrame[];
  readonly rows: number;
  /** Undefined if the ranges were made under other rules. */
  readonly names?: string[];
  readonly hasFirstTimeRules: boolean;
  private rowBytes = 0;
  private readonly checkedRows = new Map<number, Buffer>();

  constructor(
    private readonly file: RandomAccess,
    readonly offset: number,
    readonly bytes: number,
    private readonly prefix: Prefix,
    head: Buffer,
    sizes: SeekEntry[],
  ) {
    const { rows, names, hasFirstTimeRules, frames } = this.decoding(() =>
      readHeader(head, sizes.length, TERM_LENGTHS.length),
    );
    this.rows = rows;
    this.names = names;
    this.hasFirstTimeRules = hasFirstTimeRules;
    let end = sizes.reduce((at, { compressed }) => at - compressed, offset);
    this.frames = frames.map((entry, index) => {
      const { compressed, decoded } = sizes[index];
      const blocks = entry.filters.map(({ width }) => {
        this.rowBytes += width;
        return this.rowBytes - width;
      });
      end += compressed;
      return Object.assign(entry, { compressed, decoded, blocks, offset: end - compressed });
    });
    const rowsBytes = this.rowBytes && rows * (this.rowBytes + CRC_BYTES);
    if (prefix.rowsAt + rowsBytes !== bytes || this.rowBytes > MAX_READ_BYTES || !Number.isInteger(Math.log2(rows)))
      throw badIndex(offset, 'has the wrong size');
  }

  /** The blocks of all the group's filters in one row. */
  row(index: number): Buffer {
    const known = this.checkedRows.get(index);
    if (known) return known;
    const length = this.rowBytes + CRC_BYTES;
    const offset = this.offset + this.prefix.rowsAt + index * length;
    const row = this.file.readAt(offset, length);
    const checksum = rowChecksum(this.prefix.checksum, index, row.subarray(0, this.rowBytes));
    if (row.length < length || row.readUInt32LE(this.rowBytes) !== checksum) throw badIndex(offset, 'is damaged');
    this.checkedRows.set(index, row);
    return row;
  }

  /** Undefined if nothing is known. A top-level field with no range has no such values, unless ranges are missing. */
  rangeOf(frame: IndexedFrame, name: string, isTopLevel: boolean): FieldRange | undefined {
    if (!this.names) return undefined;
    const position = this.names.indexOf(name);
    const range = position < 0 ? undefined : this.decoding(() => readRange(frame, position));
    return range ?? (isTopLevel && !(frame.flags & FrameFlag.missingRanges) ? emptyRange() : undefined);
  }

  private decoding<Result>(decode: () => Result): Result {
    try {
      return decode();
    } catch (error) {
      throw error instanceof RangeError ? badIndex(this.offset, 'is malformed') : error;
    }
  }
}
