// Groups jobs into batches, each of which one thread runs from end to end. Handing a thread its next job takes longer
// than a small file does, so small files go together.
import type { Job } from '../pipeline/job';

/** Each file counts as this much more than its size. */
const FILE_BYTES = 4 * 1024;
const MAX_BATCH_BYTES = 4 * 2 ** 20;
/** Less work than this is over before a worker has started. */
const SMALL_WORK_BYTES = 2 * 2 ** 20;
const BATCHES_PER_THREAD = 8;

export interface Batch<Work extends Job> {
  jobs: Work[];
  /** The place of its first job in the run. */
  first: number;
  /** The batch's part of all the work, from 0 to 1. */
  share: number;
}

/** `areSlow` says that a file takes long whatever its size. */
export function makeBatches<Work extends Job>(
  jobs: Work[],
  threads: number,
  areSlow: boolean,
): { batches: Batch<Work>[]; concurrency: number } {
  const weightOf = ({ size }: Job): number => (size ?? NaN) + (areSlow ? MAX_BATCH_BYTES : FILE_BYTES);
  const total = jobs.reduce((sum, job) => sum + weightOf(job), 0);
  // Pipes, whose size is unknown, are read one at a time, since their writers may depend on that order.
  if (!(total > SMALL_WORK_BYTES))
    return { batches: jobs.map((job, first) => ({ jobs: [job], first, share: 1 })), concurrency: 1 };
  const limit = Math.min(MAX_BATCH_BYTES, total / threads / BATCHES_PER_THREAD);
  const batches: Batch<Work>[] = [];
  let weight = Infinity;
  for (const [index, job] of jobs.entries()) {
    if (weight + weightOf(job) > limit) {
      batches.push({ jobs: [], first: index, share: 0 });
      weight = 0;
    }
    const batch = batches[batches.length - 1];
    weight += weightOf(job);
    batch.jobs.push(job);
    batch.share = weight / total;
  }
  return { batches, concurrency: Math.min(threads, batches.length) };
}
