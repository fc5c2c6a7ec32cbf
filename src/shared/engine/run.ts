// Runs a plan over a list of inputs, on one pool of threads, within a budget of memory.

import { limiter, toFailure, ZjError } from '../base';
import { SMALL_WINDOW_BYTES } from '../codec';
import type { Input } from '../input';
import { fromHandle } from '../simd';
import { emptyResult, type Host, type JobResult, type Output } from './contracts';
import type { Plan } from './plan';
import { type Batch, makeBatches } from './schedule/batches';
import { Budget } from './schedule/budget';
import { firstWindow, isIndexedFile } from './schedule/footprint';
import { Queues } from './schedule/order';
import type { Delivery, JobEvent } from './schedule/outbox';
import { RunWarnings } from './schedule/warnings';
import { Pool } from './threads/pool';

/** A thread's heap and buffers, with a small window. */
const THREAD_BYTES = 32 * 2 ** 20;
/**
 * A search of indexed files is often over within this time, and starting a worker would only slow it. So its batches
 * run one at a time on the calling thread until the time is up or a job asks for a helper.
 */
const INDEX_DELAY_MS = 150;
/** No batch starts while more results than this wait for their turn or for the disk. */
const MAX_WAITING_RESULTS = 4096;
const OTHER_HEADER = "its header differs from the first input's, which is the only one written";
const NEW_HEADER =
  'its header differs from the one before, so the output has several tables; choose columns with --fields';

export async function run<Item extends Input, Target>(
  plan: Plan,
  inputs: Item[],
  output: Output<Item, Target>,
  host: Host,
): Promise<void> {
  const { resources, select } = plan;
  const { store } = output;
  host.signal?.throwIfAborted();
  const threads = Math.max(1, Math.min(resources.threads, Math.floor(resources.memory / THREAD_BYTES)));
  const { batches, concurrency } = makeBatches(inputs, threads, select?.command !== undefined);

  const stopper = new AbortController();
  const { signal } = stopper;
  const local = store?.isSlow ? undefined : { signal, openTarget: store?.open };
  const pool = new Pool(threads, { plan, counters: host.counters }, local);
  const startsAlone = concurrency > 1 && local && select && !select.ignoreIndex && (await isIndexedFile(inputs[0]));
  if (!startsAlone) pool.warmUp(concurrency);
  let limit: Awaited<ReturnType<typeof limiter>> | undefined;
  const useAllThreads = (): void => {
    if (limit) limit.concurrency = concurrency;
  };
  const stop = (reason: unknown): void => {
    stopper.abort(reason);
    pool.stop();
  };
  const onAbort = (): void => stop(host.signal?.reason);
  host.signal?.addEventListener('abort', onAbort);

  const budget = new Budget(resources.memory - THREAD_BYTES);
  const warnings = new RunWarnings(host.warn);
  host.beforeEnd?.(() => warnings.tell());
  const queues = output.isOrdered ? new Queues() : undefined;
  /** For each batch that has ended and is not yet committed, the number of its jobs. */
  const waiting = new Map<Promise<unknown>, number>();

  let lastHeader: string | undefined;

  const commit = async (input: Item, result: JobResult): Promise<void> => {
    // Every other input would fail for the same reason, so this ends the run.
    if (result.failure?.code === 'NATIVE_MODULE') throw new ZjError(result.failure.code, result.failure.message);
    warnings.refute(result.refuted);
    if (!signal.aborted) await output.commit(input, result);
  };

  const runBatch = async ({ inputs: own, first, share }: Batch<Item>): Promise<void> => {
    const queue = queues?.open();
    const memory = budget.join();
    // Compression has threads of its own, which are fixed when an output begins.
    const cores = Math.max(1, Math.round(threads * share));
    const cost = (window: number): number =>
      THREAD_BYTES + Math.max(0, window - SMALL_WINDOW_BYTES) + (store?.bytesFor(cores) ?? 0);
    const commits: Promise<void>[] = [];
    let ended = 0;
    let committed = 0;

    const use = async (bytes: Buffer, events: JobEvent[]): Promise<void> => {
      let used = 0;
      for (const { at, header, result } of events) {
        const input = own[committed];
        if (at > used) await output.receive?.({ bytes: bytes.subarray(used, at) }, input);
        used = at;
        if (header && queue) {
          const differs = lastHeader !== undefined && header.text !== lastHeader;
          const text = header.repeats ? NEW_HEADER : OTHER_HEADER;
          if (differs) warnings.add({ topic: text, text }, input.label, first + committed);
          if (lastHeader === undefined || (differs && header.repeats)) {
            await output.receive?.({ bytes: Buffer.from(header.bytes), header: header.text }, input);
            lastHeader = header.text;
          }
        }
        if (!result) continue;
        committed++;
        if (queue) await commit(input, result);
        else commits.push(commit(input, result).catch(stop));
      }
      if (bytes.length > used) await output.receive?.({ bytes: bytes.subarray(used) }, own[committed]);
    };
    const receive = ({ bytes, events }: Delivery, onWait: (wait: Promise<void>) => void): Promise<void> => {
      ended += events.filter(({ result }) => result).length;
      const useOrStop = (kept: Buffer): Promise<void> => use(kept, events).catch(stop);
      return queue ? queue.send(fromHandle(bytes), useOrStop, onWait) : useOrStop(fromHandle(bytes));
    };

    try {
      while ([...waiting.values()].reduce((sum, count) => sum + count, 0) > MAX_WAITING_RESULTS)
        await Promise.race(waiting.keys());
      await memory.grow(cost(concurrency > 1 ? firstWindow(own[0].path, plan.decode.magicless) : 0));
      if (signal.aborted) return;
      await pool.run(
        // The caller's inputs may have more fields, which are not for other threads.
        own.map((item) => ({
          input: { kind: item.kind, path: item.path, label: item.label, size: item.size, remote: item.remote },
          target: store?.begin(item, cores),
        })),
        {
          affordHelper() {
            useAllThreads();
            return budget.borrow(THREAD_BYTES);
          },
          onMessage({ delivery, window, warning }, pauseFor) {
            if (warning) warnings.add(warning, own[warning.index].label, first + warning.index);
            if (inputs.length === 1) warnings.tell();
            return delivery ? receive(delivery, pauseFor) : window ? memory.grow(cost(window)) : undefined;
          },
        },
      );
    } catch (error) {
      const events = own.slice(ended).map(() => ({ at: 0, result: emptyResult(toFailure(error)) }));
      await receive({ bytes: new Uint8Array(0), events }, () => {});
    } finally {
      memory.release();
      // The commits may wait for earlier batches, and the next batch must not.
      const done: Promise<unknown> = (queue?.close() ?? Promise.all(commits)).finally(() => waiting.delete(done));
      waiting.set(done, own.length);
    }
  };

  if (concurrency === 1) for (const batch of batches) await runBatch(batch);
  else {
    limit = await limiter(startsAlone ? 1 : concurrency);
    if (startsAlone) setTimeout(useAllThreads, INDEX_DELAY_MS).unref();
    await limit.map(batches, runBatch);
  }
  await Promise.all(waiting.keys());
  host.signal?.removeEventListener('abort', onAbort);
  warnings.tell(!signal.aborted);
  await pool.close();
  signal.throwIfAborted();
}
