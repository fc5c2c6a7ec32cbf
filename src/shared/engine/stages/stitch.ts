// STITCH, on the job's own thread: all that depends on order, which is the header, -m, line numbers, context and
// warnings. It also searches the blocks that no task has: those that cross chunks or have been converted.

import { ZjError } from '../../base';
import { refuseArchive } from '../../codec';
import { needsEarlierLines } from '../../output';
import { Census, readerFor, readsFields, SURVEYED_LINES, Survey } from '../../query';
import { ByteWriter, Lines } from '../../simd';
import type { Piece } from '../contracts';
import type { Job } from '../pipeline';
import type { SelectSettings } from '../plan';
import { BARE_RETURNS, hasBareReturns } from './blocks';
import type { Chunks } from './map';
import type { Searcher } from './searcher';

/** How much of its start is sampled for warnings, if an index has passed over that. */
export const SAMPLE_BYTES = 256 * 1024;

/** `firstBlocks` reads the input again from its start, without its index. */
export async function* stitch(
  blocks: Chunks,
  firstBlocks: () => Chunks | undefined,
  label: string,
  { query, style, explains }: SelectSettings,
  { mapper, scope, tally, warn, refute, explain }: Job,
): AsyncGenerator<Piece> {
  const searcher = mapper.searcher as Searcher;
  const { totals } = tally;
  // One input of each thread is enough to explain a run that selects nothing.
  const newSurvey = (): Survey =>
    new Survey(query, scope, explains && !mapper.hasExplained ? new Census(query, scope) : undefined);
  let survey = readsFields(query) ? newSurvey() : undefined;
  const inOrder = needsEarlierLines(style)
    ? { renderer: searcher.lines(label), out: new ByteWriter(scope) }
    : undefined;
  const heading = searcher.records?.heading;
  let bytesBefore = 0;
  let isFirst = true;
  let bad = 0;
  let skippedEarly = false;

  if (heading && !query.header) yield { bytes: heading, header: '' };
  try {
    for await (const { bytes: block, work, skipped } of blocks) {
      if (skipped) {
        skippedEarly ||= skipped.lines > 0 && totals.lines < SURVEYED_LINES;
        bytesBefore += skipped.bytes;
        tally.add('lines', skipped.lines);
        isFirst &&= skipped.lines === 0;
        continue;
      }
      const place = { linesBefore: totals.lines, bytesBefore };
      const isHeader = isFirst && query.header;
      if (isFirst) refuseArchive(block);
      if (isFirst && hasBareReturns(block)) warn(BARE_RETURNS);
      isFirst = false;
      bytesBefore += block.length;
      if (isHeader) {
        tally.add('lines', 1);
        const out = new ByteWriter(scope);
        const guardedBefore = searcher.records?.guardedCells ?? 0;
        searcher.records?.renderHeader(block, readerFor(query, scope, false), out);
        tally.add('guardedCells', (searcher.records?.guardedCells ?? 0) - guardedBefore);
        searcher.lines(label)?.renderHeader(block, place.bytesBefore, out);
        yield { bytes: out.take(), header: block.toString().trimEnd() };
        continue;
      }

      survey?.read(block);
      const limit = query.maxCount - totals.selected;
      const searched =
        work && work.count < limit
          ? work
          : searcher.search(block, { label, limit: limit < Infinity ? limit : undefined });
      const { ranges, count, firstBad } = searched;
      inOrder?.renderer?.render({ block, ranges, ...place }, inOrder.out);
      const isLast = count === limit && !inOrder?.renderer?.wantsMore;
      // Lines after the last one that -m allows are not counted, so that the count does not depend on the size of blocks.
      const unread = isLast && searched.lines > 0 ? new Lines(block).count(ranges.at(-1) ?? 0) : 0;
      tally.add('lines', searched.lines - unread);
      tally.add('selected', count);
      tally.add('guardedCells', searched.guardedCells);
      bad += searched.bad;
      const bytes = inOrder?.out.take() ?? searched.output;
      if (bytes.length > 0) yield { bytes };
      if (firstBad !== undefined) throw badJson(place.linesBefore + new Lines(block).count(0, firstBad) + 1);
      if (isLast) break;
    }
    // The warnings are about an input's first lines, so those are read after all if the index passed over any.
    const isSampleShort = skippedEarly || (totals.selected === 0 && totals.bytesSkipped > 0);
    const sample = isSampleShort && (survey || query.beyondAscii) ? firstBlocks() : undefined;
    if (sample) {
      survey &&= newSurvey();
      await readSample(sample, query.header, survey);
    }
  } finally {
    tally.add('badLines', survey?.badLines(bad) ?? 0);
  }
  for (const { text, topic } of survey?.warnings(totals.selected, bad) ?? []) warn(text, topic);
  const hidden = style.type === 'split' && totals.selected > 0 && survey?.fieldNamedAsTimeKey;
  if (hidden)
    warn(
      `the records have a field ${hidden}, and DuckDB and Arrow put the value of the folder ${hidden}= in its place; read them with hive_partitioning = false`,
    );
  if (survey) refute?.(survey.refuted(totals.selected));
  const explanation = survey?.census?.explanation() ?? [];
  mapper.hasExplained ||= explanation.length > 0;
  if (explanation.length > 0 && totals.selected === 0) explain?.(explanation);
}

/** A frame that the search had no need of must not fail it, so a sample just ends at any damage. */
async function readSample(sample: Chunks, hasHeader: boolean, survey?: Survey): Promise<void> {
  let sampled = 0;
  try {
    for await (const { bytes } of sample) {
      if (bytes.length > 0 && (sampled > 0 || !hasHeader)) survey?.read(bytes);
      sampled += bytes.length;
      if (sampled > SAMPLE_BYTES / 2) break;
    }
  } catch (error) {
    if (!(error instanceof ZjError)) throw error;
  }
}

function badJson(line: number): ZjError {
  const remedy =
    line === 1
      ? "if the input is not JSON Lines but one pretty-printed document, pass --pre 'jq -c .'"
      : 'mend it, or leave out --strict to skip such lines';
  return new ZjError('BAD_JSON', `line ${line} is not valid JSON; ${remedy}`);
}
