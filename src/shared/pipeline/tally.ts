export interface Totals {
  bytesRead: number;
  bytesDecoded: number;
  bytesWritten: number;
  lines: number;
  selected: number;
}

const INDEX: Record<keyof Totals, number> = { bytesRead: 0, bytesDecoded: 1, bytesWritten: 2, lines: 3, selected: 4 };

/** A run's totals so far, in memory that all its threads share. */
export type Counters = BigInt64Array;

export function createCounters(): Counters {
  return new BigInt64Array(new SharedArrayBuffer(8 * Object.keys(INDEX).length));
}

export function readCounters(counters: Counters): Totals {
  const totals = noTotals();
  for (const [name, index] of Object.entries(INDEX))
    totals[name as keyof Totals] = Number(Atomics.load(counters, index));
  return totals;
}

export function noTotals(): Totals {
  return { bytesRead: 0, bytesDecoded: 0, bytesWritten: 0, lines: 0, selected: 0 };
}

/** One job's totals, which also count towards its run's. */
export class Tally {
  readonly totals = noTotals();

  constructor(private readonly counters?: Counters) {}

  add(name: keyof Totals, amount: number): void {
    this.totals[name] += amount;
    if (this.counters && amount !== 0) Atomics.add(this.counters, INDEX[name], BigInt(amount));
  }
}
