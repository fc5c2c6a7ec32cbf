// The parent's side of a worker thread, and what the two sides say to each other.

import { deferred } from '../deferred';
import { ZjError } from '../errors';
import { inPackage } from '../home';
import { type Handle, regions } from '../kernels/memory';
import { type Runtime, runtime } from '../kernels/runtime';
import type { Job, JobResult, Plan } from '../pipeline/job';
import type { Counters } from '../pipeline/tally';
import type { Header } from '../sink/merge';
import { Peer } from './peer';
import type { Task, TaskResult } from './task';

export interface WorkerData {
  plan: Plan;
  runtime: Runtime;
  /** How many threads of its own the worker may start. */
  helpers: number;
  counters?: Counters;
}

export type WorkerMethods = {
  ready(): void;
  /** A whole input. */
  runJob(job: Job): Promise<JobResult>;
  /** A part of an input that the parent is reading. */
  runTask(task: Task<Handle>): TaskResult | undefined;
};

export type ParentMethods = {
  write(bytes: Handle): Promise<void>;
  header(header: Header): void;
  warn(message: string): void;
  reserve(bytes: number): Promise<void>;
};

export interface Thread {
  peer: Peer<WorkerMethods>;
  /** Interrupts whatever it is doing. */
  stop(): void;
  /** Also takes back its buffers, so nothing that it sent may still be in use. */
  close(): Promise<void>;
}

export function startThread(data: Omit<WorkerData, 'runtime'>, methods: Partial<ParentMethods>): Thread {
  const { Worker } = deferred('node:worker_threads');
  const pool = regions();
  const shared = runtime();
  // A worker's own helpers end with it, and count as part of it.
  const owner = pool?.owner || pool?.newOwner() || 0;
  const worker = new Worker(inPackage('dist/launch.js'), {
    workerData: { ...data, runtime: shared && { ...shared, owner } } satisfies WorkerData,
    // Otherwise Node opens our stdout and stderr as streams, which makes a pipe non-blocking.
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: 6, codeRangeSizeMb: 32 },
  });
  let isClosing = false;
  // An idle worker must not keep alive a program that has walked away from its reader.
  const peer = new Peer<WorkerMethods>(worker, methods, (isBusy) =>
    isBusy || isClosing ? worker.ref() : worker.unref(),
  );
  const die = (cause: string): void =>
    peer.lose(
      new ZjError(
        'WORKER_DIED',
        `its worker thread died (${cause}); run it again, with fewer --threads if memory is short`,
      ),
    );
  const terminate = (): Promise<number> => {
    isClosing = true;
    return worker.terminate();
  };
  worker.on('error', (error: Error) => die(error.message));
  worker.on('exit', (status) => die(`status ${status}`));
  return {
    peer,
    stop: () => void terminate(),
    async close() {
      await terminate();
      if (pool?.owner === 0) pool.reclaim(owner);
    },
  };
}
