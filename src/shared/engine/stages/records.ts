// Turns blocks of whole lines into blocks of whole records.

import { formatSize, ZjError } from '../../base';
import type { Chunk } from '../../codec';
import type { Framing } from '../../record';
import { ByteWriter, Lines, NO_BYTES, textEnd } from '../../simd';
import type { Job } from '../contracts';
import type { Chunks } from './map';
import type { Search } from './search';
import type { SearchResult } from './searcher';

/** Only a record that straddles two blocks is copied. A table's header is a block of its own. */
export function wholeRecords(blocks: Chunks, search: Search, job: Job): Chunks {
  const { framing } = search.searcher.selector;
  return framing ? joinRecords(blocks, search, new Joiner(framing, search, job)) : blocks;
}

async function* joinRecords(blocks: Chunks, { firstLines = NO_BYTES, header }: Search, joiner: Joiner): Chunks {
  const { start = 0, end = 0 } = header ?? {};
  const title = { bytes: start, lines: new Lines(firstLines).count(0, start) };
  /** How many bytes of the table's header, and of the title lines above the header, are yet to come. */
  let headerBytesLeft = end;
  for await (const block of blocks) {
    if (block.skipped) yield block;
    else if (headerBytesLeft === 0) yield* joiner.add(block);
    else {
      const rest = block.bytes.subarray(headerBytesLeft);
      headerBytesLeft -= block.bytes.length - rest.length;
      if (headerBytesLeft > 0) continue;
      if (start > 0) yield { bytes: NO_BYTES, skipped: title };
      if (end > start) yield { bytes: firstLines.subarray(start, end) };
      if (rest.length > 0) yield* joiner.add({ bytes: rest });
    }
  }
  yield* joiner.flush();
}

class Joiner {
  /** The lines of a record that has begun and not yet ended. */
  private readonly held: ByteWriter;
  private readonly maxBytes: number;
  /** What the lines so far have left open, such as a quoted cell. 0 means nothing. */
  private state = 0;

  constructor(
    private readonly framing: Framing,
    private readonly search: Search,
    private readonly job: Job,
  ) {
    this.held = new ByteWriter(job.scope);
    this.maxBytes = search.searcher.settings.maxLineBytes;
  }

  /** A task guessed the state at the start of its block. The task's work is kept only if the guess was right. */
  *add({ bytes, work }: Chunk<SearchResult>): Generator<Chunk<SearchResult>> {
    const { framing, maxBytes } = this;
    const guessed = work?.cut?.entering === this.state ? work.cut : undefined;
    const { first, last, leaving } = guessed ?? framing.cut(bytes, this.state);
    this.state = leaving;
    this.hold(first < 0 ? bytes : bytes.subarray(0, first));
    if (first < 0) return;
    yield* this.flush();
    const whole = bytes.subarray(first, last);
    let fitting = whole.length;
    if (whole.length > maxBytes)
      framing.recordsOf(whole).each([0, whole.length], (start, end) => {
        if (textEnd(whole, start, end) - start > maxBytes) fitting = start;
        return fitting === whole.length;
      });
    if (fitting > 0)
      yield { bytes: whole.subarray(0, fitting), work: guessed && fitting === whole.length ? work : undefined };
    if (fitting < whole.length) throw this.tooLong();
    this.hold(bytes.subarray(last));
  }

  *flush(): Generator<Chunk<SearchResult>> {
    if (this.held.length > 0) yield { bytes: this.held.take() };
  }

  private hold(lines: Buffer): void {
    if (lines.length > 0 && this.held.length + textEnd(lines, 0, lines.length) > this.maxBytes) throw this.tooLong();
    this.held.bytes(lines);
  }

  private tooLong(): ZjError {
    const record = `the record from line ${this.job.tally.totals.lines + 1}`;
    return new ZjError(
      'LINE_TOO_LONG',
      `${record} is longer than --max-line-bytes (${formatSize(this.maxBytes)}); ${this.framing.remedy}${this.search.guessNote}`,
    );
  }
}
