import { BACKSLASH } from '../json/tokens';
import { append, copyOf, kernelsFor, type Scope, wordsOf } from '../kernels/memory';
import type { Kernels } from '../kernels/runtime';

/** Up to the first a loop is fastest, then a kernel, and from the second a native copy. */
const SHORT_COPY = 24;
const LONG_COPY = 16 * 1024;
const NOTHING = Buffer.alloc(0);

/** The bytes rendered from one block. After `reserve`, a renderer may write to `buffer` and raise `length` itself. */
export class Output {
  buffer: Buffer = NOTHING;
  length = 0;
  /** Set if the kernels can write to the buffer, which then lies at `address`. */
  private simd?: Kernels;
  private address = 0;
  /** The last buffer that was copied from, and where it lies in the kernels' memory, or 0. */
  private source?: Buffer;
  private sourceAddress = 0;
  private room?: Buffer;
  private own: Buffer = NOTHING;
  private rangeMemory: Buffer = NOTHING;

  constructor(private readonly scope: Scope) {}

  /** Starts anew, in `room` if there is one. It must come from a Scope. */
  begin(room?: Buffer): void {
    this.room = room;
    this.length = 0;
    this.use(room ?? this.own);
  }

  reserve(bytes: number): void {
    const needed = this.length + bytes;
    if (needed <= this.buffer.length) return;
    const old = this.own;
    if (needed > old.length) this.own = this.scope.allocate(2 ** Math.ceil(Math.log2(needed + 4096)));
    append(this.buffer.subarray(0, this.length), this.own, 0);
    if (old !== this.own) this.scope.free(old);
    this.use(this.own);
  }

  byte(byte: number): void {
    this.reserve(1);
    this.buffer[this.length++] = byte;
  }

  bytes(source: Buffer, start = 0, end = source.length): void {
    this.reserve(end - start);
    const { buffer, simd, length } = this;
    const count = end - start;
    this.length += count;
    if (count <= SHORT_COPY) for (let at = 0; at < count; at++) buffer[length + at] = source[start + at];
    else if (simd && count < LONG_COPY && this.addressOf(source) > 0)
      simd.copyShort(this.sourceAddress + start, count, this.address + length);
    else append(source.subarray(start, end), buffer, length);
  }

  /** Copies up to the first backslash or `stop`, into room that is reserved, and says how many bytes that was. */
  copyUntil(source: Buffer, start: number, end: number, stop: number): number {
    const { buffer, simd, length } = this;
    let count = 0;
    if (simd && this.addressOf(source) > 0)
      count = simd.copyUntil(this.sourceAddress + start, end - start, stop, this.address + length);
    else {
      for (; start + count < end && source[start + count] !== BACKSLASH && source[start + count] !== stop; count++)
        buffer[length + count] = source[start + count];
    }
    this.length += count;
    return count;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.buffer.write(text, this.length);
  }

  /** Copies ranges of a block, given as pairs of offsets. */
  ranges(block: Buffer, ranges: Int32Array): void {
    if (ranges.length === 0) return;
    this.reserve(ranges[ranges.length - 1] - ranges[0]);
    if (ranges.byteLength > this.rangeMemory.length)
      this.rangeMemory = this.scope.enlarge(this.rangeMemory, 0, ranges.byteLength);
    const simd = kernelsFor(block) && kernelsFor(this.rangeMemory) && this.simd;
    if (simd) {
      const { address } = this;
      wordsOf(this.rangeMemory).set(ranges);
      this.length =
        simd.gather(block.byteOffset, this.rangeMemory.byteOffset, ranges.length / 2, address + this.length) - address;
    } else for (let index = 0; index < ranges.length; index += 2) this.bytes(block, ranges[index], ranges[index + 1]);
  }

  /** Everything so far. It lasts as long as the room does, or without one until more is added. */
  take(): Buffer {
    const bytes = this.buffer.subarray(0, this.length);
    this.length = 0;
    return this.room && this.room !== this.buffer ? copyOf(bytes) : bytes;
  }

  private addressOf(source: Buffer): number {
    if (source !== this.source) {
      this.source = source;
      this.sourceAddress = kernelsFor(source) ? source.byteOffset : 0;
    }
    return this.sourceAddress;
  }

  private use(buffer: Buffer): void {
    this.buffer = buffer;
    this.simd = kernelsFor(buffer);
    this.address = buffer.byteOffset;
  }
}
