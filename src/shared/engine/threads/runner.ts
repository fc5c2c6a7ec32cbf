// What each thread of the pool does, the calling thread too: it runs a batch of jobs, or tasks of another thread's job.
import type { MessagePort } from 'node:worker_threads';
import type { Warning } from '../../base';
import type { Input } from '../../input';
import { fromHandle, Scope, toHandle } from '../../simd';
import type { Destination, Job, JobContext, OpenTarget } from '../contracts';
import { createJob, runJob } from '../job';
import type { Plan } from '../plan';
import { type Delivery, Outbox } from '../schedule/outbox';
import { convertResult, convertTask, type Mapper } from '../stages/task';
import { Counters } from '../tally';
import { type Call, Channel } from './channel';
import { type BorrowerMethods, type HelperMethods, Helpers } from './helpers';
import { keepMapper, takeMapper } from './spare-mapper';

/** The plain data that every thread of a run is given. */
export type RunSettings = { plan: Plan; sharedCounters?: BigInt64Array<SharedArrayBuffer> };
/** An input with a `target` is written to an output of its own. The pieces of any other go to the pool's thread. */
export type BatchItem = { input: Input; target?: unknown };
/** A message holds output, a request for the memory of a zstd window, or a warning or note about an input. */
export type BatchMessage = { delivery?: Delivery; window?: number; warning?: AboutInput; note?: AboutInput };
type AboutInput = Warning & { index: number };

/** What a runner can ask of the pool, and what the pool can ask of a runner. */
export type PoolMethods = { askForHelper(): void; send(message: BatchMessage): Promise<void> };
export type RunnerMethods = Pick<Runner, 'ready' | 'runBatch' | 'addHelper' | 'help'>;

export class Runner {
  private mapper?: Mapper;
  /** The threads that help with this thread's batch. */
  private helpers?: Helpers;
  /** The thread whose batch this thread helps with. */
  private borrower?: Channel<BorrowerMethods>;

  /** A piece of output of `directBytes` or more is sent to the pool's thread at once, without being copied. */
  constructor(
    private readonly settings: RunSettings,
    private readonly callPool: Call<PoolMethods>,
    private readonly directBytes: number,
    private readonly openTarget?: OpenTarget<never>,
    private readonly signal?: AbortSignal,
  ) {}

  /** Returns the thread's mapper, which the first call makes by compiling the plan's query. */
  prepareMapper(): Mapper {
    this.mapper ??= takeMapper(this.settings.plan);
    return this.mapper;
  }

  /** Does nothing. The answer to this call tells the pool that a worker has started. */
  ready(): void {}

  async runBatch(batch: BatchItem[]): Promise<void> {
    const { callPool, signal } = this;
    const { plan, sharedCounters } = this.settings;
    const counters = sharedCounters && new Counters(sharedCounters);
    const scope = new Scope();
    const directBytes = plan.sink?.lineBuffered ? 0 : this.directBytes;
    const outbox = new Outbox((delivery) => callPool('send', { delivery }), directBytes, scope);
    try {
      const context = this.beginBatch();
      for (const [index, { input, target }] of batch.entries()) {
        if (signal?.aborted) break;
        const job = createJob(
          context,
          counters,
          (warning) => callPool('send', { warning: { ...warning, index } }),
          (note) => callPool('send', { note: { ...note, index } }),
        );
        const destination = target ? this.openTarget?.(target as never, job) : plan.sink && mergedOutput(outbox, job);
        await outbox.addEvent({ result: await runJob(input, job, destination) });
      }
    } finally {
      await outbox.flush().finally(() => {
        scope.release();
        this.endBatch();
      });
    }
  }

  /** Stops taking another thread's tasks, and returns what the jobs of this thread's new batch share. */
  beginBatch(): JobContext {
    const { callPool, settings, signal } = this;
    this.borrower?.call('setAvailable', false);
    this.helpers = new Helpers(() => callPool('askForHelper'));
    const reserve = (window: number): Promise<void> => callPool('send', { window });
    return { plan: settings.plan, mapper: this.prepareMapper(), helpers: this.helpers, signal, reserve };
  }

  endBatch(): void {
    this.helpers?.close();
    this.helpers = undefined;
  }

  /** Takes the port of a helper. If the batch that asked for the helper has ended, the helper is given back. */
  addHelper(port: MessagePort): void {
    if (this.helpers) this.helpers.add(port);
    else port.close();
  }

  /** Runs the tasks that come through the port, until the port is closed. */
  async help(port: MessagePort): Promise<void> {
    const runTask: HelperMethods['runTask'] = (task) =>
      convertResult(this.prepareMapper().run(convertTask(task, fromHandle)), toHandle);
    this.borrower = new Channel(port, { runTask });
    this.borrower.call('setAvailable', true);
    await new Promise((resolve) => port.on('close', resolve));
    this.borrower = undefined;
  }

  close(): void {
    if (this.mapper) keepMapper(this.mapper);
  }
}

/** The destination of a job that has no output of its own. */
function mergedOutput(outbox: Outbox, { result }: Job): Destination {
  return {
    write({ bytes, header: text, repeats }) {
      if (text !== undefined) return outbox.addEvent({ header: { bytes: new Uint8Array(bytes), text, repeats } });
      result.bytesWritten += bytes.length;
      return outbox.write(bytes);
    },
  };
}
