import { closeSync, constants, fstatSync, openSync, statSync } from 'node:fs';
import { eagerReader, readLater, readNow } from '../descriptors';
import { ZjError } from '../errors';
import { pipeSource } from './stream';

/** Where compressed bytes come from. */
export interface Source {
  /** Whether a read may have to wait for a writer, as on a pipe. */
  readonly live: boolean;
  /** Set for a named regular file. */
  readonly file?: RandomAccess & { fd: number };
  /** Reads at least one byte, or none at the end. */
  read(into: Buffer): number | Promise<number>;
  /** Reads what has already arrived, if anything has, from a source that is live. */
  readArrived?(into: Buffer): number;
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

/**
 * How a pipe is read. Blocking is fastest, for a thread that has nothing else to attend to. A waiting read leaves
 * the thread free, and a cancellable one can also be given up.
 */
export type PipeMode = 'blocking' | 'waiting' | 'cancellable';

export function openSource(path: string, mode: PipeMode, size?: number): Source {
  if (size === undefined && mode !== 'blocking') {
    const stats = path === STDIN ? fstatSync(0) : statSync(path);
    if (path === STDIN && mode === 'cancellable' && (stats.isFIFO() || stats.isSocket())) return pipeSource(0);
    // Linux does not report a named pipe's end until a writer has come and gone.
    if (path !== STDIN && stats.isFIFO() && process.platform === 'linux')
      return pipeSource(openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
  }
  return descriptorSource(path, mode === 'blocking');
}

export function descriptorSource(path: string, mayBlock: boolean): Source & { fd: number } {
  const fd = path === STDIN ? 0 : openSync(path, 'r');
  const stats = fstatSync(fd);
  const eager = stats.isFIFO() ? eagerReader(fd) : undefined;
  const close = (): void => {
    eager?.close();
    if (path !== STDIN) closeSync(fd);
  };
  if (stats.isDirectory()) {
    close();
    throw new ZjError('EISDIR', 'is a directory; name a file, or search it with zjgrep -r or zfan');
  }
  const live = !stats.isFile();
  let position = live || path === STDIN ? null : 0;
  const file = {
    fd,
    size: stats.size,
    readAt(at: number, length: number) {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, readNow(fd, bytes, at));
    },
    seek(at: number) {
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
    readArrived: eager?.read,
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
