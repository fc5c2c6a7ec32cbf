// Holds many entries in memory, and gives their rows back key by key, in their order within each key.
//
// To pick single rows from all over a large buffer would miss the processor's caches each time. So entries are first
// sorted a few megabytes at a time, into runs, and the runs are then read side by side, each from start to end.

import { ByteWriter, Scope } from '../../simd';
import { HEADER_BYTES, readWord, WORD_BYTES } from '../count/entries';
import { RowGroups } from '../count/row-groups';

const PIECE_BYTES = 2 ** 20;
/** With the entries that fill it, a run usually fits in 4 MiB. */
const RUN_BYTES = 4e6;
/** The next run and the buffers that sort it take about as much as this many runs. */
const WORKING_RUNS = 6;

export class RowBatch {
  private readonly scope = new Scope({ givesWay: true });
  private readonly groups = new RowGroups(0, Infinity, this.scope);
  /** A run has, for each of its keys in turn, the key's number and the size of its rows, as words, and then the rows. */
  private readonly runs: ByteWriter[] = [];
  private readonly runBytes: number;
  private sortedBytes = 0;

  /** The key of the entry `last` will come after all the others, which keep the order in which they first come. */
  constructor(
    private readonly maxBytes: number,
    last: Buffer,
  ) {
    this.runBytes = Math.min(RUN_BYTES, maxBytes / 64);
    this.groups.add(last);
  }

  /** The table of keys counts twice, since one that has grown is in memory beside its smaller copies. */
  get isFull(): boolean {
    return this.sortedBytes + WORKING_RUNS * this.runBytes + 2 * this.groups.tableBytes > this.maxBytes;
  }

  add(entries: Buffer): void {
    this.groups.add(entries);
    if (this.groups.heldBytes >= this.runBytes) this.endRun();
  }

  /** Pieces of whole rows, each valid until the next. */
  *rows(): Generator<Buffer> {
    this.endRun();
    const runs = this.runs.map(({ buffer }) => buffer);
    const offsets = new Int32Array(runs.length);
    const nextNumbers = Int32Array.from(runs, (run) => readWord(run, 0));
    const out = new ByteWriter(this.scope);
    for (let place = 0, { size } = this.groups; place < size; place++) {
      const number = keyAt(place, size);
      for (let index = 0; index < runs.length; index++) {
        if (nextNumbers[index] !== number) continue;
        const start = offsets[index] + HEADER_BYTES;
        offsets[index] = start + readWord(runs[index], start - WORD_BYTES);
        nextNumbers[index] = readWord(runs[index], offsets[index]);
        out.bytes(runs[index], start, offsets[index]);
        if (out.length >= PIECE_BYTES) yield out.take();
      }
    }
    yield out.take();
  }

  release(): void {
    this.scope.release();
  }

  private endRun(): void {
    const { groups } = this;
    const run = new ByteWriter(this.scope);
    run.reserve(groups.heldBytes + HEADER_BYTES);
    for (let place = 0, { size } = groups; place < size; place++) {
      const [number, start] = [keyAt(place, size), run.length];
      run.length += HEADER_BYTES;
      groups.moveRows(number, run);
      const bytes = run.length - start - HEADER_BYTES;
      if (bytes === 0) run.length = start;
      else {
        run.view.setInt32(start, number, true);
        run.view.setInt32(start + WORD_BYTES, bytes, true);
      }
    }
    // The run ends with a number that no key has.
    run.view.setInt32(run.length, -1, true);
    groups.rewind();
    this.runs.push(run);
    this.sortedBytes += run.length;
  }
}

/** The number of the key that is written at this place. Key 0 was added first, by the constructor, and is written last. */
function keyAt(place: number, keyCount: number): number {
  return place + 1 < keyCount ? place + 1 : 0;
}
