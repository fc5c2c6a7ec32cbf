import { append, kernelsFor, type Scope, wordsOf } from '../kernels/memory';
import type { Kernels } from '../kernels/runtime';

/** Below this, a loop is faster than a call that copies. */
const SHORT_COPY = 24;
const NOTHING = Buffer.alloc(0);

/** The bytes rendered from one block. After `reserve`, a renderer may write to `buffer` and raise `length` itself. */
export class Output {
  buffer: Buffer = NOTHING;
  length = 0;
  /** Set if the kernels can write to the buffer, which then lies at `address`. */
  simd?: Kernels;
  address = 0;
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
    const { buffer } = this;
    let { length } = this;
    if (end - start > SHORT_COPY) length = append(source.subarray(start, end), buffer, length);
    else for (let at = start; at < end; at++) buffer[length++] = source[at];
    this.length = length;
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
    return this.room && this.room !== this.buffer ? Buffer.from(bytes) : bytes;
  }

  private use(buffer: Buffer): void {
    this.buffer = buffer;
    this.simd = kernelsFor(buffer);
    this.address = buffer.byteOffset;
  }
}
