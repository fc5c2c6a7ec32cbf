// Reads the times of a column at once. Most texts differ from an earlier one only in their clocks, so the interpreter
// is asked once about each day, and assembly/times.ts adds the clocks.

import { DAY_SLOT_BYTES, DAY_SLOTS, doublesOf, type Kernels, type Structures } from '../../simd';
import { DAY, type Period } from '../period';
import type { RecordReader } from '../reader';
import type { Column } from './column';

/** What is needed of a SpanTable. */
interface FilledTable {
  readonly kernels: Kernels;
  readonly rows: number;
  bufferAt(address: number): Buffer;
  offsetAt(address: number): number;
}

const SECOND = 1000;
const UNKNOWN: Period = { start: NaN, end: NaN };
/** Once half of the slots are taken, they are emptied, but only after so many values have been read. */
const READS_BEFORE_EMPTYING = 32 * DAY_SLOTS;
/** Places in the kernels' structure. */
const [NEW_PERIOD, CLOCK_OFFSET, PERIODS] = [0, 1, 3];

/** Serves all the columns of a table, since a text means the same in each. */
export class TimeReader {
  private readonly slots: Float64Array;
  private readonly header: Int32Array;
  private takenSlots = 0;
  private reads = 0;

  constructor(
    private readonly record: RecordReader,
    structures: Structures,
  ) {
    this.slots = doublesOf(structures.zeros(DAY_SLOTS * DAY_SLOT_BYTES));
    this.header = structures.words([0, 0, this.slots.byteOffset, 0]);
  }

  /** Writes the start and the end of a period that holds each value's time. The start is NaN for a value not read. */
  read(table: FilledTable, column: Column, periods: Float64Array): void {
    const { header, slots } = this;
    const count = column.firsts[table.rows];
    // In one of MongoDB's members, such as `$date`, a text may mean something else than it does alone.
    if (column.steps.some((step) => step.type === 'key' && step.key.includes('$'))) {
      periods.fill(NaN, 0, 2 * count);
      return;
    }
    this.reads += count;
    if (2 * this.takenSlots === DAY_SLOTS && this.reads > READS_BEFORE_EMPTYING) {
      slots.fill(0);
      this.takenSlots = this.reads = 0;
    }
    header[PERIODS] = periods.byteOffset;
    for (let index = 0; ; this.takenSlots++) {
      index = table.kernels.readTimes(header.byteOffset, column.address, index, +(2 * this.takenSlots < DAY_SLOTS));
      if (index === count) return;
      const [from, to] = column.spans.subarray(2 * index, 2 * index + 2);
      const text = Buffer.from(table.bufferAt(from).subarray(table.offsetAt(from), table.offsetAt(to - 1) + 1));
      const { start, end } = header[CLOCK_OFFSET] ? this.firstSecondOf(text, header[CLOCK_OFFSET]) : this.timeOf(text);
      slots.set([start, end], (header[NEW_PERIOD] - slots.byteOffset) / 8);
    }
  }

  /** Returns the second at which a text's day begins, if the day runs evenly from 00:00:00 to 23:59:59. */
  private firstSecondOf(text: Buffer, clockOffset: number): Period {
    const secondAt = (clock: string): number => {
      text.write(clock, clockOffset);
      const { start, end } = this.timeOf(text);
      return start === end ? Math.floor(start / SECOND) * SECOND : NaN;
    };
    const start = secondAt('00:00:00');
    return secondAt('23:59:59') === start + DAY - SECOND ? { start, end: start + SECOND } : UNKNOWN;
  }

  private timeOf(text: Buffer): Period {
    return this.record.interpreter.timeOf(text, 0, text.length) ?? UNKNOWN;
  }
}
