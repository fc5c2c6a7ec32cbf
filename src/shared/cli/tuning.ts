// The one V8 flag that the commands set. It changes only speed, and only the V8 of Node 20 is known to have it.
import { deferred } from '../base';

/** By then the workers have started, and the stages have run too few times to be optimised. */
const AFTER_MS = 150;

/**
 * Node 20 optimises a function after some 700 calls, which for the stages that run once per chunk costs more than it
 * saves in a run of minutes. A larger budget spares them, while loops over lines still get there in milliseconds.
 * Setting a flag makes V8 refuse stored bytecode, Node's own too, so it waits until the threads are up.
 */
export function spareTheOptimiser(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  setTimeout(() => deferred('node:v8').setFlagsFromString('--interrupt-budget=1000000'), AFTER_MS).unref();
}
