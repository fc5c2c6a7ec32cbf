// STITCH, on the job's own thread: does all that depends on order, which is the header, -m, line numbers, context and
// warnings. It also searches the blocks that no task has searched, such as lines that cross chunks and converted text.

import { refuseArchive } from '../../codec';
import { ByteWriter, Lines } from '../../simd';
import type { Job, Piece } from '../contracts';
import type { Chunks } from './map';
import { Problems } from './problems';
import type { Search } from './search';

export async function* stitch(blocks: Chunks, search: Search, job: Job): AsyncGenerator<Piece> {
  const { scope, tally } = job;
  const { label, searcher } = search;
  const { printer } = searcher;
  const { query, style, sampleBytes = Infinity } = searcher.settings;
  const { table } = query.layout;
  const { recordsOf } = searcher.selector;
  const { totals } = tally;
  const problems = new Problems(search, job);
  const { heading } = printer;
  const renderer = printer.needsEarlierLines ? printer.grepRenderer(label) : undefined;
  const out = renderer && new ByteWriter(scope);
  let isFirst = true;
  let bytesBefore = 0;

  // Under --header, an input's first line comes with the heading, unless it is a table's.
  if (heading && (table || !query.header)) yield { bytes: heading, header: '' };
  try {
    for await (const { bytes: block, work, skipped } of blocks) {
      if (skipped) {
        bytesBefore += skipped.bytes;
        tally.add('lines', skipped.lines);
        continue;
      }
      const place = { linesBefore: totals.lines, bytesBefore };
      bytesBefore += block.length;
      if (isFirst) {
        isFirst = false;
        const isAtStart = totals.bytesSkipped === 0;
        if (isAtStart) refuseArchive(block);
        if (table ? table.hasHeader : isAtStart && query.header) {
          tally.add('lines', new Lines(block).count());
          // A table's header is left out under --fields, which has its own heading, and where no rows are printed.
          const hasRows =
            query.fields.length === 0 && !query.listsFields && !(style.type === 'grep' && style.onlyMatching);
          if (table && !hasRows) continue;
          const guardedBefore = printer.guardedCells;
          const bytes = printer.printHeader(block, place, label, scope);
          tally.add('guardedCells', printer.guardedCells - guardedBefore);
          // Quotes around the names, and the comments around a declaration, do not make another table.
          const header = table ? table.columns.join(String.fromCharCode(table.delimiter)) : block.toString().trimEnd();
          yield { bytes, header, repeats: table !== undefined };
          continue;
        }
      }

      if (problems.hasLostColumns) {
        problems.passRows(block);
        tally.add('lines', new Lines(block).count());
        continue;
      }

      const limit = query.maxCount - totals.selected;
      const searched =
        work && work.count < limit
          ? work
          : searcher.search(block, { label, limit: limit < Infinity ? limit : undefined });
      const { ranges, count } = searched;
      // What follows a quote that is never closed, or another header, is not printed as context either.
      if (out) {
        const rows = searched.flaw ? block.subarray(0, searched.firstBad) : block;
        renderer.render({ block: rows, recordsOf, ranges, ...place }, out);
      }
      const isLast = count === limit && !renderer?.wantsMore;
      // Lines after the last line that -m allows are not counted, so the count does not depend on the size of blocks.
      tally.add('lines', isLast && searched.lines > 0 ? new Lines(block).count(0, ranges.at(-1) ?? 0) : searched.lines);
      tally.add('selected', count);
      tally.add('guardedCells', searched.guardedCells);
      const bytes = out?.take() ?? searched.output;
      if (bytes.length > 0) yield { bytes };
      problems.noteSelection(searched, block, place.linesBefore);
      problems.seekRecord(count === limit ? block.subarray(0, ranges.at(-1) ?? 0) : block);
      if (isLast || bytesBefore >= sampleBytes) break;
    }
  } finally {
    tally.add('badLines', problems.badLines);
  }
  problems.report();
}
