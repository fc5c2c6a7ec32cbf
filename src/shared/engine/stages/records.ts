// Turns blocks of whole lines into blocks of whole records.

import { formatSize, ZjError } from '../../base';
import type { Chunk } from '../../codec';
import type { Cut, Framing, State } from '../../record';
import { ByteWriter, LF, Lines, NO_BYTES, textEnd } from '../../simd';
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
  yield* joiner.finish();
}

class Joiner {
  /** The lines of a record that has begun and not yet ended. */
  private readonly held: ByteWriter;
  private readonly maxBytes: number;
  private state: State = 0;
  private hasMetStart = false;

  constructor(
    private readonly framing: Framing,
    private readonly search: Search,
    private readonly job: Job,
  ) {
    this.held = new ByteWriter(job.scope);
    this.maxBytes = search.searcher.settings.maxLineBytes;
  }

  /** A task guessed the state at the start of its block. Its work is kept only if it searched the right records. */
  *add({ bytes, work }: Chunk<SearchResult>): Generator<Chunk<SearchResult>> {
    const guessed = work?.cut;
    if (guessed) {
      const cut = guessed.entering === this.state ? guessed : this.framing.cut(bytes, this.state);
      if (cut.first === guessed.first && cut.last === guessed.last) return yield* this.addLines(bytes, cut, work);
    }
    let from = 0;
    for (const seam of this.framing.seams?.(bytes) ?? []) {
      const line = new Lines(bytes).startOf(seam);
      if (line > from) yield* this.addLines(bytes.subarray(from, line));
      this.hold(Buffer.concat([bytes.subarray(line, seam), Buffer.of(LF)]));
      yield* this.flush();
      // The newline that now ends the record is not in the input, so it must not move offsets and line numbers.
      yield { bytes: NO_BYTES, skipped: { bytes: -1, lines: -1 } };
      this.state = 0;
      from = seam;
    }
    yield* this.addLines(bytes.subarray(from));
  }

  *finish(): Generator<Chunk<SearchResult>> {
    if (this.search.searcher.settings.query.recordStart && !this.hasMetStart && this.held.length > 0)
      this.job.warn('--record-start matches no line, so the whole input is one record', 'no record start');
    yield* this.flush();
  }

  private *addLines(
    bytes: Buffer,
    { first, last, leaving }: Cut = this.framing.cut(bytes, this.state),
    work?: SearchResult,
  ): Generator<Chunk<SearchResult>> {
    const { framing, maxBytes } = this;
    this.state = leaving;
    this.hold(first < 0 ? bytes : bytes.subarray(0, first));
    if (first < 0) return;
    this.hasMetStart = true;
    yield* this.flush();
    const whole = bytes.subarray(first, last);
    let fitting = whole.length;
    if (whole.length > maxBytes)
      framing.recordsOf(whole).each([0, whole.length], (start, end) => {
        if (textEnd(whole, start, end) - start > maxBytes) fitting = start;
        return fitting === whole.length;
      });
    if (fitting > 0) yield { bytes: whole.subarray(0, fitting), work: fitting === whole.length ? work : undefined };
    if (fitting < whole.length) throw this.tooLong();
    this.hold(bytes.subarray(last));
  }

  private *flush(): Generator<Chunk<SearchResult>> {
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
      `${record} is longer than --max-line-bytes (${formatSize(this.maxBytes)}); ${this.framing.remedy}${this.search.takeGuessNote()}`,
    );
  }
}
