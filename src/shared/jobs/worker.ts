// The entry point of a worker thread.
import type { MessagePort } from 'node:worker_threads';
import { deferred } from '../deferred';
import { fromHandle, toHandle } from '../kernels/memory';
import { joinRuntime } from '../kernels/runtime';
import { Peer } from './peer';
import { runJob } from './run-job';
import { Station } from './station';
import type { ParentMethods, WorkerData, WorkerMethods } from './thread';

export function start(): void {
  const { parentPort, workerData } = deferred('node:worker_threads');
  const { plan, runtime, helpers, counters } = workerData as WorkerData;
  joinRuntime(runtime);
  const station = new Station(plan, helpers);

  const parent: Peer<ParentMethods> = new Peer(parentPort as MessagePort, {
    ready() {},
    runJob: (job) =>
      runJob(station, job, {
        counters,
        remote: true,
        write: (bytes) => parent.call('write', toHandle(bytes)),
        header: (header) => void parent.call('header', header),
        warn: (message) => void parent.call('warn', message),
        reserve: (bytes) => parent.call('reserve', bytes),
      }),
    runTask: ({ bytes, frames }) =>
      station.tasks.run({ bytes: fromHandle(bytes), frames: frames && fromHandle(frames) }),
  } satisfies WorkerMethods);
}
