// A worker thread, from both sides. It shares the memory of the thread that starts it.
import type { MessagePort } from 'node:worker_threads';
import { deferred, inPackage } from '../../base';
import { joinRuntime, type Runtime, regions, runtime } from '../../simd';
import { type Call, Channel } from './channel';
import { type PoolMethods, type Protocol, type ThreadMethods, threadMethods, type Work } from './thread';

interface WorkerData {
  settings: unknown;
  runtime: Runtime;
}

export interface PoolWorker<P extends Protocol> {
  call: Call<ThreadMethods<P>>;
  /** Interrupts whatever it is doing. */
  stop(): Promise<unknown>;
  /** Takes back a stopped worker's buffers, so no thread may still be using one. */
  reclaim(): void;
}

export function startWorker<P extends Protocol>(
  settings: unknown,
  pool: PoolMethods<P>,
  onExit: (failure: Error) => void,
): PoolWorker<P> {
  const shared = runtime();
  const owner = regions()?.newOwner() ?? 0;
  const worker = new (deferred('node:worker_threads').Worker)(inPackage('dist/launch.js'), {
    workerData: { settings, runtime: shared && { ...shared, owner } } satisfies WorkerData,
    // Otherwise Node opens our stdout and stderr as streams, which makes a pipe non-blocking.
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: 6, codeRangeSizeMb: 32 },
  });
  let isStopping = false;
  // An idle worker must not keep the process alive when a caller of the library has abandoned an iteration.
  const channel = new Channel<ThreadMethods<P>>(worker, pool, (isBusy) =>
    isBusy || isStopping ? worker.ref() : worker.unref(),
  );
  const die = (cause: string): void => onExit(channel.lose(cause));
  worker.on('error', (error: Error) => die(error.message));
  worker.on('exit', (status) => die(`status ${status}`));
  return {
    call: channel.call,
    stop() {
      isStopping = true;
      return worker.terminate();
    },
    reclaim: () => regions()?.reclaim(owner),
  };
}

/** The entry point of a worker. `prepare` is given the settings that the pool was. */
export function serve<P extends Protocol>(prepare: (settings: never) => Work<P>): void {
  const { parentPort, workerData } = deferred('node:worker_threads');
  const { settings, runtime } = workerData as WorkerData;
  joinRuntime(runtime);
  const methods = threadMethods(
    prepare(settings as never),
    (method, ...parameters) => pool.call(method, ...parameters) as never,
  );
  const pool: Channel<PoolMethods<P>> = new Channel(parentPort as MessagePort, methods);
}
