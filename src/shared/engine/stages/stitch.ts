// STITCH, on the job's own thread: all that depends on order, which is the header, -m, line numbers, context and
// warnings. It also searches the blocks that no task has: those that cross chunks or have been converted.

import { refuseArchive } from '../../codec';
import { type LineRenderer, needsEarlierLines, type Selected } from '../../output';
import { readerFor } from '../../query';
import { ByteWriter, LF, Lines } from '../../simd';
import type { Piece } from '../contracts';
import type { Job } from '../pipeline';
import type { SelectSettings } from '../plan';
import { BARE_RETURNS, hasBareReturns } from './blocks';
import type { Chunks } from './map';
import { Observer } from './observer';
import type { Searcher } from './searcher';
import type { Searching } from './task';

/** `firstBlocks` reads the input again from its start, without its index. */
export async function* stitch(
  blocks: Chunks,
  firstBlocks: () => Chunks | undefined,
  searching: Searching,
  job: Job,
): AsyncGenerator<Piece> {
  const { mapper, scope, tally, warn } = job;
  const { query, style } = job.plan.select as SelectSettings;
  const { label } = searching;
  const { totals } = tally;
  const observer = new Observer(() => mapper.searcherFor(searching.layout, true), job);
  const heading = mapper.searcher?.records?.heading;
  let searcher: Searcher | undefined;
  let inOrder: { renderer?: LineRenderer; out: ByteWriter } | undefined;
  let bytesBefore = 0;

  if (heading && !query.header) yield { bytes: heading, header: '' };
  try {
    for await (const { bytes: block, work, skipped } of blocks) {
      if (skipped) {
        observer.noteSkip();
        bytesBefore += skipped.bytes;
        tally.add('lines', skipped.lines);
        continue;
      }
      const place = { linesBefore: totals.lines, bytesBefore };
      bytesBefore += block.length;
      if (!searcher) {
        searcher = mapper.searcherFor(searching.layout, true);
        if (needsEarlierLines(style)) inOrder = { renderer: searcher.lines(label), out: new ByteWriter(scope) };
        const { table } = searcher.settings.query.layout;
        const isAtStart = totals.bytesSkipped === 0;
        if (isAtStart) refuseArchive(block);
        // A record of several lines may hold CRLF.
        if (isAtStart && hasBareReturns(searcher.selector.framing ? block.subarray(0, block.indexOf(LF) + 1) : block))
          warn(BARE_RETURNS);
        if (table && heading && query.header) yield { bytes: heading, header: '' };
        if (table ? table.hasHeader : isAtStart && query.header) {
          tally.add('lines', new Lines(block).count());
          // Fields have a heading of their own, and the parts that -o prints are no table.
          const hasRows = query.fields.length === 0 && !(style.type === 'grep' && style.onlyMatching);
          if (!table || hasRows)
            yield { ...headerPiece(block, place, label, searcher, job), repeats: table !== undefined };
          continue;
        }
      }

      const { recordsOf, framing } = searcher.selector;
      observer.read(block);
      const limit = query.maxCount - totals.selected;
      const searched =
        work && work.count < limit
          ? work
          : searcher.search(block, { label, limit: limit < Infinity ? limit : undefined });
      const { ranges, count } = searched;
      // What follows a quote that is never closed is no rows, and so is no context either.
      inOrder?.renderer?.render(
        { block: searched.flaw ? block.subarray(0, searched.firstBad) : block, recordsOf, ranges, ...place },
        inOrder.out,
      );
      const isLast = count === limit && !inOrder?.renderer?.wantsMore;
      // Lines after the last one that -m allows are not counted, so that the count does not depend on the size of blocks.
      tally.add('lines', isLast && searched.lines > 0 ? new Lines(block).count(0, ranges.at(-1) ?? 0) : searched.lines);
      tally.add('selected', count);
      tally.add('guardedCells', searched.guardedCells);
      const bytes = inOrder?.out.take() ?? searched.output;
      if (bytes.length > 0) yield framing && style.type === 'lines' ? { bytes, recordsOf } : { bytes };
      observer.noteBad(searched, block, place.linesBefore);
      if (isLast) break;
    }
    await observer.completeSample(firstBlocks);
  } finally {
    tally.add('badLines', observer.badLines);
  }
  observer.report();
}

function headerPiece(
  block: Buffer,
  place: Pick<Selected, 'linesBefore' | 'bytesBefore'>,
  label: string,
  searcher: Searcher,
  { scope, tally }: Job,
): Piece {
  const { records, settings } = searcher;
  const out = new ByteWriter(scope);
  const guardedBefore = records?.guardedCells ?? 0;
  records?.renderHeader(block, readerFor(settings.query, scope, false), out);
  tally.add('guardedCells', (records?.guardedCells ?? 0) - guardedBefore);
  searcher.lines(label)?.renderHeader(block, place, out);
  return { bytes: out.take(), header: block.toString().trimEnd() };
}
