// Both sides of a worker thread: how it is started, and its entry point.
import type { MessagePort } from 'node:worker_threads';
import { deferred, inPackage, toFailure } from '../../base';
import { joinRuntime, reclaim, runtimeFor } from '../../simd';
import type { OpenTarget } from '../contracts';
import { type Call, Channel, workerDied } from './channel';
import { type PoolMethods, Runner, type RunnerMethods, type RunSettings } from './runner';

type WorkerData = { settings: RunSettings; runtime: ReturnType<typeof runtimeFor> };

export interface PoolWorker {
  call: Call<RunnerMethods>;
  /** Ends the worker, whatever it is doing. */
  stop(): Promise<unknown>;
  /** Takes back a stopped worker's buffers. No thread may still be using any of them. */
  reclaim(): void;
}

/** `number` is the worker's place among the run's threads. */
export function startWorker(
  number: number,
  settings: RunSettings,
  pool: PoolMethods,
  onExit: (failure: Error) => void,
): PoolWorker {
  const runtime = runtimeFor(number, settings.plan.resources.threads);
  const worker = new (deferred('node:worker_threads').Worker)(inPackage('dist/launch.js'), {
    workerData: { settings, runtime } satisfies WorkerData,
    // Otherwise Node opens our stdout and stderr as streams, which makes a pipe non-blocking.
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: 6, codeRangeSizeMb: 32 },
  });
  let isStopping = false;
  // A worker that is idle, or waits for us, must not keep the process alive when a caller of the library has abandoned
  // an iteration.
  const channel = new Channel<RunnerMethods>(worker, pool, (isBusy) =>
    isBusy || isStopping ? worker.ref() : worker.unref(),
  );
  const die = (error: Error): void => onExit(channel.failAllCalls(error));
  worker.on('error', (error: Error) =>
    die(toFailure(error).code === 'INTERNAL' ? error : workerDied(error.message, error)),
  );
  worker.on('exit', (status) => die(workerDied(`status ${status}`)));
  return {
    call: channel.call,
    stop() {
      isStopping = true;
      return worker.terminate();
    },
    reclaim: () => runtime && reclaim(runtime),
  };
}

/** The entry point of a worker thread. */
export function serveRuns(openTarget: OpenTarget<never>): void {
  const { parentPort, workerData } = deferred('node:worker_threads');
  const { settings, runtime } = workerData as WorkerData;
  joinRuntime(runtime);
  const callPool: Call<PoolMethods> = (method, ...parameters) => pool.call(method, ...parameters) as never;
  const runner = new Runner(settings, callPool, Infinity, openTarget);
  // The worker compiles the query now, while the main thread compiles its own copy.
  runner.prepareMapper();
  const pool: Channel<PoolMethods> = new Channel(parentPort as MessagePort, runner as RunnerMethods);
}
