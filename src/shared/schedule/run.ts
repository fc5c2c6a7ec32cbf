// Runs a list of jobs on one pool of threads, within a budget of memory.

import { SMALL_WINDOW_BYTES } from '../decode/decoder';
import { encoderMemory, withCores } from '../encode/settings';
import { toFailure, ZjError } from '../errors';
import { fromHandle } from '../kernels/memory';
import { limiter } from '../limiter';
import { emptyResult, type Job, type JobResult, type Plan } from '../pipeline/job';
import type { Counters } from '../pipeline/tally';
import type { MergedOutput } from '../sink/merge';
import { Pool } from '../threads/pool';
import { type Batch, makeBatches } from './batches';
import { Budget } from './budget';
import { firstWindow, hasIndex, sizeOf } from './footprint';
import { Lanes } from './order';
import type { Delivery, Mark } from './outbox';
import type { Resources } from './resources';
import { RunWarnings } from './warnings';
import { type RunProtocol, RunWork } from './work';

export interface Run<Work extends Job> {
  plan: Plan;
  jobs: Work[];
  resources: Resources;
  /** If it is ordered, results arrive in the order of the jobs, each after its output. Otherwise, as the jobs end. */
  merge?: MergedOutput;
  counters?: Counters;
  signal?: AbortSignal;
  /** Called before a job starts. */
  onStart?(job: Work): void;
  /** In a run of one job, hears of each warning at once. In any other, of each problem once, and later. */
  warn(text: string, subject: string): void;
  /** Has a function called if the process ends in the middle of the run. */
  beforeEnd?(action: () => void): void;
  onResult(job: Work, result: JobResult): void | Promise<void>;
}

/** A thread's heap and buffers, with a small window. */
const THREAD_BYTES = 32 * 2 ** 20;
/** From this level on, one call into libzstd can hold a thread for longer than a signal may wait. */
const SLOW_LEVEL = 16;
/** A search by index is often over within this time, and a worker that starts would only slow it. */
const INDEX_DELAY_MS = 150;
/** No batch starts while more results than this wait for their turn or for the disk. */
const MAX_WAITING_RESULTS = 4096;
const OTHER_HEADER = "its header differs from the first input's, which is the only one written";

