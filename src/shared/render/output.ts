import { append, kernelsFor, type Scope, wordsOf } from '../kernels/memory';

/** Below this, a loop is faster than a call that copies. */
const SHORT_COPY = 24;

/** The bytes rendered from one block. */
export class Output {
  private buffer: Buffer;
  private length = 0;
  private rangeMemory: Buffer;

  constructor(private readonly scope: Scope) {
    this.buffer = scope.allocate(2 ** 20);
    this.rangeMemory = scope.allocate(2 ** 16);
  }

  bytes(source: Buffer, start = 0, end = source.length): void {
    this.reserve(end - start);
    if (end - start > SHORT_COPY) this.length = append(source.subarray(start, end), this.buffer, this.length);
    else for (let at = start; at < end; at++) this.buffer[this.length++] = source[at];
  }

  text(text: string, encoding: 'utf8' | 'latin1' = 'utf8'): void {
    this.reserve(3 * text.length);
    this.length += this.buffer.write(text, this.length, encoding);
  }

  /** Copies ranges of a block, given as pairs of offsets. */
  ranges(block: Buffer, ranges: Int32Array): void {
    if (ranges.length === 0) return;
    this.reserve(ranges[ranges.length - 1] - ranges[0]);
    if (ranges.byteLength > this.rangeMemory.length)
      this.rangeMemory = this.scope.enlarge(this.rangeMemory, 0, ranges.byteLength);
    const simd = kernelsFor(block) && kernelsFor(this.rangeMemory) && kernelsFor(this.buffer);
    if (simd) {
      const base = this.buffer.byteOffset;
      wordsOf(this.rangeMemory).set(ranges);
      this.length =
        simd.gather(block.byteOffset, this.rangeMemory.byteOffset, ranges.length / 2, base + this.length) - base;
    } else for (let index = 0; index < ranges.length; index += 2) this.bytes(block, ranges[index], ranges[index + 1]);
  }

  /** Everything so far, valid until more is added. */
  take(): Buffer {
    const bytes = this.buffer.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes > this.buffer.length)
      this.buffer = this.scope.enlarge(this.buffer, this.length, this.length + bytes);
  }
}
