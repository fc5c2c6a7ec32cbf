// The steps by which an output gets onto the disk and stays there: making its folder, syncing, renaming and removing.
import { closeSync, fsync, fsyncSync, mkdirSync, openSync, renameSync, unlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { about, attempt, concerning } from '../../shared/base';
import { exists, PLATFORM } from '../../shared/input';

/** The codes with which a mount says that it cannot sync. What was written is still good. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS'];
const IN_USE_WAITS_MS = [10, 20, 50, 100, 200, 400, 800, 1600, 3200];

/** Makes a file, after making its folder if that turns out to be needed. */
export function inFolder<T>(path: string, make: () => T): T {
  try {
    return make();
  } catch {
    mkdirSync(dirname(path), { recursive: true });
    return make();
  }
}

/** Resolves when a file is on the disk. It needs no thread of ours, so the next input does not wait for it. */
export async function syncFile(temporary: string, name: string): Promise<void> {
  try {
    // Windows syncs only what is open for writing.
    const fd = openSync(temporary, process.platform === 'win32' ? 'r+' : 'r');
    const error = await new Promise<NodeJS.ErrnoException | null>((resolve) => fsync(fd, resolve));
    closeSync(fd);
    if (error && !CANNOT_SYNC.includes(error.code ?? '')) throw error;
  } catch (error) {
    throw about(`cannot write ${name}`, error);
  }
}

export function rename(temporary: string, path: string): void {
  concerning(`cannot write ${path}`, () => onceFree(() => renameSync(temporary, path)));
}

export function remove(path: string): void {
  if (exists(path)) concerning(`cannot remove ${path}`, () => onceFree(() => unlinkSync(path)));
}

/** Windows cannot rename or remove a file while a virus scanner has it open, as one does for a moment with a new file. */
export function onceFree(action: () => void, { inUseCodes } = PLATFORM): void {
  for (const wait of IN_USE_WAITS_MS) {
    try {
      action();
      return;
    } catch (error) {
      if (!inUseCodes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  action();
}

/** Makes a rename or a removal survive a power cut. Some file systems cannot. */
export function syncDirectory(path: string): void {
  attempt(() => {
    const fd = openSync(path, 'r');
    attempt(() => fsyncSync(fd));
    closeSync(fd);
  });
}
