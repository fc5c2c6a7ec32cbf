import { closeSync, fstatSync, openSync, statSync } from 'node:fs';
import { readLater, readNow } from '../descriptors';
import { ZjError } from '../errors';
import { fifoSource } from './stream';

/** Where compressed bytes come from. */
export interface Source {
  /** Whether a read may have to wait for a writer, as on a pipe. */
  readonly live: boolean;
  /** Set for a named regular file. */
  readonly file?: RandomAccess;
  /** Reads at least one byte, or none at the end. */
  read(into: Buffer): number | Promise<number>;
  /** Makes a read that is waiting fail. */
  interrupt?(): void;
  close(): void;
}

export interface RandomAccess {
  readonly size: number;
  /** Fewer bytes come back only at the end of the file. */
  readAt(position: number, length: number): Buffer;
  /** Makes the source's next read start here. */
  seek(position: number): void;
}

export const STDIN = '-';

/** What messages call an input. */
export function nameOf(path: string): string {
  return path === STDIN ? '(standard input)' : path;
}

/** `mayBlock` allows the faster, blocking read of a pipe, for a thread that has nothing else to attend to. */
export function openSource(path: string, mayBlock: boolean): Source {
  if (mayBlock || path === STDIN || process.platform !== 'linux' || !statSync(path).isFIFO())
    return descriptorSource(path, mayBlock);
  return fifoSource(path);
}

export function descriptorSource(path: string, mayBlock: boolean): Source & { fd: number } {
  const fd = path === STDIN ? 0 : openSync(path, 'r');
  const close = (): void => (path === STDIN ? undefined : closeSync(fd));
  const stats = fstatSync(fd);
  if (stats.isDirectory()) {
    close();
    throw new ZjError('EISDIR', 'is a directory; name a file, or give a directory of inputs to zfan');
  }
  const live = !stats.isFile();
  let position = live || path === STDIN ? null : 0;
  const file: RandomAccess = {
    size: stats.size,
    readAt(at, length) {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, readNow(fd, bytes, at));
    },
    seek(at) {
      position = at;
    },
  };
  const read = (into: Buffer): number => {
    const count = readNow(fd, into, position);
    if (position !== null) position += count;
    return count;
  };
  return {
    fd,
    live,
    file: position === null ? undefined : file,
    read: live && !mayBlock ? (into) => readLater(fd, into) : read,
    close,
  };
}

export function bufferSource(bytes: Buffer): Source {
  let position = 0;
  return {
    live: false,
    read(into) {
      const count = bytes.copy(into, 0, position);
      position += count;
      return count;
    },
    close() {},
  };
}
