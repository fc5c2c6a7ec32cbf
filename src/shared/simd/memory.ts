// Large buffers that the kernels can read and that threads can share. Shared memory never moves when it
// grows, so a buffer stays valid until it is released.

import { PAGE_BYTES, Regions } from './regions';
import { type Kernels, kernels, type Runtime, runtime } from './runtime';

export const NO_BYTES: Buffer = Buffer.alloc(0);

const kernelMemories = new WeakSet<ArrayBufferLike>();

/** A whole buffer, with its entry if it is a region of the kernels' memory. */
interface Held {
  whole: Buffer;
  entry?: number;
}

/**
 * Released buffers that this thread keeps, by size. Finding a region takes longer than a small file does, and the
 * collector is slow to notice shared buffers outside the kernels' memory.
 */
const spares = new Map<number, Held[]>();
const MAX_SPARES = 8;
/** A larger region is not kept by this thread, but is given back for any thread to take. */
const MAX_SPARE_REGION_BYTES = 2 * 2 ** 20;

const ZEROS = Buffer.alloc(64);

let ledger: Regions | undefined;

/** Undefined without WebAssembly. */
function regions(): Regions | undefined {
  const current = runtime();
  if (current) ledger ??= new Regions(current.memory, current.owner);
  return ledger;
}

/** The buffers of one owner, released together. */
export class Scope {
  private readonly held: Held[] = [];

  /** A scope that `givesWay` may hold very much. So it takes plain buffers, of one thread, once the memory is crowded. */
  constructor(private readonly options?: { givesWay: boolean }) {}

  /** A page-aligned buffer with arbitrary content, followed by slack that SIMD code may read and overwrite. */
  allocate(bytes: number): Buffer {
    if (this.options?.givesWay && (!regions() || isCrowded())) return Buffer.allocUnsafeSlow(bytes);
    const capacity = bytes <= PAGE_BYTES ? PAGE_BYTES : 2 ** Math.ceil(Math.log2(bytes));
    const held = spares.get(capacity)?.pop() ?? obtain(capacity);
    this.held.push(held);
    return bytes === capacity ? held.whole : held.whole.subarray(0, bytes);
  }

  /** A buffer of at least `bytes` that begins with the first `used` bytes of `old`. */
  enlarge(old: Buffer, used: number, bytes: number): Buffer {
    const larger = this.allocate(2 ** Math.ceil(Math.log2(bytes)));
    append(old.subarray(0, used), larger, 0);
    this.free(old);
    return larger;
  }

  /** Calls `use` with the bytes or, if they lie beyond the kernels' reach, with a copy that does not. */
  withinReach<Result>(bytes: Buffer, use: (bytes: Buffer) => Result): Result {
    if (kernelsFor(bytes) || !regions()) return use(bytes);
    const copy = this.allocate(bytes.length);
    append(bytes, copy, 0);
    try {
      return use(copy);
    } finally {
      this.free(copy);
    }
  }

  free({ byteOffset, buffer }: Buffer): void {
    const index = this.held.findLastIndex(({ whole }) => whole.byteOffset === byteOffset && whole.buffer === buffer);
    if (index >= 0) giveUp(this.held.splice(index, 1)[0]);
  }

  release(): void {
    for (const held of this.held.splice(0)) giveUp(held);
  }
}

function obtain(capacity: number): Held {
  const pool = regions();
  const entry = pool?.take(capacity);
  if (pool && entry !== undefined) return { whole: view(pool.addressOf(entry), capacity), entry };
  if (pool) Atomics.add((runtime() as Runtime).overflows, 0, 1);
  return { whole: Buffer.from(new SharedArrayBuffer(capacity)) };
}

/** How many buffers, on all the threads, have had to lie where the kernels cannot read them. */
export function overflows(): number {
  return runtime()?.overflows[0] ?? 0;
}

/** Whether half of this thread's memory is taken. Buffers that can wait should then wait. */
export function isCrowded(): boolean {
  return 2 * (regions()?.takenPages ?? 0) > (runtime()?.maxPages ?? 0);
}

/** Takes back the buffers of a worker that has stopped. No thread may still be using any of them. */
export function reclaim({ memory, owner }: Runtime): void {
  new Regions(memory, 0).reclaim(owner);
}

function giveUp(held: Held): void {
  const { whole, entry } = held;
  const kept = spares.get(whole.length) ?? [];
  // A buffer outside the kernels' memory is slower to search, so it is kept only where there is no such memory.
  const isKept = entry === undefined ? !regions() : whole.length <= MAX_SPARE_REGION_BYTES;
  if (isKept && kept.length < MAX_SPARES) spares.set(whole.length, [...kept, held]);
  else if (entry !== undefined) regions()?.giveBack(entry);
}

/** The kernels, if they can reach this buffer. Its address is then its `byteOffset`. */
export function kernelsFor(buffer: Uint8Array): Kernels | undefined {
  return kernelMemories.has(buffer.buffer) ? kernels() : undefined;
}

export function wordsOf(buffer: Buffer): Int32Array {
  return new Int32Array(buffer.buffer, buffer.byteOffset, buffer.length >> 2);
}

export function doublesOf(buffer: Buffer): Float64Array {
  return new Float64Array(buffer.buffer, buffer.byteOffset, buffer.length >> 3);
}

/** Copies `bytes` into `target` at `at`, and returns where they end. */
export function append(bytes: Buffer, target: Buffer, at: number): number {
  // TypedArray.set, which some versions of Buffer.copy call, moves shared memory a byte at a time. Fill does not.
  if (bytes.length > 0) target.fill(bytes, at, at + bytes.length);
  return at + bytes.length;
}

/** A copy outside the shared memory. */
export function copyOf(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafe(bytes.length);
  append(bytes, copy, 0);
  return copy;
}

/** Fills from a buffer of zeros, since filling shared memory with the number 0 goes a byte at a time. */
export function zeroed(buffer: Buffer): Buffer {
  return buffer.fill(ZEROS);
}

/** A buffer from a Scope, as it is sent to another thread, with the number of the kernels' memory that holds it. */
export type Handle = { bytes: Uint8Array; memoryNumber?: number };

export function toHandle(bytes: Buffer): Handle {
  return kernelMemories.has(bytes.buffer) ? { bytes, memoryNumber: runtime()?.memoryNumber } : { bytes };
}

export function fromHandle({ bytes: { buffer, byteOffset, length }, memoryNumber }: Handle): Buffer {
  const isOwn = memoryNumber !== undefined && memoryNumber === runtime()?.memoryNumber;
  return isOwn ? view(byteOffset, length) : Buffer.from(buffer, byteOffset, length);
}

function view(address: number, length: number): Buffer {
  const { memory } = regions() as Regions;
  // `memory.buffer` may be older than another thread's growing of the memory. Growing by 0 pages renews it.
  if (address + length > memory.buffer.byteLength) memory.grow(0);
  const { buffer } = memory;
  kernelMemories.add(buffer);
  return Buffer.from(buffer, address, length);
}
