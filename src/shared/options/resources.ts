// Finds how many threads and how much memory a run may use: what the user gave, or else what the machine allows.
import { availableParallelism, totalmem } from 'node:os';
import { descriptorLimit, freeAddressSpace } from '../base';
import type { Plan } from '../engine';
import { reserveMemories } from '../simd';
import { cgroupLimits } from './cgroups';

/** Descriptors for Node itself, and for each thread: its event loop, an input, an output and the pipes of --pre. */
const BASE_DESCRIPTORS = 24;
const THREAD_DESCRIPTORS = 9;
/** At most this many files are synced at once. Files that are synced together share the disk's flushes. */
const MAX_SYNCS = 64;
/** The address space that the first worker reserves for Node's own threads, and that each worker reserves. */
const FIRST_WORKER_SPACE = 512 * 2 ** 20;
const WORKER_SPACE = 160 * 2 ** 20;
/** The address space for the largest zstd window and one thread's buffers. */
const ONE_WINDOW_SPACE = 2 ** 31 + 2 ** 26;

export function findResources({ threads, memory }: { threads?: number; memory?: number }): Plan['resources'] {
  // Reading the groups takes a dozen files, and they matter only for what the user has left open.
  const limits = threads && memory !== undefined ? { cores: Infinity, memory: Infinity } : cgroupLimits();
  const descriptors = descriptorLimit() - BASE_DESCRIPTORS;
  const syncs = Math.max(1, Math.min(MAX_SYNCS, Math.floor(descriptors / 4)));
  const wanted = threads || Math.min(availableParallelism(), limits.cores);
  // The kernels' memories take their share of the address space first. Workers then get a quarter of what is left.
  const servedThreads = reserveMemories(wanted);
  const space = freeAddressSpace();
  const mostThreads = Math.min(
    (descriptors - syncs) / THREAD_DESCRIPTORS,
    1 + (space - FIRST_WORKER_SPACE) / 4 / WORKER_SPACE,
  );
  const threadCount = Math.max(1, Math.min(Math.floor(mostThreads), servedThreads, wanted));
  const spaceLeft = Math.max(
    space - (threadCount > 1 ? FIRST_WORKER_SPACE + threadCount * WORKER_SPACE : 0),
    Math.min(space, ONE_WINDOW_SPACE),
  );
  return {
    threads: threadCount,
    memory: Math.min(
      spaceLeft,
      memory ?? 0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity, limits.memory),
    ),
    syncs,
  };
}
