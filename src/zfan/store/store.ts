// The one owner of zfan's output files. A file is written under a temporary name on the thread that reads its input.
// The main thread then syncs it, and gives it its name or removes it.

import { limiter, toFailure } from '../../shared/base';
import type { JobResult, OpenTarget, Plan, Store } from '../../shared/engine';
import type { Input } from '../../shared/input';
import { encoderMemory, type SinkSettings, withCores } from '../../shared/output';
import type { Access } from './access';
import { syncFile } from './disk';
import { type FileTarget, fileWriter, type SplitSettings, type Staged } from './file-writer';
import { splitWriter } from './split-writer';
import { PARTIAL, type StoredOutput } from './stored-output';
import { Temporaries } from './temporaries';

export interface StoredInput extends Input {
  /** Set if the input has an output of its own. */
  stored?: StoredOutput;
  /** The output that an earlier release wrote under another name. It is removed once `stored` is published. */
  former?: StoredOutput;
  access: Access;
}

/** From this level on, one call into libzstd can hold a thread for longer than a signal may wait. */
const SLOW_LEVEL = 16;

export const openTarget: OpenTarget<FileTarget> = (target, job) =>
  (target.split ? splitWriter : fileWriter)(target, job);

export class FileStore implements Store<StoredInput, FileTarget> {
  readonly open = openTarget;
  readonly isSlow: boolean;
  readonly temporaries = new Temporaries();
  private readonly temporaryOf = new Map<StoredInput, string>();
  private readonly sinksByCores = new Map<number, SinkSettings>();
  private syncs?: ReturnType<typeof limiter>;

  constructor(
    private readonly sink: SinkSettings,
    private readonly plan: Plan,
    private readonly keepPartial: boolean,
    private readonly split?: SplitSettings,
  ) {
    this.isSlow = (sink.encode?.parameters.compressionLevel ?? 0) >= SLOW_LEVEL;
  }

  bytesFor(cores: number): number {
    const { cluster, encode } = this.sinkFor(cores);
    return (encode ? encoderMemory(encode) : 0) + (cluster?.batchBytes ?? 0) + (this.split?.sortBytes ?? 0);
  }

  begin(input: StoredInput, cores: number): FileTarget | undefined {
    const { keepPartial, split } = this;
    if (!input.stored) return undefined;
    const temporary = this.temporaries.pathFor(input.stored.anchor);
    this.temporaries.begin(temporary);
    this.temporaryOf.set(input, temporary);
    return { path: input.stored.path, temporary, access: input.access, keepPartial, sink: this.sinkFor(cores), split };
  }

  /** Resolves when what the job wrote is on the disk. A failure becomes the result's. */
  async sync(input: StoredInput, result: JobResult): Promise<void> {
    const { stored } = input;
    if (!stored || !result.staged) return;
    this.syncs ??= limiter(this.plan.resources.syncs);
    try {
      const files = stored.stagedFiles(this.temporaryOf.get(input) as string, result.staged as Staged);
      await this.syncs.map(files, (file) => syncFile(file, stored.path));
    } catch (error) {
      result.failure ??= toFailure(error);
      result.staged = undefined;
    }
  }

  /** Gives the path that now has the input's lines, or null, and whether an earlier output was removed for want of any. */
  publish(input: StoredInput, result: JobResult): { output: string | null; removed?: boolean } | undefined {
    const { stored, former } = input;
    if (!stored) return undefined;
    const { failure } = result;
    const staged = result.staged as Staged | undefined;
    const temporary = this.temporaryOf.get(input) ?? '';
    const existed = stored.files + (former?.files ?? 0) > 0;
    try {
      if (!staged && (failure || !(existed || stored.isUnfinished))) return { output: null };
      stored.publish(temporary, staged, failure !== undefined);
      if (!failure) former?.publish(temporary, undefined, false);
      former?.confirm?.();
      return staged ? { output: stored.path + (failure ? PARTIAL : '') } : { output: null, removed: existed };
    } catch (error) {
      result.failure ??= toFailure(error);
      return { output: null };
    } finally {
      this.temporaries.discard(temporary);
      this.temporaryOf.delete(input);
      result.staged = undefined;
    }
  }

  private sinkFor(cores: number): SinkSettings {
    const { sink, sinksByCores } = this;
    const { memory, threads } = this.plan.resources;
    if (!sinksByCores.has(cores))
      sinksByCores.set(cores, {
        ...sink,
        encode: sink.encode && withCores(sink.encode, cores, (memory * cores) / threads),
      });
    return sinksByCores.get(cores) as SinkSettings;
  }
}
