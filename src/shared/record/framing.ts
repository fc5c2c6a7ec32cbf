// Where a record ends, in a format whose records may have several lines.
import { Lines } from '../simd';

/** The records of a block. It answers for records what `Lines` does for lines, so it can stand in for that anywhere. */
export abstract class Records extends Lines {
  readonly lines = new Lines(this.block);
  /** How many of them are ill-formed, and what is wrong with the first. */
  flawed = 0;
  flaw?: Flaw;
  /** Set if nothing can be read from there on. */
  fatalFlaw?: Flaw;
  /** The first that is well-formed, and yet may be misread. */
  doubt?: Flaw;
  /** Set if one may be a line of another format, for which the format's prefilters do not allow. */
  hasStrayLine = false;

  override count(start = 0, end = this.block.length): number {
    let count = 0;
    for (let at = start; at < end; at = this.endOf(at)) count++;
    return count;
  }
}

export interface Flaw {
  /** Where the record begins. */
  at: number;
  /** Completes "line 5", with a remedy. */
  problem: string;
}

/** How lines that begin anywhere divide into records. A state is what the lines before them leave open, and 0 is nothing. */
export interface Cut {
  entering: number;
  leaving: number;
  /** The first and the last place where a record is known to begin, or -1. Whole records lie between them. */
  first: number;
  last: number;
}

export interface Framing {
  /** The likeliest state before these lines, for a thread that has not seen the earlier ones. */
  guess(block: Buffer): number;
  cut(block: Buffer, entering: number): Cut & { records(): Records };
  /** For a block that begins with a record, and whose last record ends with it. */
  recordsOf(block: Buffer): Records;
  /** What to do about a record that never ends. */
  readonly remedy: string;
}

/** Says that a record begins with a certain kind of line. */
export interface StartRule {
  /** `state` is that before the block, and matters only for its first line. */
  isStart(lines: Lines, start: number, state: number): boolean;
  stateAfter?(lines: Lines): number;
  guess?(block: Buffer): number;
  remedy: string;
}

/** Such records are found only where they are asked for, so a rare match costs no pass over the other lines. */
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

/** The lines themselves, for records or for lines. */
export function linesOf(records: Lines): Lines {
  return records instanceof Records ? records.lines : records;
}
