// Makes files and folders that are open to nobody whom their inputs are closed to. The umask narrows them further.
import { chmodSync, closeSync, fstatSync, mkdirSync, openSync, statSync, unlinkSync } from 'node:fs';
import type { InputFile } from '../../shared/input';

/** The most that a file may allow: its permissions, and the group that those are meant for. */
export interface Access {
  mode: number;
  gid?: number;
}

const OWNER = 0o600;

/** What all these inputs allow. A URL allows anything. */
export function accessOf(inputs: Pick<InputFile, 'stats'>[]): Access {
  const files = inputs.flatMap(({ stats }) => stats ?? []);
  const gid = files[0]?.gid;
  return {
    mode: OWNER | files.reduce((common, { mode }) => common & mode, 0o666),
    gid: files.every((file) => file.gid === gid) ? gid : undefined,
  };
}

/** Opens a new file for writing. */
export function createFile(path: string, { mode, gid }: Access): number {
  const fd = openSync(path, 'wx', mode);
  if (forAnyGroup(mode) === mode || fstatSync(fd).gid === gid) return fd;
  // A chmod would not shut out someone who has opened the file in the meantime.
  closeSync(fd);
  unlinkSync(path);
  return openSync(path, 'wx', forAnyGroup(mode));
}

/**
 * Makes a folder of a split, in which the names reveal the inputs' values. Owner, group and others each get `rwx` if they
 * may read the inputs, and otherwise nothing.
 */
export function createFolder(path: string, { mode, gid }: Access): void {
  const forFolder = (bits: number): number => (bits & 0o444) | ((bits & 0o444) >> 1) | ((bits & 0o444) >> 2);
  mkdirSync(path, forFolder(mode));
  if (forFolder(forAnyGroup(mode)) === forFolder(mode)) return;
  const made = statSync(path);
  if (made.gid !== gid) chmodSync(path, made.mode & 0o7700);
}

/** Under another group, its members and all others get only what the input gave to both. */
function forAnyGroup(mode: number): number {
  const both = mode & (mode >> 3) & 0o7;
  return OWNER | (both << 3) | both;
}
