// A pool of threads, of which the calling thread is the first. A thread runs one batch at a time. A thread that has no
// batch, or whose batch must wait for older batches, is lent as a helper to the oldest batch that has asked for a
// helper. Workers start only when there is something for them to do.
import type { OpenTarget } from '../contracts';
import { type Call, directCall } from './channel';
import {
  type BatchItem,
  type BatchMessage,
  type PoolMethods,
  Runner,
  type RunnerMethods,
  type RunSettings,
} from './runner';
import { type PoolWorker, startWorker } from './worker';

/** On the calling thread a message is only a call, so a piece of this size is not worth copying to send later. */
const LOCAL_DIRECT_BYTES = 64 * 1024;

export interface BatchListener {
  /** Until a promise that is given to `pauseFor` settles, the batch's thread is free to help older batches. */
  onMessage(message: BatchMessage, pauseFor: (wait: Promise<void>) => void): void | Promise<void>;
  /** Reserves memory for one more helper. Returns a function that frees the memory, or undefined if none is left. */
  reserveHelper(): (() => void) | undefined;
}

interface Thread {
  call: Call<RunnerMethods>;
  isStarting?: boolean;
  isLent?: boolean;
  /** The fields from here on describe the thread's batch, and count only while the thread is in `busy`. */
  listener?: BatchListener;
  wantsHelper?: boolean;
  isPaused?: boolean;
}

type WaitingBatch = { listener: BatchListener; resolve(thread: Thread): void; reject(error: unknown): void };

interface CallingThread {
  signal?: AbortSignal;
  openTarget?: OpenTarget<never>;
  /** If set, the calling thread only directs the workers, unless none of them can start. */
  isLastResort?: boolean;
}

export class Pool {
  private readonly threads = new Set<Thread>();
  /** The threads that have a batch, the oldest batch first. */
  private readonly busy = new Set<Thread>();
  private readonly workers: PoolWorker[] = [];
  private readonly queue: WaitingBatch[] = [];
  /** The runner of the calling thread. */
  private local?: Runner;
  private lastFailure: unknown;
  private isStopped = false;

  constructor(
    private maxThreads: number,
    private readonly settings: RunSettings,
    private readonly caller: CallingThread,
  ) {
    if (!caller.isLastResort) this.addCallingThread();
  }

  /** Starts workers until there are `count` threads, so that the workers get ready while the calling thread does. */
  warmUp(count: number): void {
    while (this.threads.size < count && this.tryStartWorker());
  }

  /** Runs a batch. Batches start in the order of the calls, each on the first thread that has started and is free. */
  async run(batch: BatchItem[], listener: BatchListener): Promise<void> {
    const thread = await new Promise<Thread>((resolve, reject) => {
      this.queue.push({ listener, resolve, reject });
      this.dispatch();
    });
    try {
      await thread.call('runBatch', batch);
    } finally {
      this.busy.delete(thread);
      this.dispatch();
      // Lending waits for a turn of the event loop, so that a batch that is about to be queued gets the thread first.
      setImmediate(() => this.lendIdleThreads());
    }
  }

  /** Marks the calling thread as busy and returns its runner, for a caller that drives a job itself. */
  claimCallingThread(): Runner {
    this.assign([...this.threads][0]);
    return this.local as Runner;
  }

  /** Stops the workers, in the middle of a batch if need be. */
  async stop(): Promise<void> {
    this.isStopped = true;
    this.dispatch();
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }

  /** Stops the workers and takes back their buffers, so the caller must be done with all that the workers sent. */
  async close(): Promise<void> {
    await this.stop();
    for (const worker of this.workers) worker.reclaim();
    this.local?.close();
  }

