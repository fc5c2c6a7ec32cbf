// Reads a file's index, one group of frames at a time. The seek table says where the frames lie, and an entry that
// decodes to nothing is an index frame. Whatever fails its checksum throws a CORRUPT error before it is believed.

import { corrupt, type ZjError } from '../base';
import { type RandomAccess, type SeekEntry, SeekTable } from '../codec';
import { TERM_LENGTHS } from './bloom';
import {
  CRC_BYTES,
  emptyRange,
  type FieldRange,
  type FrameEntry,
  FrameFlag,
  headerChecksum,
  MAX_GROUP_FRAMES,
  Oddity,
  PREFIX_BYTES,
  type Prefix,
  readHeader,
  readPrefix,
  readRange,
  rowChecksum,
  VERSION,
} from './format';
import { isDerived } from './names';

export interface IndexedFrame extends FrameEntry, SeekEntry {
  offset: number;
  /** Where the block of each of its filters lies in a row. */
  blocks: number[];
}

interface FoundIndex {
  table: SeekTable;
  /** Of the last index frame. */
  offset: number;
  isInPlace: boolean;
}

/** Where the seek table puts an index frame, and the data frames before it. */
interface GroupPlace {
  offset: number;
  bytes: number;
  frames: SeekEntry[];
}

/** Enough for most headers, which then take one read. */
const FIRST_READ_BYTES = 32 * 1024;
/** No header or row that we write comes near this, and a longer one is not read. */
const MAX_READ_BYTES = 64 * 2 ** 20;
/** So many groups of a remote file are read at once. */
const GROUPS_AHEAD = 16;

/**
 * The last frame that a file's seek table lists, if it bears either mark of an index: the signature, or its own offset.
 * With both, the file is as it was written. After `cat`, the offset is wrong; after damage, one of the two may be.
 */
export async function findIndex(file: RandomAccess): Promise<FoundIndex | undefined> {
  const table = await SeekTable.find(file);
  if (table?.last?.decoded !== 0 || table.last.compressed > table.offset) return undefined;
  const offset = table.offset - table.last.compressed;
  const prefix = readPrefix(await file.readAt(offset, PREFIX_BYTES));
  if (!prefix || offset === 0 || (!prefix.isSigned && prefix.offset !== offset)) return undefined;
  return { table, offset, isInPlace: prefix.offset === offset };
}

/** What `use` makes of each group, in order. It stops early at a group of another version. */
export async function* readGroups<Result extends object>(
  file: RandomAccess,
  table: SeekTable,
  use: (group: FrameGroup) => Result | Promise<Result>,
): AsyncGenerator<Result> {
  const read = async (place: GroupPlace): Promise<Result | undefined> => {
    const { prefix, head } = await readHead(file, place);
    if (prefix.version !== VERSION) return undefined;
    return use(new FrameGroup(file, place.offset, place.bytes, prefix, head, place.frames));
  };
  for await (const result of mapAhead(groupPlaces(table), file.isRemote ? GROUPS_AHEAD : 1, read)) {
    if (!result) return;
    yield result;
  }
}

async function* groupPlaces(table: SeekTable): AsyncGenerator<GroupPlace> {
  const misfit = (): ZjError => badIndex(table.offset, 'does not fit the seek table');
  const frames: SeekEntry[] = [];
  let offset = 0;
  for await (const page of table.pages())
    for (const entry of page) {
      if (entry.decoded > 0) frames.push(entry);
      else yield { offset, bytes: entry.compressed, frames: frames.splice(0) };
      offset += entry.compressed;
      if (frames.length > MAX_GROUP_FRAMES || offset > table.offset) throw misfit();
    }
  if (offset !== table.offset || frames.length > 0) throw misfit();
}

export function badIndex(offset: number, problem: string): ZjError {
  return corrupt(offset, `the index ${problem}`, 'make it again with: zjcat --index FILE > NEW');
}

async function readHead(
  file: RandomAccess,
  { offset, bytes, frames }: GroupPlace,
): Promise<{ prefix: Prefix; head: Buffer }> {
  const readWithLead = async (length: number): Promise<Buffer> => file.readAt(offset - CRC_BYTES, CRC_BYTES + length);
  const isPossible = frames.length > 0 && offset >= CRC_BYTES;
  let read = isPossible ? await readWithLead(Math.min(bytes, FIRST_READ_BYTES)) : undefined;
  const prefix = read && readPrefix(read.subarray(CRC_BYTES));
  if (!read || !prefix?.isSigned || prefix.offset !== offset || prefix.rowsAt > Math.min(bytes, MAX_READ_BYTES))
    throw badIndex(offset, 'is damaged or out of place');
  if (prefix.rowsAt > FIRST_READ_BYTES) read = await readWithLead(prefix.rowsAt);
  const head = read.subarray(CRC_BYTES, CRC_BYTES + prefix.rowsAt);
  if (headerChecksum({ offset, frames, lead: read.subarray(0, CRC_BYTES) }, head) !== prefix.checksum)
    throw badIndex(offset, 'is damaged, or belongs to other frames');
  return { prefix, head };
}

