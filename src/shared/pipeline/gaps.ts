// Moves an input past the frames that its index rules out.
import { corrupt } from '../errors';
import type { Stretch } from '../index/choose';
import type { Chunk } from '../lines/chunk';
import type { Input } from '../source/input';

export class Gaps {
  private readonly stretches: Iterator<Stretch>;
  private next?: Stretch;

  constructor(
    stretches: Iterable<Stretch>,
    private readonly input: Input,
  ) {
    this.stretches = stretches[Symbol.iterator]();
    this.advance();
  }

  /** Passes over the next gap if the input has come to it, and says what that held. Call it only between frames. */
  pass(): Chunk['skipped'] {
    const gap = this.next;
    if (gap?.offset !== this.input.offset) return undefined;
    this.input.jumpTo(gap.offset + gap.bytes);
    this.advance();
    return { bytes: gap.decodedBytes, lines: gap.lines };
  }

  /** For when the decoder has found no more. If a gap is still ahead, so are lines that it has not read. */
  checkEnd(): void {
    if (this.next)
      throw corrupt(this.input.offset, 'the frames are not where the index has them', 'pass --ignore-index');
  }

  private advance(): void {
    do this.next = this.stretches.next().value;
    while (this.next?.wanted);
    this.input.stopAt = this.next?.offset ?? Infinity;
  }
}
