import { append, type Scope } from '../simd';
import type { Source } from './source';

const READ_BYTES = 512 * 1024;
const BUSY_PIPE_BYTES = 16 * 1024;

/** A source with look-ahead. */
export class LookAhead {
  /** The position in the source of the first byte not yet consumed. */
  offset: number;
  /** The source seems to end here, until the next `jumpTo`. */
  stopAt = Infinity;
  private buffer: Buffer;
  private start = 0;
  private end = 0;
  private ended = false;

  constructor(
    readonly source: Source,
    private readonly scope: Scope,
    offset = 0,
    private readonly onRead?: (bytes: number) => void,
  ) {
    this.buffer = scope.allocate(READ_BYTES);
    this.offset = offset;
  }

  get available(): number {
    return this.end - this.start;
  }

  /** Whether getting another byte could take any length of time. */
  get wouldWait(): boolean {
    return this.source.live && this.available === 0 && !this.ended;
  }

  /** Up to `count` of the available bytes. They stay valid until the next `fill`. */
  peek(count = Infinity): Buffer {
    return this.buffer.subarray(this.start, Math.min(this.end, this.start + count));
  }

  consume(count: number): void {
    this.start += count;
    this.offset += count;
  }

  /** Makes `count` bytes available, or returns false if the source ends first. */
  async fill(count: number): Promise<boolean> {
    if (this.available >= count) return true;
    // `append` is ten times as fast as `copy` here, but its source and target must not overlap.
    if (this.start >= this.available) append(this.peek(), this.buffer, 0);
    else if (this.start > 0) this.buffer.copy(this.buffer, 0, this.start, this.end);
    this.end -= this.start;
    this.start = 0;
    if (count > this.buffer.length) this.buffer = this.scope.enlarge(this.buffer, this.end, count);
    while (this.end < count && !this.ended) {
      this.end += await this.readSource(this.buffer.subarray(this.end, Math.max(count, this.end + READ_BYTES)));
    }
    return this.end >= count;
  }

  /** Goes on from another place in a file. */
  jumpTo(offset: number, stopAt: number): void {
    this.source.file?.seek(offset, stopAt - offset);
    this.offset = offset;
    this.stopAt = stopAt;
    this.start = this.end = 0;
    this.ended = false;
  }

  /** Goes to the end of a file that another program has read. */
  passRest(): void {
    const size = this.source.file?.size ?? 0;
    this.onRead?.(Math.max(0, size - this.offset - this.available));
    this.jumpTo(size, size);
  }

  /** Passes over `count` bytes, or returns false if the source ends first. */
  async skip(count: number): Promise<boolean> {
    for (let left = count; left > 0; ) {
      if (!(await this.fill(1))) return false;
      const step = Math.min(left, this.available);
      this.consume(step);
      left -= step;
    }
    return true;
  }

  /** Consumes some bytes into `into`, with no copy when none were read ahead. Returns 0 at the end. */
  async read(into: Buffer): Promise<number> {
    if (this.available > 0) {
      const count = this.peek(into.length).copy(into);
      this.consume(count);
      return count;
    }
    const count = this.ended ? 0 : await this.readSource(into);
    this.offset += count;
    return count;
  }

  private async readSource(into: Buffer): Promise<number> {
    const { source } = this;
    const allowed = this.stopAt - this.offset - this.available;
    let count = await source.read(allowed < into.length ? into.subarray(0, allowed) : into);
    this.ended = count === 0;
    // A pipe gives little at a time. While it keeps up, more is gathered for the same trip through the stages.
    for (let more = count; source.readArrived && more >= BUSY_PIPE_BYTES && count < into.length; count += more)
      more = source.readArrived(into.subarray(count));
    this.onRead?.(count);
    return count;
  }
}
