// CUT, on the job's own thread: divides an input into tasks. Where possible a task is a run of whole zstd frames that
// any thread can decode. Otherwise it is a chunk that is decoded here. Frames that the index rules out are skipped.

import { corrupt } from '../../base';
import { type Chunk, Decoder, type DecodeSettings, type SeekEntry, type Source } from '../../codec';
import type { Stretch } from '../../index';
import { NO_BYTES } from '../../simd';
import type { Job } from '../contracts';
import type { Tally } from '../tally';
import { TASKS_PER_HELPER } from '../threads/helpers';
import type { SearchedInput, Task } from './task';

/** Each chunk costs about 0.1 ms in the stages. Chunks of 4 MiB are only 2% faster, and make signals wait longer. */
export const CHUNK_BYTES = 2 * 2 ** 20;
/** A frame that decodes to more than this is never a task, and is decoded as a stream. */
const MAX_RUN_BYTES = 64 * 2 ** 20;

/** Describes one pass over a source. */
export interface Reading {
  source: Source;
  /** The file's name. It is an error if the extension promises a compressed format that the data does not have. */
  name: string;
  settings: DecodeSettings;
  /** Counts the bytes that are read and decoded. */
  tally: Tally;
  /** Set if each task is searched as soon as it is decoded. It is set during the pass, once the head has been read. */
  searching?: SearchedInput;
  /** The stretches of frames that the input's index wants read or has ruled out. */
  stretches?: AsyncIterable<Stretch>;
  /** The frame that the source has been moved to, if the pass does not start at the beginning. */
  start?: SeekEntry;
  chunkBytes?: number;
}

export interface CutTask extends Task {
  /** The offset of the task's frames in the input. */
  offset?: number;
  /** Set if the task has no bytes, and only stands for frames that the index ruled out. */
  skipped?: Chunk['skipped'];
}

export class Cutter {
  readonly decoder: Decoder;
  readonly chunkBytes: number;
  private readonly stretches?: AsyncIterator<Stretch>;
  /** The offset at which reading goes on. It is set until the next gap has been looked up in the index. */
  private resumesAt?: number;
  /** The next stretch that the index rules out. To the decoder, the input seems to end where this gap begins. */
  private gap?: Stretch;

  constructor(
    readonly reading: Reading,
    private readonly job: Job,
  ) {
    const { source, name, settings, tally, start, stretches } = reading;
    const onRead = (bytes: number): void => tally.add('bytesRead', bytes);
    this.decoder = new Decoder(source, name, settings, job, start?.compressed, onRead);
    this.chunkBytes = reading.chunkBytes ?? job.plan.tuning?.chunkBytes ?? CHUNK_BYTES;
    this.stretches = stretches?.[Symbol.asyncIterator]();
    this.resumesAt = stretches && 0;
  }

  /** Returns the next task, or undefined at the end. The next call overwrites the task's `frames`. */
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
    // If the decoder finds no more data while a gap is still ahead, the lines before the gap would be lost.
    if (!last && this.gap)
      throw corrupt(decoder.input.offset, 'the frames are not where the index has them', 'pass --ignore-index');
    return last;
  }

  /** If the decoder has reached the gap, returns a task that stands for the gap's frames. */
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
