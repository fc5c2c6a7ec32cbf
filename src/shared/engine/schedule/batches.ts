// Groups inputs into batches. One thread runs a batch from end to end. Handing a thread its next input takes longer
// than reading a small file does, so small files go together.
import { Extension } from '../../codec';
import type { Input } from '../../input';

/** Opening and closing a file takes about as long as reading this many bytes of it. */
const FILE_OVERHEAD_BYTES = 4 * 1024;
const MAX_BATCH_BYTES = 4 * 2 ** 20;
/** If all the inputs together are smaller than this, they are done before a worker could start, so none is started. */
const SMALL_WORK_BYTES = 2 * 2 ** 20;
const BATCHES_PER_THREAD = 8;

export interface Batch<Item extends Input> {
  inputs: Item[];
  /** The index of the batch's first input among all the inputs of the run. */
  firstIndex: number;
  /** The batch's part of all the work, from 0 to 1. */
  workShare: number;
}

/** Also says how many batches may run at once. `areSlow` means that every input takes long, as under --pre. */
export function makeBatches<Item extends Input>(
  inputs: Item[],
  threads: number,
  areSlow: boolean,
): { batches: Batch<Item>[]; concurrency: number } {
  const needsCommand = (path: string): boolean => !Extension.builtIn.test(path) && Extension.readable.test(path);
  const weightOf = ({ kind, size, path }: Input): number =>
    kind === 'url'
      ? (size ?? 0) + MAX_BATCH_BYTES
      : (size ?? NaN) + (areSlow || needsCommand(path) ? MAX_BATCH_BYTES : FILE_OVERHEAD_BYTES);
  const total = inputs.reduce((sum, input) => sum + weightOf(input), 0);
  // Pipes, whose size is unknown, are read one at a time, since their writers may depend on that order.
  if (!(total > SMALL_WORK_BYTES))
    return {
      batches: inputs.map((input, firstIndex) => ({ inputs: [input], firstIndex, workShare: 1 })),
      concurrency: 1,
    };
  const limit = Math.min(MAX_BATCH_BYTES, total / threads / BATCHES_PER_THREAD);
  const batches: Batch<Item>[] = [];
  let weight = Infinity;
  for (const [index, input] of inputs.entries()) {
    if (weight + weightOf(input) > limit) {
      batches.push({ inputs: [], firstIndex: index, workShare: 0 });
      weight = 0;
    }
    const batch = batches[batches.length - 1];
    weight += weightOf(input);
    batch.inputs.push(input);
    batch.workShare = weight / total;
  }
  return { batches, concurrency: Math.min(threads, batches.length) };
}
