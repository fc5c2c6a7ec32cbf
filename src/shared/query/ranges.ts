import { Records } from '../record';
import type { Lines } from '../simd';

/** Runs of whole lines in a block, as pairs of offsets in rising order. Runs that touch or overlap are joined. */
export class Ranges {
  private bounds = new Int32Array(256);
  private length = 0;

  clear(): this {
    this.length = 0;
    return this;
  }

  /** Adds a run, which must start no earlier than the previous run did. */
  add(start: number, end: number): void {
    const last = this.length - 1;
    if (last > 0 && start <= this.bounds[last]) {
      if (end > this.bounds[last]) this.bounds[last] = end;
      return;
    }
    if (this.length === this.bounds.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.bounds);
      this.bounds = larger;
    }
    this.bounds[this.length++] = start;
    this.bounds[this.length++] = end;
  }

  /** Returns the offsets without copying them, so the result is valid only until the next change. */
  view(): Int32Array {
    return this.bounds.subarray(0, this.length);
  }
}

/** Returns a test of whether an offset lies in the ranges. The offsets must not go backwards from call to call. */
export function cursorIn(ranges: Int32Array): (offset: number) => boolean {
  let next = 0;
  return (offset) => {
    while (next < ranges.length && ranges[next + 1] <= offset) next += 2;
    return next < ranges.length && ranges[next] <= offset;
  };
}

export function countLines(ranges: Int32Array, lines: Lines): number {
  let count = 0;
  for (let index = 0; index < ranges.length; index += 2) count += lines.count(ranges[index], ranges[index + 1]);
  return count;
}

export function complement(ranges: Int32Array, blockLength: number, into = new Ranges()): Int32Array {
  let start = 0;
  for (let index = 0; index < ranges.length; index += 2) {
    if (start < ranges[index]) into.add(start, ranges[index]);
    start = ranges[index + 1];
  }
  if (start < blockLength) into.add(start, blockLength);
  return into.view();
}

export function union(a: Int32Array, b: Int32Array): Int32Array {
  const into = new Ranges();
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (j === b.length || (i < a.length && a[i] < b[j])) into.add(a[i++], a[i++]);
    else into.add(b[j++], b[j++]);
  }
  return into.view();
}

export function intersection(a: Int32Array, b: Int32Array): Int32Array {
  const into = new Ranges();
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const start = Math.max(a[i], b[j]);
    const end = Math.min(a[i + 1], b[j + 1]);
    if (start < end) into.add(start, end);
    if (a[i + 1] === end) i += 2;
    else j += 2;
  }
  return into.view();
}

/** Extends ranges of lines to the whole records that those lines belong to. */
export function widenToRecords(ranges: Int32Array, records: Lines): Int32Array {
  if (!(records instanceof Records)) return ranges;
  const into = new Ranges();
  for (let index = 0, end = 0; index < ranges.length; index += 2) {
    if (ranges[index + 1] <= end) continue;
    const start = ranges[index] <= end ? end : records.startOf(ranges[index]);
    end = records.endOf(ranges[index + 1] - 1);
    into.add(start, end);
  }
  return into.view();
}
