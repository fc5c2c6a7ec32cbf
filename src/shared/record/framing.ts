// Divides a block of lines into records, for the formats whose records may have several lines.
import { Lines } from '../simd';

/** The records of a block. The methods of `Lines` work on whole records here, so this can stand in for a `Lines`. */
export abstract class Records extends Lines {
  override readonly lines = new Lines(this.block);
  /** How many of the records are ill-formed, and yet can be read. `flaw` says what is wrong with the first of them. */
  flawed = 0;
  flaw?: Flaw;
  /** A flaw that makes its record, and all the input after that record, unreadable. */
  fatalFlaw?: Flaw;
  /** What is wrong with each record whose fields cannot be told, by its offset. */
  unread?: Map<number, string>;
  /** Set if a record may be a line of another format, such as JSON in a table. Prefilters could miss such a line. */
  hasStrayLine = false;
  /** Set once a lookup has met a line that holds parts of two records. No result about this block then holds. */
  hasSeam = false;
  /** The offsets of the rows that are the table's header again, and the first header that has other columns. */
  headers?: Set<number>;
  otherHeader?: Flaw;

  /** Whether this is a record at all, and not an empty row, a comment or blank lines. */
  isRecord(_start: number, _end: number): boolean {
    return true;
  }

  override count(start = 0, end = this.block.length): number {
    let count = 0;
    for (let at = start; at < end; at = this.endOf(at)) count++;
    return count;
  }
}

export interface Flaw {
  /** The offset in the block at which the flawed record begins. */
  at: number;
  /** The rest of a message that begins "line 5": what is wrong, and then a remedy. */
  problem: string;
  isOtherHeader?: boolean;
}

/** What earlier lines left open, such as a quote. 0 is nothing. */
export type State = number | string;

/** Where the whole records lie in a block of lines that may begin or end in the middle of a record. */
export interface Cut {
  /** The states before and after the block. */
  entering: State;
  leaving: State;
  /** The first and last offsets at which a record is known to begin, or -1. Whole records lie between the two. */
  first: number;
  last: number;
}

export interface Framing {
  /** Returns the likeliest state before the block, for a thread that has not seen the earlier lines. */
  guess(block: Buffer): State;
  cut(block: Buffer, entering: State): Cut & { records(): Records };
  /** Returns the offsets at which a record begins inside a line, as where a file with no last newline meets another. */
  seams?(block: Buffer): number[];
  /** Returns the records of a block that holds only whole records. */
  recordsOf(block: Buffer): Records;
  /** The advice that the user is given when a record never ends. */
  readonly remedy: string;
}

/** Whether the line at `start` begins a record. */
type StartTest = (lines: Lines, start: number) => boolean;

/** Makes a framing that seeks a record's bounds only on request, so a rare match costs no pass over the other lines. */
export function framingByStarts(isStart: StartTest, remedy: string): Framing {
  const recordsOf = (block: Buffer): Records => new RecordsByStarts(block, isStart);
  return {
    remedy,
    guess: () => 0,
    recordsOf,
    cut(block, entering) {
      const all = recordsOf(block);
      const next = isStart(all.lines, 0) ? 0 : all.endOf(0);
      const [first, last] = next < block.length ? [next, all.startOf(block.length - 1)] : [-1, -1];
      return { entering, leaving: 0, first, last, records: () => recordsOf(block.subarray(first, last)) };
    },
  };
}

class RecordsByStarts extends Records {
  constructor(
    block: Buffer,
    private readonly isStart: StartTest,
  ) {
    super(block);
  }

  override startOf(at: number): number {
    const { lines, isStart } = this;
    let start = lines.startOf(at);
    while (start > 0 && !isStart(lines, start)) start = lines.startOf(start - 1);
    return start;
  }

  override endOf(at: number): number {
    const { lines, isStart, block } = this;
    let end = lines.endOf(at);
    while (end < block.length && !isStart(lines, end)) end = lines.endOf(end);
    return end;
  }
}
