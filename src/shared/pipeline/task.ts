// A task is the work on one chunk that needs no other chunk, and so can be done on any thread: decoding whole
// frames, and selecting and rendering the lines that lie wholly inside the chunk.
import type { DecodeSettings } from '../decode/settings';
import { fromHandle, type Handle, toHandle } from '../kernels/memory';
import { interior } from '../lines/chunk';
import { type Decompressor, openDecompressor } from '../zstd/engine';
import type { Searched, Searcher } from './searcher';

export interface Task<Bytes = Buffer> {
  /** The decoded chunk or, with `frames`, room for it. */
  bytes: Bytes;
  frames?: Bytes;
  /** Set if the chunk is to be searched: the input's name in the output, and room for what is rendered. */
  search?: { label: string; room: Bytes };
}

/** Undefined if the frames do not decode. */
export type TaskResult<Bytes = Buffer> = { length: number; searched?: Searched<Bytes> } | undefined;

export class TaskRunner {
  private decompressor?: Decompressor;

  constructor(
    private readonly settings: DecodeSettings,
    private readonly searcher?: Searcher,
  ) {}

  run({ bytes, frames, search }: Task): TaskResult {
    let { length } = bytes;
    try {
      if (frames) {
        this.decompressor ??= openDecompressor(this.settings.dictionary);
        length = this.decompressor.decodeFrames(frames, bytes, this.settings.skipsChecksums);
      }
    } catch {
      this.close(false);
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

  close(isSound = true): void {
    this.decompressor?.close(isSound);
    this.decompressor = undefined;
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
