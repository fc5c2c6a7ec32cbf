import { append, copyOf, kernelsFor, NO_BYTES, type Scope } from './memory';
import type { Kernels } from './runtime';

/** A loop is the fastest way to copy up to SHORT_COPY bytes, a kernel up to LONG_COPY, and Buffer's own method beyond. */
const SHORT_COPY = 8;
const LONG_COPY = 16 * 1024;
const POWERS_OF_TEN = Int32Array.from({ length: 9 }, (_, power) => 10 ** power);

/** Text that is written many times, kept as words since those are copied four times as fast as bytes. */
export class Phrase {
  readonly words: Int32Array;
  readonly length: number;

  constructor(readonly text: string) {
    this.words = new Int32Array(Math.ceil(Buffer.byteLength(text) / 4));
    this.length = Buffer.from(this.words.buffer).write(text);
  }
}

/** The bytes rendered from one block. After `reserve`, a renderer may write to `buffer` and raise `length` itself. */
export class ByteWriter {
  buffer: Buffer = NO_BYTES;
  /** The same bytes as `buffer`. */
  view: DataView = new DataView(NO_BYTES.buffer);
  length = 0;
  /** Set if the kernels can write to the buffer, which then lies at `address`. */
  simd?: Kernels;
  address = 0;
  capacity = 0;
  /** The last buffer that was copied from, and where it lies in the kernels' memory, or 0. */
  private source?: Buffer;
  private sourceAddress = 0;
  private room?: Buffer;
  private own: Buffer = NO_BYTES;

  constructor(private readonly scope: Scope) {}

  /** Starts anew. What is written is taken in `room`, if there is one and it fits. It must come from a Scope. */
  begin(room?: Buffer): void {
    this.room = room;
    this.length = 0;
    this.use(room && kernelsFor(room) ? room : this.own);
  }

  reserve(bytes: number): void {
    if (this.length + bytes > this.capacity) this.grow(this.length + bytes);
  }

  private grow(needed: number): void {
    const old = this.own;
    if (needed > old.length) this.own = this.scope.allocate(2 ** Math.ceil(Math.log2(needed + 4096)));
    append(this.buffer.subarray(0, this.length), this.own, 0);
    if (old !== this.own) this.scope.free(old);
    this.use(this.own);
  }

  /** Leaves room that the caller will fill later, and returns its offset. */
  skip(bytes: number): number {
    this.reserve(bytes);
    this.length += bytes;
    return this.length - bytes;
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

  phrase({ words, length }: Phrase): void {
    this.reserve(4 * words.length);
    const { view, length: start } = this;
    for (let index = 0; index < words.length; index++) view.setInt32(start + 4 * index, words[index], true);
    this.length += length;
  }

  /** Runs the kernel `writeString` on a part of `source`, into room that is reserved. False if the kernels cannot. */
  decodeString(source: Buffer, start: number, end: number, escaping: number, cell: number): boolean {
    const { simd, address } = this;
    if (!simd || this.addressOf(source) === 0) return false;
    const from = this.sourceAddress;
    this.length = simd.writeString(from + start, from + end, escaping, address + cell, address + this.length) - address;
    return true;
  }

  /** A whole number that is not negative. */
  digits(number: number): void {
    // Nine digits at a time, since 32-bit division is much the faster.
    const high = number < 1e9 ? 0 : Math.floor(number / 1e9);
    if (high > 0) this.digits(high);
    let left = (number - high * 1e9) | 0;
    let count = high > 0 ? 9 : 1;
    while (count < 9 && POWERS_OF_TEN[count] <= left) count++;
    this.reserve(count);
    const { buffer, length } = this;
    this.length += count;
    while (count > 0) {
      const tens = (left / 10) | 0;
      buffer[length + --count] = 0x30 + left - 10 * tens;
      left = tens;
    }
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.buffer.write(text, this.length);
  }

  /** Gives all that was written, and starts anew. It is valid as long as the room of `begin` is or, with none, until the next write. */
  take(): Buffer {
    const { room } = this;
    const bytes = this.buffer.subarray(0, this.length);
    this.length = 0;
    if (!room || room === this.buffer) return bytes;
    return bytes.length <= room.length ? room.subarray(0, append(bytes, room, 0)) : copyOf(bytes);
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
    this.capacity = buffer.length;
    this.simd = kernelsFor(buffer);
    this.address = buffer.byteOffset;
    this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
  }
}
