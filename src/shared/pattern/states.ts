// Numbers the states of an automaton in the order in which they come. A state is a small label and a list of threads.
// All is kept in a few flat arrays, which outlast `clear`, so a table that is emptied often leaves no garbage.

/** What the arrays other than `threads` take for each state, at most. */
const OVERHEAD_BYTES = 64;

export class States {
  count = 0;
  /** The threads of all the states, one list after another. */
  threads: Int32Array = new Int32Array(256);
  /** Where each state's threads begin, and so where those of the one before it end. */
  offsets: Int32Array = new Int32Array(64);
  labels: Int32Array = new Int32Array(64);
  private hashes: Int32Array = new Int32Array(64);
  /** A hash table with open addressing, at most half full. A slot is one more than a state's number. */
  private slots = new Int32Array(128);

  get bytes(): number {
    return this.count * OVERHEAD_BYTES + 4 * this.offsets[this.count];
  }

  clear(): void {
    this.count = 0;
    this.slots.fill(0);
  }

  /** The number of the state whose threads are the first `length` of `list`. A new state gets the next number. */
  numberOf(label: number, list: Int32Array, length: number): number {
    let hash = label;
    for (let index = 0; index < length; index++) hash = Math.imul(hash ^ (hash >>> 15) ^ list[index], 0x2c1b3c6d);
    const { slots, count } = this;
    let slot = this.firstSlot(hash);
    for (; slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      const number = slots[slot] - 1;
      if (this.hashes[number] === hash && this.labels[number] === label && this.holds(number, list, length))
        return number;
    }

    const used = this.offsets[count];
    if (used + length > this.threads.length) this.threads = enlarged(this.threads, 2 * (used + length));
    for (let index = 0; index < length; index++) this.threads[used + index] = list[index];
    this.labels[count] = label;
    this.hashes[count] = hash;
    slots[slot] = ++this.count;
    if (this.count === this.labels.length) this.grow();
    this.offsets[this.count] = used + length;
    return count;
  }

  private firstSlot(hash: number): number {
    return hash >>> (Math.clz32(this.slots.length) + 1);
  }

  private holds(number: number, list: Int32Array, length: number): boolean {
    const start = this.offsets[number];
    if (this.offsets[number + 1] - start !== length) return false;
    for (let index = 0; index < length; index++) if (this.threads[start + index] !== list[index]) return false;
    return true;
  }

  private grow(): void {
    const { count } = this;
    this.offsets = enlarged(this.offsets, 2 * count);
    this.labels = enlarged(this.labels, 2 * count);
    this.hashes = enlarged(this.hashes, 2 * count);
    this.slots = new Int32Array(4 * count);
    for (let number = 0; number < count; number++) {
      let slot = this.firstSlot(this.hashes[number]);
      while (this.slots[slot] > 0) slot = (slot + 1) & (4 * count - 1);
      this.slots[slot] = number + 1;
    }
  }
}

function enlarged(words: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(words);
  return larger;
}
