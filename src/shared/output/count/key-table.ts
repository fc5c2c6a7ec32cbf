// Numbers distinct keys in the order in which they come, and keeps some numbers for each. It is a hash table over
// flat buffers, since a Map holds no more than 16 million entries and would need a string for every record.

import { formatCount, formatSize, ZjError } from '../../base';
import { HEADER_BYTES, hashOfKey, isSameKey, WORD_BYTES } from './entries';

/** Offsets are 32-bit. */
const MAX_KEY_BYTES = 2 ** 31;
/** So many keys are hashed before any is looked up, which lets the processor fetch their slots side by side. */
const BATCH_KEYS = 64;

export class KeyTable {
  size = 0;
  /** `width` numbers for each key, which start as 0. */
  numbers = new Float64Array(0);
  /** The keys, one after another. */
  keys = Buffer.alloc(WORD_BYTES);
  /** Where each key begins, and so where the one before it ends. */
  offsets = new Uint32Array(1);
  /** Takes what is read only in order to fetch it, so that the compiler keeps those reads. */
  fetched = 0;
  private keysView = viewOf(this.keys);
  private readonly hashes = new Int32Array(BATCH_KEYS);
  /** For each hash, one more than the number of the key in its first slot. */
  private readonly guesses = new Int32Array(BATCH_KEYS);
  /** Open addressing. A slot is a hash, and one more than a key's number. */
  private slots = new Int32Array(0);

  constructor(
    private readonly width: number,
    private readonly memory: number,
  ) {
    this.growSlots();
  }

  get usedBytes(): number {
    return this.keys.length + this.slots.byteLength + this.offsets.byteLength + this.numbers.byteLength;
  }

  /** Visits each entry with the number of its key, and the offsets of the entry and of that key. */
  eachEntry(entries: Buffer, visit: (number: number, start: number, keyStart: number) => void): void {
    const view = viewOf(entries);
    for (let start = 0; start < entries.length; ) {
      const count = this.hashBatch(view, start);
      for (let index = 0; index < count; index++) {
        const keyStart = start + HEADER_BYTES + view.getInt32(start, true);
        const end = keyStart + view.getInt32(start + WORD_BYTES, true);
        visit(this.numberOf(this.hashes[index], view, keyStart, end), start, keyStart);
        start = end;
      }
    }
  }

  key(number: number): Buffer {
    return this.keys.subarray(this.offsets[number], this.offsets[number + 1]);
  }

  /** Hashes the keys of some entries, and fetches what finding them will read. Returns how many they are. */
  private hashBatch(view: DataView, from: number): number {
    const { hashes, guesses, slots, offsets, keys, numbers, width } = this;
    let count = 0;
    for (let start = from; start < view.byteLength && count < BATCH_KEYS; count++) {
      const keyStart = start + HEADER_BYTES + view.getInt32(start, true);
      start = keyStart + view.getInt32(start + WORD_BYTES, true);
      hashes[count] = hashOfKey(view, keyStart, start);
    }
    let fetched = 0;
    // These loops have no branch that depends on what they read, since a mispredicted one would end the fetching.
    for (let index = 0; index < count; index++) guesses[index] = slots[this.firstSlot(hashes[index]) + 1];
    for (let index = 0; index < count; index++) {
      // This takes one off any slot but an empty one, which so stands for the first key.
      const number = guesses[index] - (-guesses[index] >>> 31);
      fetched |= keys[offsets[number]] | numbers[number * width];
    }
    this.fetched = fetched;
    return count;
  }

  private numberOf(hash: number, view: DataView, start: number, end: number): number {
    const { slots, offsets, keysView } = this;
    for (let slot = this.firstSlot(hash); ; slot = (slot + 2) & (slots.length - 1)) {
      const number = slots[slot + 1] - 1;
      if (number < 0) return this.add(slot, hash, view, start, end - start);
      if (slots[slot] !== hash || offsets[number + 1] - offsets[number] !== end - start) continue;
      if (isSameKey(keysView, offsets[number], view, start, end)) return number;
    }
  }

  private firstSlot(hash: number): number {
    return (hash >>> (Math.clz32(this.slots.length) + 1)) & ~1;
  }

  private add(slot: number, hash: number, view: DataView, start: number, length: number): number {
    const used = this.offsets[this.size];
    if (used + length > this.keys.length) {
      const room = Math.max(used + length, Math.min(MAX_KEY_BYTES, 2 * used + 4096));
      this.checkMemory(room, this.slots.length);
      this.keys = Buffer.concat([this.keys.subarray(0, used)], room);
      this.keysView = viewOf(this.keys);
    }
    // A key has at least one word, and its last may overlap the one before.
    const { keysView } = this;
    const last = length - WORD_BYTES;
    for (let at = 0; at < last; at += WORD_BYTES) keysView.setInt32(used + at, view.getInt32(start + at, true), true);
    keysView.setInt32(used + last, view.getInt32(start + last, true), true);
    this.offsets[++this.size] = used + length;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (4 * this.size === this.slots.length) this.growSlots();
    return this.size - 1;
  }

  private growSlots(): void {
    const { slots: old, offsets, numbers } = this;
    const length = Math.max(1024, 2 * old.length);
    this.checkMemory(this.keys.length, length);
    this.slots = new Int32Array(length);
    this.offsets = new Uint32Array(length / 4 + 1);
    this.offsets.set(offsets);
    this.numbers = new Float64Array((length / 4) * this.width);
    this.numbers.set(numbers);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = this.firstSlot(old[from]);
      while (this.slots[slot + 1] !== 0) slot = (slot + 2) & (length - 1);
      this.slots[slot] = old[from];
      this.slots[slot + 1] = old[from + 1];
    }
  }

  /** Allows half as much again, since a buffer that doubles is in memory beside its old copy. */
  private checkMemory(keyBytes: number, slotWords: number): void {
    const needed = 1.5 * (keyBytes + slotWords * (5 + 2 * this.width));
    if (needed <= this.memory && keyBytes <= MAX_KEY_BYTES) return;
    const limit =
      needed > this.memory ? `--memory (${formatSize(this.memory)}); raise it` : '2 GiB of keys; use shards';
    throw new ZjError(
      'TOO_MANY_VALUES',
      `after ${formatCount(this.size)} distinct values, their table outgrows ${limit}, or select fewer records`,
    );
  }
}

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}
