import { closeSync, fsync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { about, concerning, writeNow } from '../../shared/base';

/** The codes with which a mount says that it cannot sync. What was written is still good. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS'];

const syncDescriptor = (fd: number): Promise<void> =>
  new Promise((resolve, reject) =>
    fsync(fd, (error) => (error && !CANNOT_SYNC.includes(error.code ?? '') ? reject(error) : resolve())),
  );

/** A file under a temporary name. Its owner may give it the real one once it is closed and synced. */
export class StagedFile {
  private fd?: number;

  /** `name` is how errors speak of the file. Nothing is created before the first write. */
  constructor(
    private readonly temporary: string,
    private readonly name: string,
  ) {}

  write(bytes: Buffer): void {
    concerning(`cannot write ${this.name}`, () => {
      this.fd ??= inFolder(this.temporary, () => openSync(this.temporary, 'wx'));
      writeNow(this.fd, bytes);
    });
  }

  close(): void {
    const { fd } = this;
    this.fd = undefined;
    if (fd !== undefined) concerning(`cannot write ${this.name}`, () => closeSync(fd));
  }

  abandon(): void {
    try {
      this.close();
    } catch {
      // The file is about to be removed, so a failure to close it does not matter.
    }
  }
}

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
    await syncDescriptor(fd).finally(() => closeSync(fd));
  } catch (error) {
    throw about(`cannot write ${name}`, error);
  }
}
