// Large buffers that the kernels can read and that threads can share. Shared memory never moves when it
// grows, so a buffer stays valid until it is released.
import { PAGE_BYTES, Regions } from './regions';
import { type Kernels, kernels, runtime } from './runtime';

const kernelMemories = new WeakSet<ArrayBufferLike>();
/** Released buffers that lie outside the kernels' memory, by size. The collector is slow to notice shared ones. */
const spares = new Map<number, Buffer[]>();
const MAX_SPARES = 8;

let ledger: Regions | undefined;

/** Undefined without WebAssembly. */
export function regions(): Regions | undefined {
  const current = runtime();
  if (current) ledger ??= new Regions(current.memory, current.owner);
  return ledger;
}

/** The buffers of one owner, released together. */
export class Scope {
  /** Each whole buffer, with its entry if it is a region. */
  private readonly held = new Map<Buffer, number | undefined>();

  /** A page-aligned buffer with arbitrary content, followed by slack that SIMD code may read and overwrite. */
  allocate(bytes: number): Buffer {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(bytes, PAGE_BYTES)));
    const pool = regions();
    const entry = pool?.take(capacity);
    const buffer =
      pool && entry !== undefined
        ? view(pool.addressOf(entry), capacity)
        : (spares.get(capacity)?.pop() ?? Buffer.from(new SharedArrayBuffer(capacity)));
    this.held.set(buffer, entry);
    return buffer.subarray(0, bytes);
  }

  /** A buffer of at least `bytes` that begins with the first `used` bytes of `old`. */
  enlarge(old: Buffer, used: number, bytes: number): Buffer {
    const larger = this.allocate(2 ** Math.ceil(Math.log2(bytes)));
    append(old.subarray(0, used), larger, 0);
    this.free(old);
    return larger;
  }

  free(buffer: Buffer): void {
    for (const [whole, entry] of this.held) {
      if (whole.byteOffset !== buffer.byteOffset || whole.buffer !== buffer.buffer) continue;
      this.held.delete(whole);
      if (entry !== undefined) regions()?.giveBack(entry);
      else spares.set(whole.length, [whole, ...(spares.get(whole.length) ?? [])].slice(0, MAX_SPARES));
    }
  }

  release(): void {
    for (const buffer of this.held.keys()) this.free(buffer);
  }
}

/** The kernels, if they can reach this buffer. Its address is then its `byteOffset`. */
export function kernelsFor(buffer: Uint8Array): Kernels | undefined {
  return kernelMemories.has(buffer.buffer) ? kernels() : undefined;
}

export function wordsOf(buffer: Buffer): Int32Array {
  return new Int32Array(buffer.buffer, buffer.byteOffset, buffer.length >> 2);
}

/** Copies `bytes` into `target` at `at`, and returns where they end. */
export function append(bytes: Buffer, target: Buffer, at: number): number {
  // TypedArray.set, which some versions of Buffer.copy call, moves shared memory a byte at a time. Fill does not.
  if (bytes.length > 0) target.fill(bytes, at, at + bytes.length);
  return at + bytes.length;
}

/** A buffer from a Scope, as it is sent to another thread. */
export type Handle = { address: number; length: number } | Uint8Array;

export function toHandle(buffer: Buffer): Handle {
  return kernelMemories.has(buffer.buffer) ? { address: buffer.byteOffset, length: buffer.length } : buffer;
}

export function fromHandle(handle: Handle): Buffer {
  if (handle instanceof Uint8Array) return Buffer.from(handle.buffer, handle.byteOffset, handle.length);
  return view(handle.address, handle.length);
}

function view(address: number, length: number): Buffer {
  const { memory } = regions() as Regions;
  // Growing by nothing makes this thread see what another one has added.
  if (address + length > memory.buffer.byteLength) memory.grow(0);
  const { buffer } = memory;
  kernelMemories.add(buffer);
  return Buffer.from(buffer, address, length);
}
