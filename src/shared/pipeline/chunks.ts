// Turns one input into chunks, with as many helpers as it can use and get.
//
// The job's own thread cuts the input into tasks: runs of whole frames where it can, and otherwise chunks that it
// decodes itself. A helper with room takes the next task, and the job's thread does it when none has. Chunks come
// out in order whoever made them, and all that depends on order is left to the stages that follow.

import { Decoder } from '../decode/decoder';
import type { Stretch } from '../index/choose';
import { append } from '../kernels/memory';
import type { Chunk } from '../lines/chunk';
import { Input } from '../source/input';
import { bufferSource } from '../source/source';
import { TASKS_PER_HELPER } from '../threads/helpers';
import { yieldTurn } from '../turns';
import type { JobContext } from './context';
import { Gaps } from './gaps';
import { Handover } from './handover';
import type { Sizes } from './job';
import type { Searched } from './searcher';
import { sendTask, type Task, type TaskResult, type TaskRunner } from './task';

/** A trip through the stages costs about 0.1 ms. Larger chunks gain little more, and keep signals waiting longer. */
export const CHUNK_BYTES = 2 * 2 ** 20;
/** A larger frame is decoded as a stream. */
const MAX_RUN_BYTES = 64 * 2 ** 20;
/** About what one thread decodes while another starts. */
const HELP_AFTER_BYTES = 48 * 2 ** 20;

const NOTHING = Buffer.alloc(0);

export interface ChunkSettings extends Partial<Sizes> {
  runner: TaskRunner;
  /** Set if the chunks are searched as they are decoded. */
  label?: string;
  /** What the input's index says of its frames. */
  stretches?: Iterable<Stretch>;
}

interface StartedTask extends Task {
  /** Where the frames lie in the input. */
  offset: number;
  result?: TaskResult;
  skipped?: Chunk['skipped'];
  /** Set while a helper has the task. */
  pending?: Promise<void>;
}

export async function* chunksInOrder(
  decoder: Decoder,
  { runner, label, stretches, chunkBytes = CHUNK_BYTES, helpAfterBytes = HELP_AFTER_BYTES }: ChunkSettings,
  context: JobContext,
): AsyncGenerator<Chunk<Searched>> {
  const { scope, helpers } = context;
  const { input } = decoder;
  const handover = new Handover(helpAfterBytes === 0);
  const gaps = stretches && new Gaps(stretches, input);
  const queue: StartedTask[] = [];
  let isCut = false;
  let failure: { error: unknown } | undefined;

  const passGap = (): StartedTask | undefined => {
    const skipped = decoder.isBetweenMembers ? gaps?.pass() : undefined;
    return skipped && { bytes: NOTHING, offset: 0, skipped };
  };
  const cut = async (): Promise<StartedTask | undefined> => {
    const gap = passGap();
    if (gap) return gap;
    const limit = helpers.count > 0 ? Math.min(MAX_RUN_BYTES, context.taskBytes) : chunkBytes;
    const run = await decoder.takeRun(chunkBytes, limit);
    if (run) return { bytes: scope.allocate(run.bound), frames: run.bytes, offset: run.offset };
    const bytes = scope.allocate(chunkBytes);
    const started = process.uptime();
    const length = await decoder.read(bytes);
    handover.spent('decode', started);
    if (length !== undefined) return { bytes: bytes.subarray(0, length), offset: 0 };
    scope.free(bytes);
    const last = passGap();
    if (!last) gaps?.checkEnd();
    return last;
  };
  /** Frames lie in the input's own buffer, which the next read overwrites. */
  const keepFrames = (task: StartedTask): void => {
    const { frames } = task;
    if (!frames) return;
    task.frames = scope.allocate(frames.length);
    append(frames, task.frames, 0);
  };
  const start = async (task: StartedTask): Promise<void> => {
    if (label !== undefined) task.search = { label, room: scope.allocate(runner.roomFor(task.bytes.length)) };
    const ahead = Math.min(input.source.file?.size ?? 0, input.stopAt) - input.offset;
    const isLarge = context.tally.totals.bytesDecoded + 4 * Math.max(0, ahead) >= helpAfterBytes;
    // Before a pipe is read again, every task must be done, so a helper would only be waited for.
    const isWorthSending = isLarge && !decoder.wouldWait && (task.frames || (task.search && handover.pays));
    // Hear which helpers have finished. If the input has more frames, ask for one even while this frame is streamed.
    if (isLarge && (isWorthSending || decoder.frames > 1)) await yieldTurn();
    const send = isWorthSending || (isLarge && decoder.frames > 1 && helpers.count === 0) ? helpers.find() : undefined;
    if (send) {
      keepFrames(task);
      task.pending = sendTask(task, send).then((result) => {
        task.result = result;
        task.pending = undefined;
      });
      task.pending.catch(() => {});
    } else {
      const started = process.uptime();
      task.result = runner.run(task);
      if (!task.frames) handover.spent('search', started);
      if (task.result) task.frames = undefined;
      else keepFrames(task);
    }
    queue.push(task);
  };

  try {
    while (!isCut || queue.length > 0) {
      // Finished chunks go first, and none is held back while a pipe is silent.
      const hasRoom = queue.filter(({ skipped }) => !skipped).length < helpers.count * TASKS_PER_HELPER + 2;
      if (!isCut && (queue.length === 0 || (hasRoom && queue[0].pending && !decoder.wouldWait))) {
        try {
          const task = await cut();
          if (task?.skipped) queue.push(task);
          else if (task) await start(task);
          else isCut = true;
        } catch (error) {
          failure = { error };
          isCut = true;
        }
        continue;
      }
      const task = queue.shift() as StartedTask;
      if (task.pending) await task.pending;
      if (task.skipped) yield task;
      else if (task.result) yield { bytes: task.bytes.subarray(0, task.result.length), work: task.result.searched };
      else yield* decodeDamaged(task, decoder, chunkBytes, context);
      for (const buffer of [task.bytes, task.frames, task.search?.room]) if (buffer) scope.free(buffer);
    }
    if (failure) throw failure.error;
  } finally {
    // No buffer may be released while a helper still writes to it.
    if (queue.length > 0) await Promise.allSettled(queue.map(({ pending }) => pending));
  }
}

/** Streams frames that failed as a run, which yields their good part and the very error that streaming would have met. */
async function* decodeDamaged(
  { frames, offset }: StartedTask,
  { settings }: Decoder,
  chunkBytes: number,
  context: JobContext,
): AsyncGenerator<Chunk> {
  const input = new Input(bufferSource(frames as Buffer), context.scope, () => {}, offset);
  const decoder = new Decoder(input, '', settings, context);
  const buffer = context.scope.allocate(chunkBytes);
  try {
    for (let length = await decoder.read(buffer); length !== undefined; length = await decoder.read(buffer))
      yield { bytes: buffer.subarray(0, length) };
  } finally {
    decoder.close();
  }
}
