// CUT, on the job's own thread: divides an input into tasks. A task is a run of whole zstd frames where there are any,
// and otherwise a chunk that has to be decoded here. Frames that the index rules out are passed over.

import { corrupt, NO_BYTES } from '../../base';
import { type Chunk, Decoder, type DecodeSettings, LookAhead, type SeekEntry, type Source } from '../../codec';
import type { Stretch } from '../../index';
import type { Job } from '../contracts';
import type { Tally } from '../tally';
import { TASKS_PER_HELPER } from '../threads/helpers';
import type { SearchedInput, Task } from './task';

/** A trip through the stages costs about 0.1 ms. Chunks of 4 MiB gain only 2% more, and keep signals waiting longer. */
export const CHUNK_BYTES = 2 * 2 ** 20;
/** A larger frame is decoded as a stream. */
const MAX_RUN_BYTES = 64 * 2 ** 20;

/** One pass over a source. */
export interface Reading {
  source: Source;
  /** Its extension must not promise another format. */
  name: string;
  settings: DecodeSettings;
  /** Counts the bytes that are read and decoded. */
  tally: Tally;
  /** Set if each task is searched as soon as it is decoded. */
  searching?: SearchedInput;
  /** What the input's index says of its frames. */
  stretches?: AsyncIterable<Stretch>;
  /** Where the source has been moved to, if not to its beginning. */
  start?: SeekEntry;
  chunkBytes?: number;
}

export interface CutTask extends Task {
  /** Where its frames lie in the input. */
  offset?: number;
  /** Set, with no bytes, for frames that are passed over. */
  skipped?: Chunk['skipped'];
}

export class Cutter {
  readonly decoder: Decoder;
  readonly chunkBytes: number;
  private readonly stretches?: AsyncIterator<Stretch>;
  /** Set when the input is to go on from here, which takes finding the next gap first. */
  private resumesAt?: number;
  /** The next stretch that is not wanted. The input seems to end there until it is passed. */
  private gap?: Stretch;

  constructor(
    readonly reading: Reading,
    private readonly job: Job,
  ) {
    const { source, name, settings, tally, start, stretches } = reading;
    const input = new LookAhead(source, job.scope, (bytes) => tally.add('bytesRead', bytes), start?.compressed);
    this.decoder = new Decoder(input, name, settings, job);
    this.chunkBytes = reading.chunkBytes ?? job.plan.tuning?.chunkBytes ?? CHUNK_BYTES;
    this.stretches = stretches?.[Symbol.asyncIterator]();
    this.resumesAt = stretches && 0;
  }

  /** Undefined at the end. A task's `frames` lie in the input's own buffer, which the next call overwrites. */
  async next(): Promise<CutTask | undefined> {
    const { decoder, chunkBytes } = this;
    const { scope, helpers, plan } = this.job;
    if (this.resumesAt !== undefined) await this.resume(this.resumesAt);
    const gap = this.passGap();
    if (gap) return gap;
    // A quarter of the memory is for the tasks that are under way.
    const taskBytes = plan.resources.memory / 4 / (plan.resources.threads * TASKS_PER_HELPER);
    const run = await decoder.takeRun(chunkBytes, helpers.count > 0 ? Math.min(MAX_RUN_BYTES, taskBytes) : chunkBytes);
    if (run)
      return {
        bytes: scope.allocate(run.bound),
        frames: run.bytes,
        dictionary: decoder.ownDictionary,
        offset: run.offset,
      };
    const bytes = scope.allocate(chunkBytes);
    const length = await decoder.read(bytes);
    if (length !== undefined) return { bytes: bytes.subarray(0, length) };
    scope.free(bytes);
    const last = this.passGap();
    // If a gap is still ahead when the decoder finds no more, so are lines that it has not read.
    if (!last && this.gap)
      throw corrupt(decoder.input.offset, 'the frames are not where the index has them', 'pass --ignore-index');
    return last;
  }

  private passGap(): CutTask | undefined {
    const { gap, decoder } = this;
    if (!decoder.isBetweenMembers || gap?.offset !== decoder.input.offset) return undefined;
    this.resumesAt = gap.offset + gap.bytes;
    return { bytes: NO_BYTES, skipped: { bytes: gap.decodedBytes, lines: gap.lines } };
  }

  private async resume(offset: number): Promise<void> {
    do this.gap = (await this.stretches?.next())?.value;
    while (this.gap?.wanted);
    this.decoder.input.jumpTo(offset, this.gap?.offset ?? Infinity);
    this.resumesAt = undefined;
  }
}