  /** Gives waiting batches to free threads, and starts workers for the rest. A stopped pool rejects them. */
  private dispatch(): void {
    for (let next = this.queue[0]; next; next = this.queue[0]) {
      const free = [...this.threads].filter((thread) => !this.busy.has(thread));
      const ready = free.filter(({ isStarting }) => !isStarting);
      const thread = ready.find(({ isLent }) => !isLent) ?? ready[0];
      if (thread && !this.isStopped) {
        this.assign(thread, next.listener);
        next.resolve(thread);
      } else if (this.isStopped) next.reject(this.lastFailure);
      else {
        if (this.threads.size + this.maxThreads === 0) this.addCallingThread();
        else if (free.length >= this.queue.length || this.threads.size >= this.maxThreads) return;
        else this.tryStartWorker();
        continue;
      }
      this.queue.shift();
    }
  }

  private assign(thread: Thread, listener?: BatchListener): void {
    Object.assign(thread, { listener, wantsHelper: false, isPaused: false });
    this.busy.add(thread);
  }

  /** Lends a helper to each batch that has asked for one, oldest first, unless a batch is waiting for a thread. */
  private lendIdleThreads(): void {
    if (this.queue.length > 0) return;
    const byAge = [...this.busy];
    for (const [age, borrower] of byAge.entries()) {
      if (this.isStopped || !borrower.wantsHelper || borrower.isPaused) continue;
      const idle = [...this.threads].find(
        (thread) => !thread.isLent && (!this.busy.has(thread) || (thread.isPaused && byAge.indexOf(thread) > age)),
      );
      if (!idle && this.threads.size >= this.maxThreads) return;
      const refund = borrower.listener ? borrower.listener.reserveHelper() : () => {};
      const helper = refund && (idle ?? this.tryStartWorker());
      if (!helper) {
        refund?.();
        continue;
      }
      const { port1, port2 } = new MessageChannel();
      const giveBack = (): void => {
        helper.isLent = false;
        refund();
        this.lendIdleThreads();
      };
      borrower.wantsHelper = false;
      helper.isLent = true;
      helper.call('help', port1).then(giveBack, giveBack);
      // If the borrower has died, that failure is reported through its batch, and here the helper is only released.
      borrower.call('addHelper', port2).catch(() => port2.close());
    }
  }

  private addCallingThread(): void {
    const { openTarget, signal } = this.caller;
    this.addThread((pool) => {
      this.local = new Runner(this.settings, directCall(pool), LOCAL_DIRECT_BYTES, openTarget, signal);
      return directCall<RunnerMethods>(this.local);
    });
  }

  /** A worker that fails to start is no error, and only makes the pool one thread smaller. */
  private tryStartWorker(): Thread | undefined {
    try {
      const onExit = (failure: Error): void => {
        this.lastFailure = failure;
        if (this.threads.delete(thread) && thread.isStarting) this.maxThreads--;
        this.dispatch();
      };
      const onReady = (): void => {
        thread.isStarting = false;
        this.dispatch();
        this.lendIdleThreads();
      };
      const thread = this.addThread((pool) => {
        const worker = startWorker(this.threads.size, this.settings, pool, onExit);
        this.workers.push(worker);
        return worker.call;
      });
      thread.isStarting = true;
      thread.call('ready').then(onReady, () => {});
      return thread;
    } catch (error) {
      this.lastFailure = error;
      this.maxThreads--;
      return undefined;
    }
  }

  /** Adds a thread. `connect` is given the methods that the thread may call, and returns the way to call the thread. */
  private addThread(connect: (pool: PoolMethods) => Call<RunnerMethods>): Thread {
    const update = (change: Partial<Thread>): void => {
      Object.assign(thread, change);
      this.lendIdleThreads();
    };
    const pauseFor = (wait: Promise<void>): void => {
      const resume = (): void => update({ isPaused: false });
      update({ isPaused: true });
      wait.then(resume, resume);
    };
    const thread: Thread = {
      call: connect({
        askForHelper: () => update({ wantsHelper: true }),
        send: async (message) => thread.listener?.onMessage(message, pauseFor),
      }),
    };
    this.threads.add(thread);
    return thread;
  }
}