/** An index frame whose header has been checked. */
export class FrameGroup {
  readonly frames: IndexedFrame[];
  readonly rows: number;
  readonly names: string[];
  private readonly knowsRecords: boolean;
  private readonly knowsTimes: boolean;
  private rowBytes = 0;
  /** A row that is on its way is there as undefined. */
  private readonly checkedRows = new Map<number, Buffer | undefined>();
  private readonly arriving: Promise<void>[] = [];

  constructor(
    private readonly file: RandomAccess,
    readonly offset: number,
    readonly bytes: number,
    private readonly prefix: Prefix,
    head: Buffer,
    sizes: SeekEntry[],
  ) {
    const { rows, names, knowsRecords, knowsTimes, frames } = this.decoding(() =>
      readHeader(head, sizes.length, TERM_LENGTHS.length),
    );
    this.rows = rows;
    this.names = names;
    this.knowsRecords = knowsRecords;
    this.knowsTimes = knowsTimes;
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

  /**
   * The answer to a question that needs rows. While `row` has had to give undefined, the answer means nothing: the rows
   * are waited for together, and the question is asked again.
   */
  async answer<Answer>(question: () => Answer): Promise<Answer> {
    for (;;) {
      const answer = question();
      if (this.arriving.length === 0) return answer;
      await Promise.all(this.arriving.splice(0));
    }
  }

  /** The blocks of all the group's filters in one row, or undefined until it has arrived. Only for use within `answer`. */
  row(index: number): Buffer | undefined {
    const { checkedRows, rowBytes, prefix } = this;
    if (checkedRows.has(index)) return checkedRows.get(index);
    const length = rowBytes + CRC_BYTES;
    const offset = this.offset + prefix.rowsAt + index * length;
    const keep = (row: Buffer): void => {
      const checksum = rowChecksum(prefix.checksum, index, row.subarray(0, rowBytes));
      if (row.length < length || row.readUInt32LE(rowBytes) !== checksum) throw badIndex(offset, 'is damaged');
      checkedRows.set(index, row);
    };
    const read = this.file.readAt(offset, length);
    if (read instanceof Promise) {
      checkedRows.set(index, undefined);
      const arrival = read.then(keep);
      // The question may throw, and then nothing waits for it.
      arrival.catch(() => {});
      this.arriving.push(arrival);
    } else keep(read);
    return checkedRows.get(index);
  }

  /** Undefined if nothing is known. A top-level field with no range has no such values, unless ranges are missing. */
  rangeOf(frame: IndexedFrame, name: string, isTopLevel: boolean): FieldRange | undefined {
    if (!this.knowsRecords) return undefined;
    const stored = this.storedRange(frame, name);
    const range = stored ?? (isTopLevel && !(frame.flags & FrameFlag.missingRanges) ? emptyRange() : undefined);
    if (!range || this.knowsTimes) return range;
    // The values of a key such as day(t) depend on the rules for times too.
    const hasValues = isDerived(name) ? undefined : range.hasValues;
    return { ...range, times: [-Infinity, Infinity], oddities: range.oddities | Oddity.otherThanTime, hasValues };
  }

  /** The names of the keys whose values an option asked for. */
  namesWithValues(): string[] {
    return this.names.filter((name) =>
      this.frames.some((frame) => this.storedRange(frame, name)?.hasValues !== undefined),
    );
  }

  private storedRange(frame: IndexedFrame, name: string): FieldRange | undefined {
    const position = this.names.indexOf(name);
    return position < 0 ? undefined : this.decoding(() => readRange(frame, position));
  }

  private decoding<Result>(decode: () => Result): Result {
    try {
      return decode();
    } catch (error) {
      throw error instanceof RangeError ? badIndex(this.offset, 'is malformed') : error;
    }
  }
}

/** Maps items with up to `count` calls under way, and yields the results in order. An error keeps its place among them. */
async function* mapAhead<Item, Result>(
  items: AsyncIterable<Item>,
  count: number,
  map: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const started: Promise<IteratorResult<Result>>[] = [];
  const iterator = items[Symbol.asyncIterator]();
  for (;;) {
    while (started.length < count) {
      const next = iterator.next().then(async (step) => (step.done ? step : { value: await map(step.value) }));
      // The caller may leave before it comes to this one.
      next.catch(() => {});
      started.push(next);
    }
    const { done, value } = await (started.shift() as (typeof started)[0]);
    if (done) return;
    yield value;
  }
}
