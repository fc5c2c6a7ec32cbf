// Splits the inputs among the tasks of a cluster job.

import { excerpt, usageError } from '../shared/base';
import type { InputFile } from '../shared/input';
import { digest } from './digest';
import { absolutePath } from './urls';

interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw usageError(`--shard: '${excerpt(text)}' is not K/N with K from 1 to N; write it as in 2/8`);
}

/**
 * Deals the files out, largest first, each to the share that has least. That depends on their paths and sizes
 * alone, so tasks that never meet agree on it. `listDigest` changes whenever the list or the deal does.
 */
export function takeShare<File extends InputFile>(
  files: File[],
  { index, count }: Shard,
): { share: File[]; listDigest: string } {
  const entries = files.map((file) => ({
    file,
    path: absolutePath(file.path),
    size: (file.stats ?? file.remote?.served)?.size ?? 0,
    shard: 0,
  }));
  const byPath = entries.toSorted((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  const loads = new Float64Array(Math.min(count, files.length));
  for (const entry of byPath.toSorted((a, b) => b.size - a.size)) {
    entry.shard = loads.reduce((least, load, shard) => (load < loads[least] ? shard : least), 0);
    loads[entry.shard] += entry.size + 1;
  }
  return {
    share: entries.filter(({ shard }) => shard === index - 1).map(({ file }) => file),
    listDigest: digest(JSON.stringify([count, byPath.map(({ path, shard }) => [path, shard])])),
  };
}
