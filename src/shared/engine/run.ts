// Runs a plan over a list of inputs, on one pool of threads, within a budget of memory.

import { fromFailure, limiter, toFailure } from '../base';
import { firstFrameMemory, type Source } from '../codec';
import { findIndex } from '../index';
import { type Input, openSource, peekInto } from '../input';
import { fromHandle, NO_BYTES, toHandle } from '../simd';
import { emptyResult, type Host, type JobResult, type Output } from './contracts';
import type { Plan } from './plan';
import { type Batch, makeBatches } from './schedule/batches';
import { Budget } from './schedule/budget';
import { HeaderWriter } from './schedule/headers';
import { RunNotes } from './schedule/notes';
import { Queues } from './schedule/order';
import type { Delivery, JobEvent } from './schedule/outbox';
import { RunWarnings } from './schedule/warnings';
import { Pool } from './threads/pool';

/** The memory that one thread needs for its heap, its buffers and a small zstd window. */
const THREAD_BYTES = 32 * 2 ** 20;
/**
 * A search of indexed files is often over within this time, and starting a worker would only slow it. So its batches
 * run one at a time on the calling thread until the time is up or a job asks for a helper.
 */
const INDEX_DELAY_MS = 150;
/** No batch starts while more results than this wait for their turn or for the disk. */
const MAX_WAITING_RESULTS = 4096;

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

  const notes = select?.explains === 'run' && host.explain ? new RunNotes(host.explain) : undefined;
  notes?.begin(threads, inputs.length, concurrency);

  const stopper = new AbortController();
  const { signal } = stopper;
  const mayStartAlone = (concurrency > 1 || output.needsThread) && !store?.isSlow && select && !select.ignoreIndex;
  const startsAlone = mayStartAlone && (await isIndexedFile(inputs[0]));
  const isLastResort = store?.isSlow || (output.needsThread && !startsAlone);
  const local = { signal, openTarget: store?.open, isLastResort };
  const pool = new Pool(threads, { plan, sharedCounters: host.counters?.shared }, local);
  if (!startsAlone) pool.warmUp(concurrency);
  let limit: ReturnType<typeof limiter> | undefined;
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
  const queues = output.isOrdered ? new Queues(threads) : undefined;
  /** For each batch that has ended, a promise that its results are committed, and the number of those results. */
  const uncommitted = new Map<Promise<unknown>, number>();

  const writer = new HeaderWriter(output, inputs.length > 1 && select?.style.type === 'lines');
  const firstWindow = ({ path }: Input): number | undefined =>
    peekInto(path, ({ readAt }) => firstFrameMemory(readAt, plan.decode.magicless));

  const commit = async (input: Item, result: JobResult): Promise<void> => {
    // Every other input would fail for want of the same native module, so this failure ends the run.
    if (result.failure?.code === 'NATIVE_MODULE') throw fromFailure(result.failure);
    notes?.addResult(result);
    if (!signal.aborted) await output.commit(input, result);
  };

  const runBatch = async ({ inputs: items, firstIndex, workShare }: Batch<Item>): Promise<void> => {
    const queue = queues?.open();
    const memoryShare = budget.join();
    // Compression has threads of its own, which are fixed when an output begins.
    const cores = Math.max(1, Math.round(threads * workShare));
    const memoryFor = (window = 0): number => THREAD_BYTES + window + (store?.bytesFor(cores) ?? 0);
    const commits: Promise<void>[] = [];
    let endedJobs = 0;
    let committedJobs = 0;

    /** Passes a delivery's bytes to the output, and handles each header and result at its place among them. */
    const writeDelivery = async (bytes: Buffer, events: JobEvent[]): Promise<void> => {
      let written = 0;
      for (const { at, header, result } of events) {
        const input = items[committedJobs];
        if (at > written) await writer.write(bytes.subarray(written, at), input);
        written = at;
        const text = header && queue && (await writer.begin(header, input));
        if (text) warnings.add({ topic: text, text }, input.label, firstIndex + committedJobs);
        if (!result) continue;
        writer.end(result);
        committedJobs++;
        if (queue) await commit(input, result);
        else commits.push(commit(input, result).catch(stop));
      }
      if (bytes.length > written) await writer.write(bytes.subarray(written), items[committedJobs]);
    };
    const receive = ({ bytes, events }: Delivery, onWait: (wait: Promise<void>) => void): Promise<void> => {
      endedJobs += events.filter(({ result }) => result).length;
      const writeOrStop = (kept: Buffer): Promise<void> => writeDelivery(kept, events).catch(stop);
      return queue ? queue.send(fromHandle(bytes), writeOrStop, onWait) : writeOrStop(fromHandle(bytes));
    };

    try {
      while ([...uncommitted.values()].reduce((sum, count) => sum + count, 0) > MAX_WAITING_RESULTS)
        await Promise.race(uncommitted.keys());
      await memoryShare.grow(memoryFor(concurrency > 1 ? firstWindow(items[0]) : 0));
      if (signal.aborted) return;
      await pool.run(
        // The caller's inputs may have more fields, which must not be sent to other threads.
        items.map((item) => ({
          input: { kind: item.kind, path: item.path, label: item.label, size: item.size, remote: item.remote },
          target: store?.begin(item, cores),
        })),
        {
          reserveHelper() {
            useAllThreads();
            return budget.borrow(THREAD_BYTES);
          },
          onMessage({ delivery, window, warning, note }, pauseFor) {
            if (note) notes?.add(note, items[note.index].label);
            if (warning) warnings.add(warning, items[warning.index].label, firstIndex + warning.index);
            if (inputs.length === 1) warnings.tell();
            return delivery ? receive(delivery, pauseFor) : window ? memoryShare.grow(memoryFor(window)) : undefined;
          },
        },
      );
    } catch (error) {
      const events = items.slice(endedJobs).map(() => ({ at: 0, result: emptyResult(toFailure(error)) }));
      await receive({ bytes: toHandle(NO_BYTES), events }, () => {});
    } finally {
      memoryShare.release();
      // This batch's commits may wait for earlier batches. They are not awaited here, so the next batch can start.
      const done: Promise<unknown> = (queue?.close() ?? Promise.all(commits)).finally(() => uncommitted.delete(done));
      uncommitted.set(done, items.length);
    }
  };

  if (concurrency === 1) for (const batch of batches) await runBatch(batch);
  else {
    limit = limiter(startsAlone ? 1 : concurrency);
    if (startsAlone) setTimeout(useAllThreads, INDEX_DELAY_MS).unref();
    await limit.map(batches, runBatch);
  }
  await Promise.all(uncommitted.keys());
  if (!signal.aborted) await writer.flush().catch(stop);
  host.signal?.removeEventListener('abort', onAbort);
  notes?.end();
  warnings.tell(!signal.aborted);
  await pool.close();
  signal.throwIfAborted();
}

/** A failure is ignored here, since the input's job will meet and explain it. */
async function isIndexedFile(input: Input): Promise<boolean> {
  if (input.kind !== 'file') return false;
  let source: Source | undefined;
  try {
    source = openSource(input, 'blocking');
    return source.file !== undefined && (await findIndex(source.file)) !== undefined;
  } catch {
    return false;
  } finally {
    source?.close();
  }
}
