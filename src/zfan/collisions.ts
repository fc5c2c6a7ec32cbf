// Finds two paths that would be one file once written. Some disks take Log and log for one name, some also the two
// ways in which Unicode writes é, and their rules differ. So paths that any disk might confuse are only suspects, and
// the disk in question is asked about them.
import { realpathSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { attempt } from '../shared/base';
import { exists } from '../shared/input';

/** Whether two different names in a folder, which need not exist yet, are one to its disk. */
export type SameName = (folder: string, one: string, other: string) => boolean;

/** Equal for any two names that some disk takes for one. */
export function fold(name: string): string {
  return /[\u0080-\uffff]/.test(name)
    ? name.normalize('NFD').toLowerCase().toUpperCase().toLowerCase().normalize('NFD')
    : name.toLowerCase();
}

/** The places in `paths` of the first two that collide. */
export function findCollision(paths: string[], sameName: SameName = askDisk): [number, number] | undefined {
  const realFolders = new Map<string, string>();
  const realOf = (path: string): string => {
    const cut = Math.max(path.lastIndexOf('/'), path.lastIndexOf(sep)) + 1;
    const folder = path.slice(0, cut);
    if (!realFolders.has(folder)) realFolders.set(folder, join(futurePath(resolve(folder)), sep));
    return realFolders.get(folder) + path.slice(cut);
  };
  const answers = new Map<string, boolean>();
  const areOne = (one: string[], other: string[]): boolean =>
    one.every((name, depth) => {
      if (name === other[depth]) return true;
      const folder = one.slice(0, depth).join(sep) + sep;
      const question = `${folder}${name}\0${other[depth]}`;
      if (!answers.has(question)) answers.set(question, sameName(folder, name, other[depth]));
      return answers.get(question);
    });

  const suspects = new Map<string, number[]>();
  for (let index = 0; index < paths.length; index++) {
    const real = realOf(paths[index]);
    const key = fold(real);
    const earlier = suspects.get(key);
    const other = earlier?.find((at) => areOne(realOf(paths[at]).split(sep), real.split(sep)));
    if (other !== undefined) return [other, index];
    if (earlier) earlier.push(index);
    else suspects.set(key, [index]);
  }
  return undefined;
}

/** Where a folder is or will be, with the links on its way resolved. */
function futurePath(folder: string): string {
  const real = attempt(() => realpathSync.native(folder));
  if (real || exists(folder) || dirname(folder) === folder) return real ?? folder;
  return join(futurePath(dirname(folder)), basename(folder));
}

/** Makes an empty file with one name in its own, and looks for it under the other. A new folder has its parent's rules. */
function askDisk(folder: string, one: string, other: string): boolean {
  if (!exists(folder) && dirname(folder) !== folder) return askDisk(dirname(folder), one, other);
  const lead = join(folder, `.zfan-${Math.random().toString(36).slice(2, 10)}-`);
  try {
    writeFileSync(`${lead}${one}.tmp`, '', { flag: 'wx' });
    const isOne = exists(`${lead}${other}.tmp`);
    rmSync(`${lead}${one}.tmp`);
    return isOne;
  } catch {
    return process.platform === 'win32' || process.platform === 'darwin';
  }
}
