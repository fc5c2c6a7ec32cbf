// The one V8 flag that the commands set. It changes only speed, and only the V8 of Node 20 is known to have it.
import type { Worker } from 'node:worker_threads';
import { deferred } from '../base';

/** This long after a thread has started, its stages have not yet been optimised. */
const AFTER_MS = 150;

/**
 * Node 20 optimises a function after some 700 calls, which for the stages that run once per chunk costs more than it
 * saves in a run of minutes. A larger budget spares them, while loops over lines still get there in milliseconds.
 * Setting a flag makes V8 refuse stored bytecode, Node's own too, so it waits while any worker is starting. That can
 * take seconds on a busy machine. A worker's first message shows that it has loaded its code.
 */
export function spareTheOptimiser(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  const starting = new Set<Worker>();
  const timer = setTimeout(() => {
    if (starting.size === 0) deferred('node:v8').setFlagsFromString('--interrupt-budget=1000000');
  }, AFTER_MS).unref();
  process.on('worker', (worker) => {
    const onStarted = (): void => {
      if (starting.delete(worker)) timer.refresh();
    };
    starting.add(worker);
    worker.once('message', onStarted).once('exit', onStarted);
  });
}
