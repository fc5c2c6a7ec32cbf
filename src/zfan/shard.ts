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

export function reportOfShard(template: string, index = 1): string {
  return template.replaceAll('{shard}', String(index));
}

interface Share<File> {
  share: File[];
  /** Changes whenever the list or the deal does. */
  listDigest: string;
}

/**
 * Returns this task's inputs. Files are dealt out largest first, each to the share that has least. URLs go round in
 * turn, in the order of their addresses. So tasks that never meet agree on the deal, whatever a server says.
 */
export function takeShare<File extends InputFile>(files: File[], { index, count }: Shard): Share<File> {
  const entries = files.map((file) => ({ file, path: absolutePath(file.path), size: file.stats?.size ?? 0, shard: 0 }));
  const byPath = entries.toSorted((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  const sized = byPath.filter(({ file }) => !file.remote);
  const loads = new Float64Array(Math.min(count, files.length));
  for (const entry of sized.toSorted((a, b) => b.size - a.size)) {
    entry.shard = loads.reduce((least, load, shard) => (load < loads[least] ? shard : least), 0);
    loads[entry.shard] += entry.size + 1;
  }
  let turn = sized.length;
  for (const entry of byPath) if (entry.file.remote) entry.shard = turn++ % count;
  return {
    share: entries.filter(({ shard }) => shard === index - 1).map(({ file }) => file),
    listDigest: digest(JSON.stringify([count, byPath.map(({ path, shard }) => [path, shard])])),
  };
}
