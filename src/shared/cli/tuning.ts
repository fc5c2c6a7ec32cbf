// The one V8 flag that the commands set. It changes only speed, and only the V8 of Node 20 is known to have it.
import { deferred } from '../base';

/** This long after it came online, a worker has loaded its code, and the stages have not yet been optimised. */
const AFTER_MS = 150;

/**
 * Node 20 optimises a function after some 700 calls, which for the stages that run once per chunk costs more than it
 * saves in a run of minutes. A larger budget spares them, while loops over lines still get there in milliseconds.
 * Setting a flag makes V8 refuse stored bytecode, Node's own too, so it waits until the threads are up.
 */
export function spareTheOptimiser(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  const setFlag = (): void => deferred('node:v8').setFlagsFromString('--interrupt-budget=1000000');
  const timer = setTimeout(setFlag, AFTER_MS).unref();
  const putOff = (): void => void timer.refresh();
  process.on('worker', (worker) => {
    putOff();
    worker.once('online', putOff);
  });
}
