import type { Lines } from '../../simd';

/** Copies of the last unprinted lines of earlier blocks, which a later match may want as its context. */
export class History {
  private pieces: { bytes: Buffer; count: number }[] = [];
  private count = 0;

  constructor(private readonly wanted: number) {}

  /** Keeps the end of a block, from `floor` at the earliest. */
  remember(lines: Lines, floor: number): void {
    const { start, count } = lines.back(lines.block.length, this.wanted, floor);
    if (count === 0) return;
    this.pieces.push({ bytes: Buffer.from(lines.block.subarray(start)), count });
    this.count += count;
    while (this.count - this.pieces[0].count >= this.wanted) this.count -= this.pieces.shift()?.count ?? 0;
  }

  last(count: number, recordsOf: (block: Buffer) => Lines): Buffer {
    const block = Buffer.concat(count > 0 ? this.pieces.map(({ bytes }) => bytes) : []);
    return block.subarray(recordsOf(block).back(block.length, count, 0).start);
  }

  clear(): void {
    this.pieces = [];
    this.count = 0;
  }
}
