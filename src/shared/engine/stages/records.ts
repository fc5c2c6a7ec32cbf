// Turns blocks of whole lines into blocks of whole records, once the input's first lines have shown its layout.

import { formatSize, ZjError } from '../../base';
import type { Chunk } from '../../codec';
import type { Detection } from '../../query';
import type { Framing } from '../../record';
import { ByteWriter, textEnd } from '../../simd';
import type { Job } from '../pipeline';
import type { Reading } from './cut';
import type { Chunks } from './map';
import { readOpening } from './opening';
import type { Searched } from './searcher';
import type { Searching } from './task';

/** Sets the layout in `searching` before it yields a block. Only the record that straddles two blocks is copied. */
export async function* wholeRecords(
  blocks: Chunks,
  reading: Reading,
  searching: Searching,
  detection: Detection | undefined,
  job: Job,
): AsyncGenerator<Chunk<Searched>> {
  const iterator = blocks[Symbol.asyncIterator]();
  try {
    const opening = detection && (await readOpening(iterator, reading, detection, job));
    const { found, head = [], failure } = opening ?? {};
    if (found && found.layout.format !== 'json') searching.layout = found.layout;
    for (const doubt of found?.doubts ?? []) job.warn(doubt);
    const searcher = job.mapper.searcherFor(searching.layout, true);
    const { framing } = searcher.selector;
    const joiner = framing && new Joiner(framing, searcher.settings.maxLineBytes, job);
    const { format } = searcher.settings.query.layout;
    for (;;) {
      if (head.length === 0 && failure) throw failure;
      const chunk: Chunk<Searched> | undefined = head.shift() ?? (await iterator.next()).value;
      if (!chunk) break;
      const block = chunk.work && chunk.work.format !== format ? { bytes: chunk.bytes } : chunk;
      if (joiner && !block.skipped) yield* joiner.add(block);
      else yield block;
    }
    if (joiner) yield* joiner.flush();
  } finally {
    await iterator.return?.();
  }
}

class Joiner {
  private readonly held: ByteWriter;
  private state = 0;

  constructor(
    private readonly framing: Framing,
    private readonly maxBytes: number,
    private readonly job: Job,
  ) {
    this.held = new ByteWriter(job.scope);
  }

  /** A task guessed the state before its lines. Its work is kept only if the lines before them bear that out. */
  *add({ bytes, work }: Chunk<Searched>): Generator<Chunk<Searched>> {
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

  *flush(): Generator<Chunk<Searched>> {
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
      `${record} is longer than --max-line-bytes (${formatSize(this.maxBytes)}); ${this.framing.remedy}`,
    );
  }
}
