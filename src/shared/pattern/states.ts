// Numbers the states of an automaton in the order in which they come. A state is a small label and a list of threads.

/** What the map and the arrays below take for each state. */
const OVERHEAD_BYTES = 64;

export class States {
  /** The threads of all the states, one list after another. */
  threads = new Int32Array(256);
  /** Where each state's threads begin, and so where those of the one before it end. */
  readonly offsets = [0];
  readonly labels: number[] = [];
  /** The last state with each hash, and for each state the one before it with the same hash. */
  private readonly lastByHash = new Map<number, number>();
  private readonly earlier: number[] = [];

  get count(): number {
    return this.labels.length;
  }

  get bytes(): number {
    return this.count * OVERHEAD_BYTES + 4 * this.offsets[this.count];
  }

  /** The number of the state whose threads are the first `length` of `list`. A new state gets the next number. */
  numberOf(label: number, list: Int32Array, length: number): number {
    let hash = label;
    for (let index = 0; index < length; index++) hash = Math.imul(hash ^ (hash >>> 15) ^ list[index], 0x2c1b3c6d);
    hash >>= 2;
    const last = this.lastByHash.get(hash) ?? -1;
    for (let number = last; number >= 0; number = this.earlier[number])
      if (this.labels[number] === label && this.holds(number, list, length)) return number;

    const used = this.offsets[this.count];
    if (used + length > this.threads.length) {
      const full = this.threads;
      this.threads = new Int32Array(2 * (used + length));
      this.threads.set(full);
    }
    for (let index = 0; index < length; index++) this.threads[used + index] = list[index];
    this.lastByHash.set(hash, this.count);
    this.earlier.push(last);
    this.offsets.push(used + length);
    return this.labels.push(label) - 1;
  }

  private holds(number: number, list: Int32Array, length: number): boolean {
    const start = this.offsets[number];
    if (this.offsets[number + 1] - start !== length) return false;
    for (let index = 0; index < length; index++) if (this.threads[start + index] !== list[index]) return false;
    return true;
  }
}
