// A task is the work on one chunk that needs no other chunk, and so can be done on any thread: decoding whole
// frames, and selecting and rendering the lines that lie wholly inside the chunk.
import { type Decompressor, interior, openDecompressor, type RandomAccess } from '../../codec';
import { frameChooser, type Stretch } from '../../index';
import { framesForQuery } from '../../query';
import { fromHandle, type Handle, Scope, toHandle } from '../../simd';
import type { Plan } from '../plan';
import { type Searched, Searcher } from './searcher';

export interface Task<Bytes = Buffer> {
  /** The decoded chunk or, with `frames`, room for it. */
  bytes: Bytes;
  frames?: Bytes;
  /** Set if the chunk is to be searched: the input's name in the output, and room for what is rendered. */
  search?: { label: string; room: Bytes };
}

/** Undefined if the frames do not decode. */
export type TaskResult<Bytes = Buffer> = { length: number; searched?: Searched<Bytes> } | undefined;

/** Runs tasks. Each thread has one for all the inputs of a run, so it holds all that a thread prepares for the plan. */
export class Mapper {
  readonly searcher?: Searcher;
  /** Whether this thread has read an input again for the sake of warnings. */
  hasSampled = false;
  /** Whether it has taken a census of an input. */
  hasExplained = false;
  private readonly scope = new Scope();
  private decompressor?: Decompressor;
  private chooser?: { choose: ReturnType<typeof frameChooser> };

  constructor(private readonly plan: Plan) {
    this.searcher = plan.select && new Searcher(plan.select, this.scope, plan.tuning?.prefilter);
  }

  /** An index speaks of the bytes as they are stored, so it is of no use once they are converted. */
  chooseFrames(file: RandomAccess): Iterable<Stretch> | undefined {
    const { select, decode } = this.plan;
    if (!select || select.ignoreIndex || select.encoding || decode.magicless) return undefined;
    const { query, style, maxLineBytes } = select;
    const { before = 0, after = 0 } = (style.type === 'grep' && style.context) || {};
    this.chooser ??= {
      choose: frameChooser(framesForQuery(query), { before, after, keepFirst: query.header, maxLineBytes }),
    };
    return this.chooser.choose?.(file);
  }

  run({ bytes, frames, search }: Task): TaskResult {
    let { length } = bytes;
    try {
      if (frames) {
        this.decompressor ??= openDecompressor(this.plan.decode.dictionary);
        length = this.decompressor.decodeFrames(frames, bytes, this.plan.decode.skipsChecksums);
      }
    } catch {
      this.decompressor?.close(false);
      this.decompressor = undefined;
      return undefined;
    }
    const block = search && interior(bytes.subarray(0, length));
    return { length, searched: search && block?.length ? this.searcher?.search(block, search) : undefined };
  }

  /** Room for what is rendered from a chunk. Pages that are never written cost nothing, and more room is found if need be. */
  roomFor(chunkBytes: number): number {
    return chunkBytes * (this.searcher?.growth ?? 0);
  }

  /** Runs a task from another thread. */
  runSent(task: Task<Handle>): TaskResult<Handle> {
    return convertResult(this.run(convertTask(task, fromHandle)), toHandle);
  }

  close(): void {
    this.decompressor?.close(true);
    this.scope.release();
  }
}

export async function sendTask(
  task: Task,
  send: (task: Task<Handle>) => Promise<TaskResult<Handle>>,
): Promise<TaskResult> {
  return convertResult(await send(convertTask(task, toHandle)), fromHandle);
}

function convertTask<From, To>({ bytes, frames, search }: Task<From>, convert: (bytes: From) => To): Task<To> {
  return {
    bytes: convert(bytes),
    frames: frames && convert(frames),
    search: search && { label: search.label, room: convert(search.room) },
  } as Task<To>;
}

function convertResult<From, To>(result: TaskResult<From>, convert: (bytes: From) => To): TaskResult<To> {
  const searched = result?.searched;
  return result && { length: result.length, searched: searched && { ...searched, output: convert(searched.output) } };
}
