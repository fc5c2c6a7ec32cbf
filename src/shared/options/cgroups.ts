// The limits that Linux control groups put on this process, under cgroup v1 or v2. The limit of any group above the
// process's own group applies too: Slurm sets its limit on the job, two levels above the task.
import { readFileSync } from 'node:fs';
import { attempt } from '../base';

/** A limit that is not set, or cannot be read, is Infinity. */
export function cgroupLimits(): { cores: number; memory: number } {
  const memberships = read('/proc/self/cgroup');
  const mounts = read('/proc/self/mountinfo');
  const groups = (controller: string): string[] => groupDirectories(controller, memberships, mounts);
  const unified = groups('');
  return {
    cores: least([
      ...unified.map((group) => coresOf(read(`${group}/cpu.max`).split(' '))),
      ...groups('cpu').map((group) => coresOf([read(`${group}/cpu.cfs_quota_us`), read(`${group}/cpu.cfs_period_us`)])),
    ]),
    memory: least([
      ...unified.map((group) => Number(read(`${group}/memory.max`))),
      ...groups('memory').map((group) => Number(read(`${group}/memory.limit_in_bytes`))),
    ]),
  };
}

/** The directories of the process's group and its visible ancestors. v1 has a tree for each controller; '' is v2. */
function groupDirectories(controller: string, memberships: string, mounts: string): string[] {
  const hasController = (list: string): boolean => list.split(',').includes(controller);
  const ownGroup = [...memberships.matchAll(/^\d+:([^:]*):(.*)$/gm)].find(([, list]) => hasController(list))?.[2];
  if (ownGroup === undefined) return [];
  const trees = mounts.matchAll(/^\d+ \d+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm);
  return [...trees].flatMap(([, mountRoot, mountPoint, type, options]) => {
    if (type === 'cgroup2' ? controller !== '' : !hasController(options)) return [];
    // A container may mount only the part of the tree below `mountRoot`.
    const [path, above] = [ownGroup, unescapePath(mountRoot)].map((group) => group.split('/').filter(Boolean));
    if (above.some((name, depth) => name !== path[depth])) return [];
    const parts = [unescapePath(mountPoint), ...path.slice(above.length)];
    return parts.map((_, depth) => parts.slice(0, depth + 1).join('/'));
  });
}

/** /proc/self/mountinfo writes spaces and backslashes as octal escapes. */
function unescapePath(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 8)));
}

function coresOf([quota, period]: string[]): number {
  return Math.ceil(Number(quota) / Number(period));
}

/** Returns the smallest limit that is set. An unset limit was read as NaN (from `max`), -1, or 0 (a missing file). */
function least(limits: number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

function read(path: string): string {
  return attempt(() => readFileSync(path, 'utf8')) ?? '';
}
