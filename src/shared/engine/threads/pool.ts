// One pool of threads, of which the calling thread is the first. A thread runs one batch of work at a time. One that
// has no batch, or whose batch must wait for older ones, is lent as a helper to the oldest batch that has asked for
// one. Workers start only when there is something for them to do.
import { type Call, directCall } from './channel';
import {
  type HelpersOf,
  type PoolMethods,
  type Protocol,
  type ThreadMethods,
  threadMethods,
  type Work,
} from './thread';
import { type PoolWorker, startWorker } from './worker';

export interface BatchListener<P extends Protocol> {
  /** The batch's thread is free to help older batches until a promise that was given to `pauseFor` settles. */
  onMessage(message: P['message'], pauseFor: (wait: Promise<void>) => void): void | Promise<void>;
  /** Takes what one more helper needs, or says that there is no room. */
  affordHelper?(): (() => void) | undefined;
}

interface Thread<P extends Protocol> {
  call: Call<ThreadMethods<P>>;
  batch?: RunningBatch<P>;
  isStarting?: boolean;
  isLent?: boolean;
}

interface RunningBatch<P extends Protocol> {
  listener?: BatchListener<P>;
  wantsHelper?: boolean;
  isPaused?: boolean;
}

export class Pool<P extends Protocol> {
  private readonly threads = new Set<Thread<P>>();
  /** The threads that have a batch, the oldest batch first. */
  private readonly busy = new Set<Thread<P>>();
  private readonly workers: PoolWorker<P>[] = [];
  /** The batches that wait for a thread. */
  private readonly queue: {
    listener: BatchListener<P>;
    resolve(thread: Thread<P>): void;
    reject(error: unknown): void;
  }[] = [];
  private lastFailure: unknown;
  private delay?: NodeJS.Timeout;
  private isStopped = false;

  /** Workers prepare their own work from `settings`. Without `localWork`, the calling thread only directs them. */
  constructor(
    private size: number,
    private readonly settings: unknown,
    localWork?: Work<P>,
  ) {
    if (localWork) this.enlist((pool) => directCall(threadMethods(localWork, directCall(pool))));
  }

  /** Starts workers ahead of their batches, so that they get ready while this thread does. */
  warmUp(count: number): void {
    while (this.threads.size < count && this.tryStart());
  }

  /** For work that may be over very soon. No worker starts for this long, unless a batch asks for a helper. */
  delayWorkers(milliseconds: number): void {
    this.delay = setTimeout(() => this.endDelay(), milliseconds).unref();
  }

  /** Batches start in the order of the calls, each on the first thread that is up and free. */
  async run(batch: P['batch'], listener: BatchListener<P>): Promise<void> {
    const thread = await new Promise<Thread<P>>((resolve, reject) => {
      this.queue.push({ listener, resolve, reject });
      this.dispatch();
    });
    try {
      await thread.call('runBatch', batch);
    } finally {
      thread.batch = undefined;
      this.busy.delete(thread);
      this.dispatch();
      // If another batch is about to be asked for, it gets the thread first.
      setImmediate(() => this.lend());
    }
  }

  /** Helpers for a batch that the caller runs itself, on its own thread. */
  helpCaller(): Promise<HelpersOf<P>> {
    const [own] = this.threads;
    this.assign(own);
    return own.call('begin');
  }

  /** Stops the workers, in the middle of a batch if need be. */
  async stop(): Promise<void> {
    this.isStopped = true;
    this.endDelay();
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }

  /** Also takes back the workers' buffers, so the caller must be done with all that they sent. */
  async close(): Promise<void> {
    await this.stop();
    for (const worker of this.workers) worker.reclaim();
  }

  private endDelay(): void {
    clearTimeout(this.delay);
    this.delay = undefined;
    this.dispatch();
  }

  private dispatch(): void {
    for (let next = this.queue[0]; next; next = this.queue[0]) {
      const free = [...this.threads].filter((thread) => !thread.batch);
      const ready = free.filter(({ isStarting }) => !isStarting);
      const thread = ready.find(({ isLent }) => !isLent) ?? ready[0];
      if (thread && !this.isStopped) {
        this.assign(thread, next.listener);
        next.resolve(thread);
      } else if (this.isStopped || this.threads.size + this.size === 0) next.reject(this.lastFailure);
      else {
        if (this.delay || free.length >= this.queue.length || this.threads.size >= this.size) return;
        this.tryStart();
        continue;
      }
      this.queue.shift();
    }
  }

  private assign(thread: Thread<P>, listener?: BatchListener<P>): void {
    thread.batch = { listener };
    this.busy.add(thread);
  }

  private lend(): void {
    if (this.queue.length > 0) return;
    const byAge = [...this.busy];
    for (const [age, borrower] of byAge.entries()) {
      const batch = borrower.batch as RunningBatch<P>;
      if (this.isStopped || !batch.wantsHelper || batch.isPaused) continue;
      const idle = [...this.threads].find(
        (thread) => !thread.isLent && (!thread.batch || (thread.batch.isPaused && byAge.indexOf(thread) > age)),
      );
      if (!idle && this.threads.size >= this.size) return;
      const refund = batch.listener?.affordHelper ? batch.listener.affordHelper() : () => {};
      const helper = refund && (idle ?? this.tryStart());
      if (!helper) {
        refund?.();
        continue;
      }
      const { port1, port2 } = new MessageChannel();
      const giveBack = (): void => {
        helper.isLent = false;
        refund();
        this.lend();
      };
      batch.wantsHelper = false;
      helper.isLent = true;
      helper.call('help', port1).then(giveBack, giveBack);
      // If the borrower has died, that failure is reported through its batch, and here the helper is only released.
      borrower.call('addHelper', port2).catch(() => port2.close());
    }
  }

  /** Starts a worker, if it can. One that fails to start is no error, and only makes the pool one thread smaller. */
  private tryStart(): Thread<P> | undefined {
    let thread: Thread<P> | undefined;
    const lose = (failure: unknown): void => {
      this.lastFailure = failure;
      if (!thread || (this.threads.delete(thread) && thread.isStarting)) this.size--;
    };
    try {
      thread = this.enlist((pool) => {
        const worker = startWorker(this.settings, pool, (failure) => {
          lose(failure);
          this.dispatch();
        });
        this.workers.push(worker);
        return worker.call;
      });
    } catch (error) {
      lose(error);
      return undefined;
    }
    const started = thread;
    started.isStarting = true;
    started.call('ready').then(
      () => {
        started.isStarting = false;
        this.dispatch();
        this.lend();
      },
      () => {},
    );
    return started;
  }

  private enlist(connect: (pool: PoolMethods<P>) => Call<ThreadMethods<P>>): Thread<P> {
    const update = (batch: RunningBatch<P> | undefined, change: RunningBatch<P>): void => {
      Object.assign(batch ?? {}, change);
      this.lend();
    };
    const pauseFor = (wait: Promise<void>): void => {
      const { batch } = thread;
      const resume = (): void => update(batch, { isPaused: false });
      update(batch, { isPaused: true });
      wait.then(resume, resume);
    };
    const thread: Thread<P> = {
      call: connect({
        askForHelper: () => {
          this.endDelay();
          update(thread.batch, { wantsHelper: true });
        },
        send: async (message) => thread.batch?.listener?.onMessage(message, pauseFor),
      }),
    };
    this.threads.add(thread);
    return thread;
  }
}
