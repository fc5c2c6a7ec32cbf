// A shared memory never shrinks, so its regions are used again, by any thread. Its first page is a ledger of
// them: a count, then each region's owner, size and address. An owner is a thread,
// so what a stopped worker held can be taken back.

import { attempt } from '../base';

/** A WebAssembly.Memory. The library's public types reach this one, and must compile without the DOM's. */
export interface KernelMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

export const PAGE_BYTES = 65536;

const FREE = -1;
const ENTRY_WORDS = 3;
const MAX_ENTRIES = Math.floor((PAGE_BYTES / 4 - 2) / ENTRY_WORDS);
const LAST_OWNER = 0;
const COUNT = 1;

export class Regions {
  private readonly ledger: Int32Array;

  constructor(
    readonly memory: KernelMemory,
    /** 0 on the thread that made the memory. */
    readonly owner: number,
  ) {
    this.ledger = new Int32Array(memory.buffer, 0, PAGE_BYTES / 4);
  }

  /** The entry of a region of whole pages, with one more page of slack. Undefined when the memory is full. */
  take(bytes: number): number | undefined {
    const pages = bytes / PAGE_BYTES + 1;
    return this.takeFree(pages, pages) ?? this.takeNew(pages) ?? this.takeFree(pages, Infinity);
  }

  addressOf(entry: number): number {
    return this.ledger[entry + 2];
  }

  giveBack(entry: number): void {
    Atomics.store(this.ledger, entry, FREE);
  }

  get takenPages(): number {
    let pages = 0;
    for (let entry = 2, end = this.end(); entry < end; entry += ENTRY_WORDS)
      if (this.ledger[entry] !== FREE) pages += this.ledger[entry + 1];
    return pages;
  }

  newOwner(): number {
    return Atomics.add(this.ledger, LAST_OWNER, 1) + 1;
  }

  reclaim(owner: number): void {
    for (let entry = 2, end = this.end(); entry < end; entry += ENTRY_WORDS)
      Atomics.compareExchange(this.ledger, entry, owner, FREE);
  }

  private takeFree(leastPages: number, mostPages: number): number | undefined {
    const { ledger } = this;
    for (let entry = 2, end = this.end(); entry < end; entry += ENTRY_WORDS) {
      const fits = ledger[entry + 1] >= leastPages && ledger[entry + 1] <= mostPages;
      if (fits && Atomics.compareExchange(ledger, entry, FREE, this.owner) === FREE) return entry;
    }
    return undefined;
  }

  private takeNew(pages: number): number | undefined {
    const { ledger } = this;
    if (ledger[COUNT] >= MAX_ENTRIES) return undefined;
    const firstPage = attempt(() => this.memory.grow(pages));
    if (firstPage === undefined) return undefined;
    const index = Atomics.add(ledger, COUNT, 1);
    if (index >= MAX_ENTRIES) return undefined;
    ledger.set([this.owner, pages, firstPage * PAGE_BYTES], 2 + index * ENTRY_WORDS);
    return 2 + index * ENTRY_WORDS;
  }

  private end(): number {
    return 2 + Math.min(MAX_ENTRIES, Atomics.load(this.ledger, COUNT)) * ENTRY_WORDS;
  }
}
