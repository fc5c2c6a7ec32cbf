// How many threads and how much memory a run may use: what the user gave, or else what the machine and its limits allow.
import { availableParallelism, totalmem } from 'node:os';
import type { resourceOptions } from '../options/groups';
import type { Values } from '../options/option';
import { cgroupLimits } from './cgroups';

export interface Resources {
  threads: number;
  memory: number;
}

export function resources({ threads, memory }: Values<typeof resourceOptions>): Resources {
  const limits = cgroupLimits();
  return {
    threads: threads || Math.min(availableParallelism(), limits.cores),
    memory: memory ?? 0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity, limits.memory),
  };
}