export async function runJobs<Work extends Job>(run: Run<Work>): Promise<void> {
  const { plan, jobs, resources, merge, counters } = run;
  run.signal?.throwIfAborted();
  for (const job of jobs) job.size ??= sizeOf(job.path);
  const threads = Math.max(1, Math.min(resources.threads, Math.floor(resources.memory / THREAD_BYTES)));
  const { batches, concurrency } = makeBatches(jobs, threads, plan.select?.command !== undefined);
  const fileEncoding = jobs.some(({ target }) => target) ? plan.sink?.encode : undefined;

  const stopper = new AbortController();
  const { signal } = stopper;
  const settings = { plan, threads, counters };
  const local = new RunWork(settings, undefined, signal);
  const usesMain = !fileEncoding || fileEncoding.parameters.compressionLevel < SLOW_LEVEL;
  const pool = new Pool<RunProtocol>(threads, settings, usesMain ? local : undefined);
  if (concurrency > 1 && usesMain && plan.select && !plan.select.ignoreIndex && hasIndex(jobs[0].path))
    pool.delayWorkers(INDEX_DELAY_MS);
  else pool.warmUp(concurrency);
  const stop = (reason: unknown): void => {
    stopper.abort(reason);
    pool.stop();
  };
  const onAbort = (): void => stop(run.signal?.reason);
  run.signal?.addEventListener('abort', onAbort);

  const budget = new Budget(resources.memory - THREAD_BYTES);
  const warnings = new RunWarnings(run.warn);
  run.beforeEnd?.(() => warnings.tell());
  const lanes = merge?.isOrdered ? new Lanes() : undefined;
  /** For each batch that has ended and is not yet reported, the number of its jobs. */
  const waiting = new Map<Promise<unknown>, number>();

  const report = async (job: Work, result: JobResult): Promise<void> => {
    // Every other job would fail in the same way.
    if (result.failure?.code === 'NATIVE_MODULE') throw new ZjError(result.failure.code, result.failure.message);
    warnings.refute(result.refuted);
    if (!signal.aborted) await run.onResult(job, result);
  };

  const runBatch = async ({ jobs, first, share }: Batch<Work>): Promise<void> => {
    const lane = lanes?.open();
    const memory = budget.join();
    // Compression has threads of its own, which are fixed when an output begins.
    const cores = Math.max(1, Math.round(threads * share));
    const encode = fileEncoding && withCores(fileEncoding, cores, (resources.memory * cores) / threads);
    const cost = (window: number): number =>
      THREAD_BYTES +
      Math.max(0, window - SMALL_WINDOW_BYTES) +
      (encode ? encoderMemory(encode) : 0) +
      (plan.split?.sortBytes ?? 0);
    const reports: Promise<void>[] = [];
    let ended = 0;
    let reported = 0;

    const use = async (bytes: Buffer, marks: Mark[]): Promise<void> => {
      let used = 0;
      for (const { at, header, result } of marks) {
        const job = jobs[reported];
        if (at > used) await merge?.write(bytes.subarray(used, at));
        used = at;
        if (header && (await merge?.header?.(Buffer.from(header.bytes), header.text)) === false)
          warnings.add({ topic: OTHER_HEADER, text: OTHER_HEADER }, job.label, first + reported);
        if (!result) continue;
        reported++;
        merge?.endInput?.();
        if (lane) await report(job, result);
        else reports.push(report(job, result).catch(stop));
      }
      if (bytes.length > used) await merge?.write(bytes.subarray(used));
    };
    const receive = ({ bytes, marks }: Delivery, onWait: (wait: Promise<void>) => void): Promise<void> => {
      ended += marks.filter(({ result }) => result).length;
      const useOrStop = (own: Buffer): Promise<void> => use(own, marks).catch(stop);
      return lane ? lane.send(fromHandle(bytes), useOrStop, onWait) : useOrStop(fromHandle(bytes));
    };

    try {
      while ([...waiting.values()].reduce((sum, count) => sum + count, 0) > MAX_WAITING_RESULTS)
        await Promise.race(waiting.keys());
      await memory.grow(cost(concurrency > 1 ? firstWindow(jobs[0].path, plan.decode.magicless) : 0));
      if (signal.aborted) return;
      for (const job of jobs) run.onStart?.(job);
      await pool.run(
        { jobs: jobs.map(({ path, label, size, target }) => ({ path, label, size, target })), encode },
        {
          affordHelper: () => budget.borrow(THREAD_BYTES),
          onMessage({ delivery, window, warning }, pauseFor) {
            if (warning) warnings.add(warning, jobs[warning.job].label, first + warning.job);
            if (run.jobs.length === 1) warnings.tell();
            return delivery ? receive(delivery, pauseFor) : window ? memory.grow(cost(window)) : undefined;
          },
        },
      );
    } catch (error) {
      const marks = jobs.slice(ended).map(() => ({ at: 0, result: emptyResult(toFailure(error)) }));
      await receive({ bytes: new Uint8Array(0), marks }, () => {});
    } finally {
      memory.release();
      // The reports may wait for earlier batches, and the next batch must not.
      const done: Promise<unknown> = (lane?.close() ?? Promise.all(reports)).finally(() => waiting.delete(done));
      waiting.set(done, jobs.length);
    }
  };

  if (concurrency === 1) for (const batch of batches) await runBatch(batch);
  else await (await limiter(concurrency)).map(batches, runBatch);
  await Promise.all(waiting.keys());
  run.signal?.removeEventListener('abort', onAbort);
  warnings.tell(!signal.aborted);
  await pool.close();
  local.close();
  signal.throwIfAborted();
}
