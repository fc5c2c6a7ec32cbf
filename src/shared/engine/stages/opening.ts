// Reads the first lines of an input until they show its layout.

import { NO_BYTES } from '../../base';
import { type Chunk, refuseArchive } from '../../codec';
import { DETECTION_LIMITS, type Detected, type Detection, detect, opensAsJson } from '../../query';
import { ByteWriter, LF, Lines, Scope } from '../../simd';
import type { Job } from '../pipeline';
import type { Reading } from './cut';
import type { Searched } from './searcher';

/** `head` has all the blocks that were taken, and `failure` is what ended them early. Without `found`, it is JSON. */
export async function readOpening(
  blocks: AsyncIterator<Chunk<Searched>>,
  { source, name }: Reading,
  detection: Detection,
  { scope }: Job,
): Promise<{ found?: Detected; head: Chunk<Searched>[]; failure?: unknown }> {
  const head: Chunk<Searched>[] = [];
  let text: ByteWriter | undefined;
  let found: Detected | undefined;
  let failure: unknown;
  while (!found) {
    const { done, value } = await blocks.next().catch((error) => {
      failure = error;
      return { done: true, value: undefined } as const;
    });
    if (!done && !text) {
      if (value.skipped) {
        head.push(value);
        continue;
      }
      if (opensAsJson(value.bytes, detection)) return { head: head.concat(value) };
      refuseArchive(value.bytes);
    }
    text ??= new ByteWriter(scope);
    if (!done) text.bytes(value.bytes);
    const all = text.buffer.subarray(0, text.length);
    const lines = new Lines(all);
    let [end, count] = [0, 0];
    for (; end < all.length && end < DETECTION_LIMITS.bytes && count < DETECTION_LIMITS.lines; count++)
      end = lines.endOf(end);
    const isAll = done || end >= DETECTION_LIMITS.bytes || count === DETECTION_LIMITS.lines;
    // A file always gives its whole sample, so that the answer does not depend on where its chunks end.
    if (!isAll && !source.live) continue;
    const own = new Scope();
    found = detect(all.subarray(0, end), isAll, name, detection, own);
    own.release();
  }
  const all = (text as ByteWriter).take();
  const { headerStart, headerEnd, layout } = found;
  // The first line is a block of its own, as --header needs.
  const firstEnd = layout.table ? headerEnd : all.indexOf(LF) + 1;
  if (headerStart > 0)
    head.push({ bytes: NO_BYTES, skipped: { bytes: headerStart, lines: new Lines(all).count(0, headerStart) } });
  for (const bytes of [all.subarray(headerStart, firstEnd), all.subarray(firstEnd)])
    if (bytes.length > 0) head.push({ bytes });
  return { found, head, failure };
}
