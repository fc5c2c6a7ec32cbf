// What one stat says of a file, kept as a few plain fields, since a run may hold them for a million files.
import { type BigIntStats, fstatSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt } from '../../base';

export interface FileStats {
  kind: 'file' | 'directory' | 'pipe' | 'other';
  size: number;
  mtimeNs: bigint;
  mode: number;
  gid: number;
  /** Equal for two paths of one file, and different for two files. */
  identity: bigint | string;
}

const EXACT = { bigint: true } as const;
const EXACT_IF_THERE = { bigint: true, throwIfNoEntry: false } as const;

/** Follows links, and throws if the path leads nowhere. */
export function stat(path: string): FileStats {
  return plainStats(statSync(path, EXACT), path);
}

export function statOf(path: string): FileStats | undefined {
  const stats = attempt(() => statSync(path, EXACT_IF_THERE));
  return stats && plainStats(stats, path);
}

export function statOfDescriptor(fd: number): FileStats {
  return plainStats(fstatSync(fd, EXACT), `/dev/fd/${fd}`);
}

/** Inode numbers can pass 2^53, so they stay bigints. Some network disks give 0 for all, and there the real path serves. */
export function plainStats(stats: BigIntStats, path: string): FileStats {
  return {
    kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : stats.isFIFO() ? 'pipe' : 'other',
    size: Number(stats.size),
    mtimeNs: stats.mtimeNs,
    mode: Number(stats.mode),
    gid: Number(stats.gid),
    identity: stats.ino === 0n ? realPath(path) : (stats.dev << 64n) + stats.ino,
  };
}

/** A dangling link exists too. */
export function exists(path: string): boolean {
  return attempt(() => lstatSync(path, { throwIfNoEntry: false })) !== undefined;
}

/** The absolute path, with links resolved where the system can do that. */
function realPath(path: string): string {
  return attempt(() => realpathSync.native(path)) ?? resolve(path);
}
