export function noTotals() {
  return {
    bytesRead: 0,
    bytesDecoded: 0,
    /** The decoded size of the frames that an index ruled out. */
    bytesSkipped: 0,
    bytesWritten: 0,
    lines: 0,
    selected: 0,
    /** Lines that were parsed and turned out not to be records. */
    badLines: 0,
    /** Records with a value that the query needs and cannot read. */
    unread: 0,
    /** CSV cells that got a leading apostrophe, so that a spreadsheet does not run them as formulas. */
    guardedCells: 0,
    /** The tasks that helper threads ran. */
    helpedTasks: 0,
  };
}

export type Totals = ReturnType<typeof noTotals>;

const NAMES = Object.keys(noTotals()) as (keyof Totals)[];

/** A run's totals so far. Another thread shares them by making its own `Counters` from `shared`. */
export class Counters {
  constructor(readonly shared = new BigInt64Array(new SharedArrayBuffer(8 * NAMES.length))) {}

  add(name: keyof Totals, amount: number): void {
    Atomics.add(this.shared, NAMES.indexOf(name), BigInt(amount));
  }

  read(): Totals {
    return Object.fromEntries(NAMES.map((name, index) => [name, Number(Atomics.load(this.shared, index))])) as Totals;
  }
}

/** Holds one job's totals, and adds every amount to the run's counters too. */
export class Tally {
  readonly totals = noTotals();

  constructor(private readonly counters?: Counters) {}

  add(name: keyof Totals, amount: number): void {
    if (amount === 0) return;
    this.totals[name] += amount;
    this.counters?.add(name, amount);
  }
}
