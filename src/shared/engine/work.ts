// What the pool's threads do for a run: batches of jobs, and tasks of each other's jobs.

import type { Warning } from '../base';
import { SMALL_WINDOW_BYTES } from '../codec';
import type { Input } from '../input';
import { type Handle, Scope } from '../simd';
import type { Destination, OpenTarget } from './contracts';
import { runJob } from './job';
import type { Plan } from './plan';
import { type Delivery, Outbox } from './schedule/outbox';
import { Mapper, type Task, type TaskResult } from './stages/task';
import type { Counters, Tally } from './tally';
import type { HelpersOf, Work } from './threads/thread';
import { serve } from './threads/worker';

export interface RunProtocol {
  batch: { input: Input; target?: unknown }[];
  /** `window` asks for the memory of a zstd window. */
  message: { delivery?: Delivery; window?: number; warning?: Warning & { index: number } };
  task: Task<Handle>;
  result: TaskResult<Handle>;
}

export interface WorkSettings {
  plan: Plan;
  counters?: Counters;
}

/** On the main thread a message is only a call, so there is no gain in copying this much in order to send it later. */
const LOCAL_DIRECT_BYTES = 64 * 1024;

/** The entry point of a worker thread. */
export function serveRuns(open: OpenTarget<never>): void {
  serve((settings: WorkSettings) => {
    const work = new RunWork(settings, open, Infinity);
    // The mapper is made now, while the main thread prepares its own.
    void work.mapper;
    return work;
  });
}

export class RunWork implements Work<RunProtocol> {
  private prepared?: Mapper;

  constructor(
    private readonly settings: WorkSettings,
    private readonly open?: OpenTarget<never>,
    private readonly directBytes = LOCAL_DIRECT_BYTES,
    private readonly signal?: AbortSignal,
  ) {}

  get mapper(): Mapper {
    this.prepared ??= new Mapper(this.settings.plan);
    return this.prepared;
  }

  async runBatch(
    batch: RunProtocol['batch'],
    helpers: HelpersOf<RunProtocol>,
    send: (message: RunProtocol['message']) => Promise<void>,
  ): Promise<void> {
    const { mapper, signal } = this;
    const { plan, counters } = this.settings;
    const scope = new Scope();
    const outbox = new Outbox((delivery) => send({ delivery }), plan.sink?.lineBuffered ? 0 : this.directBytes, scope);
    const reserve = async (window: number): Promise<void> =>
      window > SMALL_WINDOW_BYTES ? send({ window }) : undefined;
    try {
      for (const [index, { input, target }] of batch.entries()) {
        if (signal?.aborted) break;
        const result = await runJob(input, {
          plan,
          mapper,
          helpers,
          reserve,
          signal,
          counters,
          onWarning: (warning) => void send({ warning: { ...warning, index } }),
          destination: (job) =>
            target ? this.open?.(target as never, job) : plan.sink && mergedDestination(outbox, job.tally),
        });
        await outbox.addEvent({ result });
      }
    } finally {
      await outbox.flush().finally(() => scope.release());
    }
  }

  runTask(task: Task<Handle>): TaskResult<Handle> {
    return this.mapper.runSent(task);
  }

  close(): void {
    this.prepared?.close();
  }
}

function mergedDestination(outbox: Outbox, { totals }: Tally): Destination {
  return {
    write({ bytes, header, repeats }) {
      if (header !== undefined)
        return outbox.addEvent({ header: { bytes: new Uint8Array(bytes), text: header, repeats } });
      totals.bytesWritten += bytes.length;
      return outbox.write(bytes);
    },
  };
}
