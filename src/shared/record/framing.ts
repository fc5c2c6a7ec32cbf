// Divides a block of lines into records, for the formats whose records may have several lines.
import { Lines } from '../simd';

/** The records of a block. The methods of `Lines` work on whole records here, so this can stand in for a `Lines`. */
export abstract class Records extends Lines {
  override readonly lines = new Lines(this.block);
  /** How many of the records are ill-formed. `flaw` says what is wrong with the first of them. */
  flawed = 0;
  flaw?: Flaw;
  /** A flaw that makes its record, and all the input after that record, unreadable. */
  fatalFlaw?: Flaw;
  /** The first record that is well-formed, and yet may have been misread. */
  doubt?: Flaw;
  /** Set if a record may be a line of another format, such as JSON in a table. Prefilters could miss such a line. */
  hasStrayLine = false;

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
}

/** Where the whole records lie in a block of lines that may begin or end in the middle of a record. */
export interface Cut {
  /** The states before and after the block. A state is what earlier lines left open, such as a quote; 0 is nothing. */
  entering: number;
  leaving: number;
  /** The first and last offsets at which a record is known to begin, or -1. Whole records lie between the two. */
  first: number;
  last: number;
}

export interface Framing {
  /** Returns the likeliest state before the block, for a thread that has not seen the earlier lines. */
  guess(block: Buffer): number;
  cut(block: Buffer, entering: number): Cut & { records(): Records };
  /** Returns the records of a block that holds only whole records. */
  recordsOf(block: Buffer): Records;
  /** The advice that the user is given when a record never ends. */
  readonly remedy: string;
}

/** Describes a format in which each record begins with a certain kind of line. */
export interface StartRule {
  /** Whether the line at `start` begins a record. `state`, the state before the block, matters only if `start` is 0. */
  isStart(lines: Lines, start: number, state: number): boolean;
  stateAfter?(lines: Lines): number;
  guess?(block: Buffer): number;
  remedy: string;
}

/** Makes a framing that seeks a record's bounds only on request, so a rare match costs no pass over the other lines. */
export function framingByStarts(rule: StartRule): Framing {
  const recordsOf = (block: Buffer): Records => new RecordsByStarts(block, rule);
  return {
    remedy: rule.remedy,
    guess: rule.guess ?? (() => 0),
    recordsOf,
    cut(block, entering) {
      const all = recordsOf(block);
      const next = rule.isStart(all.lines, 0, entering) ? 0 : all.endOf(0);
      const [first, last] = next < block.length ? [next, all.startOf(block.length - 1)] : [-1, -1];
      const leaving = rule.stateAfter?.(all.lines) ?? 0;
      return { entering, leaving, first, last, records: () => recordsOf(block.subarray(first, last)) };
    },
  };
}

class RecordsByStarts extends Records {
  constructor(
    block: Buffer,
    private readonly rule: StartRule,
  ) {
    super(block);
  }

  override startOf(at: number): number {
    const { lines, rule } = this;
    let start = lines.startOf(at);
    while (start > 0 && !rule.isStart(lines, start, 0)) start = lines.startOf(start - 1);
    return start;
  }

  override endOf(at: number): number {
    const { lines, rule, block } = this;
    let end = lines.endOf(at);
    while (end < block.length && !rule.isStart(lines, end, 0)) end = lines.endOf(end);
    return end;
  }
}
