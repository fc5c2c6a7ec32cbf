export function noTotals() {
  return {
    bytesRead: 0,
    bytesDecoded: 0,
    /** The decoded size of the frames that an index ruled out. */
    bytesSkipped: 0,
    bytesWritten: 0,
    lines: 0,
    selected: 0,
    /** Lines that were parsed and are no records. */
    badLines: 0,
    /** CSV cells that got an apostrophe. */
    guardedCells: 0,
    /** The tasks that other threads did. */
    helpedTasks: 0,
  };
}

export type Totals = ReturnType<typeof noTotals>;

const NAMES = Object.keys(noTotals()) as (keyof Totals)[];

/** A run's totals so far, in memory that all its threads share. */
export type Counters = BigInt64Array;

export function createCounters(): Counters {
  return new BigInt64Array(new SharedArrayBuffer(8 * NAMES.length));
}

export function readCounters(counters: Counters): Totals {
  return Object.fromEntries(NAMES.map((name, index) => [name, Number(Atomics.load(counters, index))])) as Totals;
}

/** One job's totals, which also count towards its run's. */
export class Tally {
  readonly totals = noTotals();

  constructor(private readonly counters?: Counters) {}

  add(name: keyof Totals, amount: number): void {
    if (amount === 0) return;
    this.totals[name] += amount;
    if (this.counters) Atomics.add(this.counters, NAMES.indexOf(name), BigInt(amount));
  }
}
