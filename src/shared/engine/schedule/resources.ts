// How many threads and how much memory a run may use: what the user gave, or else what the machine and its limits allow.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { cgroupLimits } from './cgroups';

export interface Resources {
  threads: number;
  memory: number;
  /** How many files may be open in order to be synced. */
  syncs: number;
}

/** Node's own descriptors, and what one thread needs: its event loop's, an input, an output, and the pipes of --pre. */
const BASE_DESCRIPTORS = 24;
const THREAD_DESCRIPTORS = 9;
/** Files that are synced together share the disk's flushes. */
const MAX_SYNCS = 64;

export function findResources({ threads, memory }: { threads?: number; memory?: number }): Resources {
  const limits = cgroupLimits();
  const descriptors = descriptorLimit() - BASE_DESCRIPTORS;
  const syncs = Math.max(1, Math.min(MAX_SYNCS, Math.floor(descriptors / 4)));
  const most = Math.max(1, Math.floor((descriptors - syncs) / THREAD_DESCRIPTORS));
  return {
    threads: Math.min(most, threads || Math.min(availableParallelism(), limits.cores)),
    memory: memory ?? 0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity, limits.memory),
    syncs,
  };
}

/** `ulimit -n`, where the system tells. */
function descriptorLimit(): number {
  try {
    return Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}
