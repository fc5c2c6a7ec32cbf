// Chooses the frames that a query must read. A frame is passed over only if its checked entry in the index shows that
// it has no selected line, and no frame near enough to need its lines as context is wanted. At any doubt about the
// index, the choosing stops, and the rest of the file is read as if it had none.

import { RangesEnded, ZjError } from '../base';
import type { RandomAccess, SeekTable } from '../codec';
import { FrameFlag, openQuotesFlag } from './format';
import { type FrameQuery, framesMeeting } from './frame-query';
import { type FrameGroup, readGroups } from './reader';

/** Consecutive frames. `bytes` is their compressed size. */
export interface Stretch {
  offset: number;
  bytes: number;
  decodedBytes: number;
  lines: number;
  wanted: boolean;
}

interface ChoiceOptions {
  /** Lines of context. */
  before: number;
  after: number;
  /** The frames with this many of the first decoded bytes are wanted, whatever they hold. */
  keptBytes: number;
  /** Set for a table with quoted cells. Where its rows begin is known only up to the first that may have two lines. */
  delimiter?: number;
  maxLineBytes: number;
}

/**
 * Divides a file, whose index `findIndex` found in place, into stretches to read and to skip. The stretches follow each
 * other from offset 0, and all that lies after the last must be read.
 */
export function chooseFrames(
  file: RandomAccess,
  table: SeekTable,
  query: FrameQuery,
  options: ChoiceOptions,
): AsyncIterable<Stretch> {
  return joined(withContext(judged(file, table, query, options), options));
}

/**
 * A stretch for each frame, wanted if it may have a selected line. Returns whether they reach the end of the file.
 * They go through the stages a group at a time, since each step of an async generator costs more than a frame does.
 */
async function* judged(
  file: RandomAccess,
  table: SeekTable,
  query: FrameQuery,
  { keptBytes, delimiter, maxLineBytes }: ChoiceOptions,
): AsyncGenerator<Stretch[], boolean> {
  const judge = async (group: FrameGroup): Promise<(Stretch & { flags: number })[]> => {
    const skippable = group.frames.filter(
      ({ flags, longestLine }) => !(flags & FrameFlag.alwaysRead) && longestLine <= maxLineBytes,
    );
    const skipped = new Set(skippable);
    for (const frame of await group.answer(() => framesMeeting(query, skippable, group))) skipped.delete(frame);
    const stretches = group.frames.map((frame) => {
      const { offset, compressed, decoded, lines } = frame;
      if (file.isRemote && !skipped.has(frame)) file.expect(offset, compressed);
      return {
        offset,
        bytes: compressed,
        decodedBytes: decoded,
        lines,
        wanted: !skipped.has(frame),
        flags: frame.flags,
      };
    });
    // The stretch of the last index frame also covers the seek table, which follows it.
    const bytes = group.offset + group.bytes === table.offset ? file.size - group.offset : group.bytes;
    return [...stretches, { offset: group.offset, bytes, decodedBytes: 0, lines: 0, wanted: false, flags: 0 }];
  };
  const mayOpenQuote = delimiter === undefined ? 0 : (openQuotesFlag(delimiter) ?? -1) | FrameFlag.alwaysRead;
  let end = 0;
  let decodedEnd = 0;
  try {
    for await (const stretches of readGroups(file, table, judge)) {
      const doubtful = stretches.findIndex(({ flags }) => flags & mayOpenQuote);
      if (doubtful >= 0) stretches.length = doubtful;
      for (const stretch of stretches) {
        stretch.wanted ||= decodedEnd < keptBytes;
        end += stretch.bytes;
        decodedEnd += stretch.decodedBytes;
      }
      yield stretches;
      if (doubtful >= 0) break;
    }
  } catch (error) {
    if (!(error instanceof ZjError && error.code === 'CORRUPT') && !(error instanceof RangesEnded)) throw error;
  }
  return end === file.size;
}

/** Also wants the frames with lines that may be context. The last few wait until it is known what follows them. */
async function* withContext(
  groups: AsyncGenerator<Stretch[], boolean>,
  { before, after }: ChoiceOptions,
): AsyncGenerator<Stretch[]> {
  const asContext = (frame: Stretch): Stretch => ({ ...frame, wanted: frame.decodedBytes > 0 });
  const waiting: Stretch[] = [];
  let waitingLines = 0;
  let owedLines = 0;
  for (;;) {
    const next = await groups.next();
    if (next.done) {
      if (next.value) yield waiting;
      return;
    }
    const decided: Stretch[] = [];
    for (const frame of next.value) {
      if (frame.wanted || owedLines > 0) {
        for (const each of [...waiting.splice(0), frame]) decided.push(asContext(each));
        waitingLines = 0;
        owedLines = frame.wanted ? after : owedLines - frame.lines;
        continue;
      }
      waiting.push(frame);
      waitingLines += frame.lines;
      while (waiting.length > 0 && waitingLines - waiting[0].lines >= before) {
        waitingLines -= waiting[0].lines;
        decided.push(waiting.shift() as Stretch);
      }
    }
    yield decided;
  }
}

async function* joined(groups: AsyncIterable<Stretch[]>): AsyncGenerator<Stretch> {
  let open: Stretch | undefined;
  for await (const stretches of groups)
    for (const stretch of stretches) {
      if (open?.wanted === stretch.wanted) {
        open.bytes += stretch.bytes;
        open.decodedBytes += stretch.decodedBytes;
        open.lines += stretch.lines;
        continue;
      }
      if (open) yield open;
      open = stretch;
    }
  if (open) yield open;
}
