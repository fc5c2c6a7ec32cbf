// What the pool's threads do for a run: batches of jobs, and tasks of each other's jobs.

import { SMALL_WINDOW_BYTES } from '../decode/decoder';
import type { EncodeSettings } from '../encode/settings';
import type { Warning } from '../errors';
import { type Handle, Scope } from '../kernels/memory';
import { type Destination, fileDestination } from '../pipeline/destination';
import type { Job, Plan } from '../pipeline/job';
import { Pipeline } from '../pipeline/pipeline';
import { type RunContext, runJob } from '../pipeline/run-job';
import { splitDestination } from '../pipeline/split-destination';
import type { Counters, Tally } from '../pipeline/tally';
import type { Task, TaskResult } from '../pipeline/task';
import { TASKS_PER_HELPER } from '../threads/helpers';
import type { HelpersOf, Work } from '../threads/thread';
import { serve } from '../threads/worker';
import { type Delivery, Outbox } from './outbox';

export interface RunProtocol {
  batch: { jobs: Job[]; encode?: EncodeSettings };
  /** `window` asks for the memory of a zstd window. */
  message: { delivery?: Delivery; window?: number; warning?: Warning & { job: number } };
  task: Task<Handle>;
  result: TaskResult<Handle>;
}

export interface WorkSettings {
  plan: Plan;
  threads: number;
  counters?: Counters;
}

/** On the main thread a message is only a call, so there is no gain in copying this much in order to send it later. */
const LOCAL_DIRECT_BYTES = 64 * 1024;

export function startWorkerThread(): void {
  serve((settings: WorkSettings) => new RunWork(settings, Infinity).prepare());
}

export class RunWork implements Work<RunProtocol> {
  private prepared?: Pipeline;

  constructor(
    private readonly settings: WorkSettings,
    private readonly directBytes = LOCAL_DIRECT_BYTES,
    private readonly signal?: AbortSignal,
  ) {}

  get pipeline(): Pipeline {
    this.prepared ??= new Pipeline(this.settings.plan);
    return this.prepared;
  }

  /** A quarter of the memory is for the chunks that are under way. */
  get taskBytes(): number {
    return this.settings.plan.decode.memory / 4 / (this.settings.threads * TASKS_PER_HELPER);
  }

  prepare(): this {
    void this.pipeline;
    return this;
  }

  async runBatch(
    { jobs, encode }: RunProtocol['batch'],
    helpers: HelpersOf<RunProtocol>,
    send: (message: RunProtocol['message']) => Promise<void>,
  ): Promise<void> {
    const { pipeline, signal, taskBytes } = this;
    const { sink, split } = pipeline.plan;
    const scope = new Scope();
    const outbox = new Outbox((delivery) => send({ delivery }), sink?.lineBuffered ? 0 : this.directBytes, scope);
    const fileSink = sink && { ...sink, encode };
    const run: RunContext = {
      helpers,
      taskBytes,
      signal,
      counters: this.settings.counters,
      reserve: async (window) => (window > SMALL_WINDOW_BYTES ? send({ window }) : undefined),
      onWarning: (warning, job) => void send({ warning: { ...warning, job: jobs.indexOf(job) } }),
      destination({ target }, jobScope, tally) {
        if (!fileSink) return undefined;
        if (!target) return mergedDestination(outbox, tally);
        return split
          ? splitDestination(target, split, fileSink, jobScope, tally, signal)
          : fileDestination(target, fileSink, jobScope, tally);
      },
    };
    try {
      for (const job of jobs) if (!signal?.aborted) await outbox.mark({ result: await runJob(pipeline, job, run) });
    } finally {
      await outbox.flush().finally(() => scope.release());
    }
  }

  runTask(task: Task<Handle>): TaskResult<Handle> {
    return this.pipeline.runner.runSent(task);
  }

  close(): void {
    this.prepared?.close();
  }
}

function mergedDestination(outbox: Outbox, { totals }: Tally): Destination {
  return {
    write({ bytes, header }) {
      if (header !== undefined) return outbox.mark({ header: { bytes: new Uint8Array(bytes), text: header } });
      totals.bytesWritten += bytes.length;
      return outbox.write(bytes);
    },
  };
}
