// Turns the line ends of the classic Mac OS, which Excel on a Mac still writes, into newlines.

import { CR, LF, NO_BYTES } from '../../simd';
import type { Chunk } from './encoding';

const DECIDING_BYTES = 64 * 1024;

/**
 * Whether a text's lines end in CR alone. They do if its start has a CR and no LF. A cell of a table may hold an LF, so
 * where records are read, it is enough that the first line has a CR outside quotes.
 */
export function endsLinesInCr(text: Buffer, readsRecords: boolean): boolean {
  const start = text.subarray(0, DECIDING_BYTES);
  const end = start.indexOf(LF);
  if (end < 0) return start.includes(CR);
  const firstReturn = readsRecords ? start.subarray(0, end).indexOf(CR) : -1;
  if (firstReturn < 0 || firstReturn === end - 1) return false;
  return /\r[^\r]/.test(start.toString('latin1', 0, end).replace(/"[^"]*(?:"|$)/g, '"'));
}

/** Replaces each CR that no LF follows, if the input's start shows that lines end so. No offset changes. */
export async function* withNewlines<Work>(
  chunks: AsyncIterable<Chunk<Work>>,
  readsRecords: boolean,
): AsyncGenerator<Chunk<Work>> {
  let converts: boolean | undefined;
  /** The input's start until that decides, and afterwards a CR that ended a chunk. */
  let held: Buffer = NO_BYTES;
  let failure: { error: unknown } | undefined;
  try {
    for await (const chunk of chunks) {
      // An index skips no frame of an input that must be converted.
      if (chunk.skipped?.lines) converts = false;
      if (chunk.skipped || converts === false) {
        yield chunk;
        continue;
      }
      const bytes = held.length > 0 ? Buffer.concat([held, chunk.bytes]) : chunk.bytes;
      if (bytes.length >= DECIDING_BYTES || chunk.bytes.includes(LF)) converts ??= endsLinesInCr(bytes, readsRecords);
      const ready = converts === undefined ? 0 : bytes.length - Number(converts && bytes.at(-1) === CR);
      held = ready < bytes.length ? Buffer.from(bytes.subarray(ready)) : NO_BYTES;
      if (ready > 0) yield converts ? replaceReturns(bytes, ready) : { bytes, work: chunk.work };
    }
  } catch (error) {
    failure = { error };
  }
  if (held.length > 0) yield replaceReturns(held, held.length);
  if (failure) throw failure.error;
}

function replaceReturns(bytes: Buffer, end: number): Chunk {
  for (let at = bytes.indexOf(CR); at >= 0 && at < end; at = bytes.indexOf(CR, at + 1))
    if (bytes[at + 1] !== LF) bytes[at] = LF;
  return { bytes: bytes.subarray(0, end) };
}
