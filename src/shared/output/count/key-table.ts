// Numbers distinct keys in the order in which they come, and keeps some numbers for each. It is a hash table over
// flat buffers, since a Map holds no more than 16 million entries and would need a string for every record.

import { formatCount, formatSize, ZjError } from '../../base';
import { hashOfKey, isSameKey, readWord, WORD_BYTES } from './entries';

/** Offsets are 32-bit. */
const MAX_KEY_BYTES = 2 ** 31;

export class KeyTable {
  size = 0;
  /** `width` numbers for each key, which start as 0. */
  numbers = new Float64Array(0);
  private keys = Buffer.alloc(0);
  private keysView = viewOf(this.keys);
  /** The last buffer that a key was in. */
  private bytes?: Buffer;
  private bytesView = this.keysView;
  /** Where each key begins, and so where the one before it ends. */
  private offsets = new Uint32Array(1);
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

  numberOf(bytes: Buffer, start: number, end: number): number {
    if (bytes !== this.bytes) {
      this.bytes = bytes;
      this.bytesView = viewOf(bytes);
    }
    const { slots, offsets, keysView, bytesView } = this;
    const hash = hashOfKey(bytesView, start, end);
    for (let slot = this.firstSlot(hash); ; slot = (slot + 2) & (slots.length - 1)) {
      const number = slots[slot + 1] - 1;
      if (number < 0) return this.add(slot, hash, bytes.subarray(start, end));
      if (slots[slot] !== hash || offsets[number + 1] - offsets[number] !== end - start) continue;
      if (isSameKey(keysView, offsets[number], bytesView, start, end)) return number;
    }
  }

  key(number: number): Buffer {
    return this.keys.subarray(this.offsets[number], this.offsets[number + 1]);
  }

  /** Orders two keys part by part: null first, and then by their bytes. */
  compare(a: number, b: number): number {
    const { keys, offsets } = this;
    for (let left = offsets[a], right = offsets[b]; left < offsets[a + 1]; ) {
      const [leftLength, rightLength] = [readWord(keys, left), readWord(keys, right)];
      left += WORD_BYTES;
      right += WORD_BYTES;
      for (let shared = Math.min(leftLength, rightLength) - 1; shared > 0; shared--, left++, right++)
        if (keys[left] !== keys[right]) return keys[left] - keys[right];
      if (leftLength !== rightLength) return leftLength - rightLength;
    }
    return 0;
  }

  private firstSlot(hash: number): number {
    return (hash >>> (Math.clz32(this.slots.length) + 1)) & ~1;
  }

  private add(slot: number, hash: number, key: Buffer): number {
    const used = this.offsets[this.size];
    if (used + key.length > this.keys.length) {
      const length = Math.max(used + key.length, Math.min(MAX_KEY_BYTES, 2 * used + 4096));
      this.checkMemory(length, this.slots.length);
      this.keys = Buffer.concat([this.keys.subarray(0, used)], length);
      this.keysView = viewOf(this.keys);
    }
    this.offsets[++this.size] = used + key.copy(this.keys, used);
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
