// MAP, on any thread: decodes and searches an input's tasks, with as many helpers as the job can use and get. A helper
// with room takes the next task. If no helper has room, the job's own thread runs the task. Chunks come out in the
// input's order, whichever thread made them, and all work that depends on order is left to the later stages.

import { yieldTurn } from '../../base';
import { type Chunk, Decoder, type Source } from '../../codec';
import { append, isCrowded } from '../../simd';
import type { Job } from '../contracts';
import { TASKS_PER_HELPER } from '../threads/helpers';
import type { CutTask, Cutter } from './cut';
import type { SearchResult } from './searcher';
import type { TaskResult } from './task';

/** One thread decodes about this much while a worker starts, so a smaller input asks for no helper. */
const HELP_AFTER_BYTES = 48 * 2 ** 20;
/** A chunk that another core searches must leave this core's cache, which slows decoding by about this fraction. */
const HANDOVER_COST = 0.25;
/** The first chunks are not timed, since their times include compiling and choosing a prefilter. */
const IGNORED_CHUNKS = 4;
const TIMED_CHUNKS = 12;
/** A job may always have this much under way. Only large frames come to more. */
const ASSURED_BYTES = 64 * 2 ** 20;

export type Chunks = AsyncGenerator<Chunk<SearchResult>, void>;

interface StartedTask extends CutTask {
  result?: TaskResult;
  /** Set while a helper has the task. */
  pending?: Promise<void>;
}

export async function* mapInOrder(cutter: Cutter, job: Job): AsyncGenerator<Chunk<SearchResult>> {
  const { scope, helpers, mapper } = job;
  const { helpAfterBytes = HELP_AFTER_BYTES } = job.plan.tuning ?? {};
  const { decoder, reading } = cutter;
  const { input } = decoder;
  const { tally } = reading;
  const handover = new Handover(helpAfterBytes === 0);
  const queue: StartedTask[] = [];
  let isAllCut = false;
  let failure: { error: unknown } | undefined;

  /** Copies a task's frames out of the input's own buffer. */
  const copyFrames = (task: StartedTask): void => {
    const { frames } = task;
    if (!frames) return;
    task.frames = scope.allocate(frames.length);
    append(frames, task.frames, 0);
  };
  const startTask = async (task: StartedTask): Promise<void> => {
    const { searching } = reading;
    if (searching)
      task.search = { label: searching.label, layout: searching.layout, room: mapper.roomFor(task.bytes, scope) };
    const unreadBytes = Math.min(input.source.file?.size ?? 0, input.stopAt) - input.offset;
    const isLarge = tally.totals.bytesDecoded + 4 * Math.max(0, unreadBytes) >= helpAfterBytes;
    // The job finishes all its tasks before it waits for a silent pipe, so sending a task away then gains nothing.
    const isWorthSending = isLarge && !decoder.wouldWait && (task.frames || (task.search && handover.pays));
    // Let the helpers' answers arrive. An input with several frames asks for a helper even while one frame is streamed.
    if (isLarge && (isWorthSending || decoder.frames > 1)) await yieldTurn();
    const send = isWorthSending || (isLarge && decoder.frames > 1 && helpers.count === 0) ? helpers.find() : undefined;
    if (send) {
      copyFrames(task);
      job.tally.add('helpedTasks', 1);
      task.pending = send(task).then((result) => {
        task.result = result;
        task.pending = undefined;
      });
      task.pending.catch(() => {});
    } else {
      const started = process.uptime();
      task.result = mapper.run(task);
      if (!task.frames) handover.spent('search', started);
      if (task.result) task.frames = undefined;
      else copyFrames(task);
    }
    queue.push(task);
  };

  try {
    while (!isAllCut || queue.length > 0) {
      // Cut ahead only while the oldest task is still with a helper, and never if cutting means waiting for a pipe.
      const hasRoom = queue.filter(({ skipped }) => !skipped).length < helpers.count * TASKS_PER_HELPER + 2;
      if (!isAllCut && (queue.length === 0 || (hasRoom && queue[0].pending && !decoder.wouldWait && fitsMore(queue)))) {
        try {
          const started = process.uptime();
          const task = await cutter.next();
          if (task && !task.frames && !task.skipped) handover.spent('decode', started);
          if (task?.skipped) queue.push(task);
          else if (task) await startTask(task);
          else isAllCut = true;
        } catch (error) {
          failure = { error };
          isAllCut = true;
        }
        continue;
      }
      const task = queue.shift() as StartedTask;
      if (task.pending) await task.pending;
      if (task.skipped) yield task;
      else if (task.result) yield { bytes: task.bytes.subarray(0, task.result.length), work: task.result.searched };
      else yield* decodeDamaged(task, cutter, job);
      for (const buffer of [task.bytes, task.frames, task.search?.room]) if (buffer) scope.free(buffer);
    }
    if (failure) throw failure.error;
  } finally {
    // No buffer may be released while a helper still writes to it.
    if (queue.length > 0) await Promise.allSettled(queue.map(({ pending }) => pending));
  }
}

/** Whether another task would leave room in the kernels' memory for the other threads that use it. */
function fitsMore(queue: StartedTask[]): boolean {
  return queue.reduce((sum, { bytes }) => sum + bytes.length, 0) < ASSURED_BYTES || !isCrowded();
}

/** Times the chunks that one thread both decodes and searches, to learn whether helpers should do the searching. */
export class Handover {
  private readonly seconds = { decode: 0, search: 0 };
  private chunks = 0;

  /** `pays` says whether to hand the searching over to helpers. Once it is true, it stays true. */
  constructor(public pays: boolean) {}

  /** Adds the time since `started`, which is a reading of process.uptime(), to a stage's total. */
  spent(stage: 'decode' | 'search', started: number): void {
    if (stage === 'decode') this.chunks++;
    if (this.chunks > IGNORED_CHUNKS) this.seconds[stage] += process.uptime() - started;
    if (this.chunks > IGNORED_CHUNKS + TIMED_CHUNKS)
      this.pays ||= this.seconds.search > HANDOVER_COST * this.seconds.decode;
  }
}

/** Decodes a failed task's frames again as a stream, which yields their good part and then throws the exact error. */
async function* decodeDamaged(
  { frames, offset, dictionary }: StartedTask,
  { reading, chunkBytes }: Cutter,
  job: Job,
): AsyncGenerator<Chunk> {
  const settings = dictionary ? { ...reading.settings, dictionary } : reading.settings;
  const decoder = new Decoder(bufferSource(frames as Buffer), '', settings, job, offset);
  const buffer = job.scope.allocate(chunkBytes);
  try {
    for (let length = await decoder.read(buffer); length !== undefined; length = await decoder.read(buffer))
      yield { bytes: buffer.subarray(0, length) };
  } finally {
    decoder.close();
  }
}

function bufferSource(bytes: Buffer): Source {
  let position = 0;
  return {
    live: false,
    read(into) {
      const count = bytes.copy(into, 0, position);
      position += count;
      return count;
    },
    close() {},
  };
}
