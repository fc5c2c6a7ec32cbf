// Runs a list of jobs within a number of threads and a budget of memory.

import { SMALL_WINDOW_BYTES } from '../decode/context';
import { encoderMemory, withCores } from '../encode/settings';
import { ZjError } from '../errors';
import { MAX_HELPERS } from '../jobs/crew';
import { Runners } from '../jobs/runners';
import type { Job, JobResult, Plan } from '../pipeline/job';
import type { Counters } from '../pipeline/tally';
import type { Lane, Merge } from '../sink/merge';
import { Budget } from './budget';
import { firstWindow, sizeOf } from './footprint';
import type { Resources } from './resources';

export interface Run<Work extends Job> {
  plan: Plan;
  jobs: Work[];
  resources: Resources;
  /** With it, results arrive in the order of the jobs, each after its output. Without, as the jobs end. */
  merge?: Merge;
  counters?: Counters;
  signal?: AbortSignal;
  /** Called as a job starts. */
  onStart?(job: Work): void;
  onWarning(job: Work, message: string): void;
  onResult(job: Work, result: JobResult): void | Promise<void>;
}

/** A thread's heap and buffers, with a small window. */
const THREAD_BYTES = 32 * 2 ** 20;
/** Less work than this is over before a worker has started. Each file counts as FILE_BYTES more than its size. */
const SMALL_WORK_BYTES = 2 * 2 ** 20;
const FILE_BYTES = 8 * 1024;
/** From this level on, one call into libzstd can hold a thread for longer than a signal may wait. */
const SLOW_LEVEL = 16;

export async function runJobs<Work extends Job>(run: Run<Work>): Promise<void> {
  const { jobs, resources, merge, counters } = run;
  const threads = Math.max(1, Math.min(resources.threads, Math.floor(resources.memory / THREAD_BYTES)));
  const concurrency = concurrencyFor(jobs, threads);
  const coresPerJob = Math.floor(threads / concurrency);
  const fileEncoding = jobs.some(({ target }) => target) ? run.plan.sink?.encode : undefined;
  const encode = fileEncoding && withCores(fileEncoding, coresPerJob, resources.memory / concurrency);
  const plan = encode && run.plan.sink ? { ...run.plan, sink: { ...run.plan.sink, encode } } : run.plan;
  const helpers = Math.min(MAX_HELPERS, coresPerJob - 1);
  const runners = new Runners(plan, helpers, !encode || encode.parameters.compressionLevel < SLOW_LEVEL, counters);
  if (concurrency > 1) runners.warmUp(concurrency);
  const budget = new Budget(resources.memory - THREAD_BYTES);
  const cost = (window: number): number =>
    (1 + helpers) * THREAD_BYTES + Math.max(0, window - SMALL_WINDOW_BYTES) + (encode ? encoderMemory(encode) : 0);

  const stopper = new AbortController();
  const { signal } = stopper;
  const stop = (reason: unknown): void => {
    stopper.abort(reason);
    runners.stopWorkers();
  };
  const onAbort = (): void => stop(run.signal?.reason);
  run.signal?.throwIfAborted();
  run.signal?.addEventListener('abort', onAbort);

  const execute = async (job: Work, lane?: Lane): Promise<JobResult | undefined> => {
    const share = budget.join();
    try {
      await share.grow(cost(concurrency > 1 ? firstWindow(job.path, plan.decode.magicless) : 0));
      if (signal.aborted) return undefined;
      run.onStart?.(job);
      return await runners.run(job, {
        counters,
        signal,
        remote: false,
        write: async (bytes) => lane?.write(bytes),
        header: (header) => lane?.header(header),
        warn: (message) => run.onWarning(job, message),
        reserve: (window) => share.grow(cost(window)),
      });
    } finally {
      share.release();
    }
  };

  const reports: Promise<void>[] = [];
  const complete = async (job: Work): Promise<void> => {
    const lane = merge?.open();
    const result = await execute(job, lane).catch(stop);
    const report = async (): Promise<void> => {
      // Every other job would fail in the same way.
      if (result?.failure?.code === 'NATIVE_MODULE') throw new ZjError(result.failure.code, result.failure.message);
      if (result && !signal.aborted) await run.onResult(job, result);
    };
    // A lane's report waits for the lanes before it, and the next job must not.
    if (lane) reports.push(lane.finish(report).catch(stop));
    else await report().catch(stop);
  };

  if (concurrency === 1) for (const job of jobs) await complete(job);
  else {
    const { default: pLimit } = await import('p-limit');
    await pLimit(concurrency).map(jobs, complete);
  }
  await Promise.all(reports);
  run.signal?.removeEventListener('abort', onAbort);
  await runners.close();
  signal.throwIfAborted();
}

/** Pipes are read one at a time, since their writers may depend on that order. */
function concurrencyFor(jobs: Job[], threads: number): number {
  if (jobs.length < 2 || threads === 1) return 1;
  const work = jobs.reduce((bytes, { path }) => bytes + (sizeOf(path) ?? NaN) + FILE_BYTES, 0);
  return work > SMALL_WORK_BYTES ? Math.min(threads, jobs.length) : 1;
}
