// Splits the inputs among the tasks of a cluster job.

import { excerpt, usageError, ZjError } from '../shared/base';
import { exists, type InputFile } from '../shared/input';
import { digest } from './digest';
import { lastListDigest } from './report';
import { absolutePath } from './urls';

interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

/** Leads the digest of a list with URLs. A report that lacks it may be from a release that dealt URLs by size. */
const IN_TURN = 'turns_';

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
 * Returns this task's inputs. They depend on nothing that a server says, unless the reports show that the run was begun
 * by an earlier release, which dealt URLs by size. `askServers` is called only to find that out.
 */
export async function takeShare<File extends InputFile>(
  files: File[],
  shard: Shard,
  reportTemplate: string | undefined,
  { askServers, warn }: { askServers(files: File[]): Promise<void>; warn(message: string): void },
): Promise<Share<File>> {
  const current = deal(files, shard, ({ remote }) => remote === undefined);
  if (!files.some(({ remote }) => remote)) return current;
  current.listDigest = IN_TURN + current.listDigest;
  if (reportTemplate === undefined) return current;
  // A task that has recorded nothing yet must deal as the others did.
  const own = reportOfShard(reportTemplate, shard.index);
  const others = Array.from({ length: Math.min(shard.count, files.length) }, (_, at) =>
    reportOfShard(reportTemplate, at + 1),
  );
  let recorded: string | undefined;
  for (const path of [own, ...others]) recorded ??= lastListDigest(path);
  if (recorded === undefined || recorded.startsWith(IN_TURN)) return current;

  await askServers(files);
  for (const { path, remote } of files)
    if (remote?.failure && remote.failure.code !== 'ENOENT')
      throw new ZjError(
        remote.failure.code,
        `${path}: the reports so far need its size, but ${remote.failure.message}`,
      );
  const former = deal(
    files.filter(({ remote }) => !remote?.failure),
    shard,
    () => true,
  );
  if (former.listDigest !== recorded) {
    warn(
      'the reports so far are for another list or other sizes, so the shards may not agree on their inputs; run every shard with a new report',
    );
    return current;
  }
  if (shard.count > 1 && !others.some((path) => path !== own && exists(path)))
    warn(
      `${own} is from a release that dealt URLs by size, and a shard that sees no such report deals otherwise; if one recorded nothing, run every shard with a new report`,
    );
  return former;
}

/**
 * Deals out the files that go by size, largest first, each to the share that has least. The others go round in turn, in
 * the order of their paths. So tasks that never meet agree on the deal.
 */
function deal<File extends InputFile>(
  files: File[],
  { index, count }: Shard,
  goesBySize: (file: File) => boolean,
): Share<File> {
  const entries = files.map((file) => ({
    file,
    path: absolutePath(file.path),
    size: (file.stats ?? file.remote?.served)?.size ?? 0,
    shard: 0,
  }));
  const byPath = entries.toSorted((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  const sized = byPath.filter(({ file }) => goesBySize(file));
  const loads = new Float64Array(Math.min(count, files.length));
  for (const entry of sized.toSorted((a, b) => b.size - a.size)) {
    entry.shard = loads.reduce((least, load, shard) => (load < loads[least] ? shard : least), 0);
    loads[entry.shard] += entry.size + 1;
  }
  let turn = sized.length;
  for (const entry of byPath) if (!goesBySize(entry.file)) entry.shard = turn++ % count;
  return {
    share: entries.filter(({ shard }) => shard === index - 1).map(({ file }) => file),
    listDigest: digest(JSON.stringify([count, byPath.map(({ path, shard }) => [path, shard])])),
  };
}
