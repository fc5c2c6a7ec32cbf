import { closeSync, constants, fstatSync, openSync, read, readSync } from 'node:fs';
import { attempt, readFully, readNow, retryLater, ZjError } from '../base';
import type { LocalFile, Source } from '../codec';

/** A file by its path, or a descriptor that is open already and stays so. */
export function descriptorSource(from: string | number, mayBlock: boolean): Source & { file?: LocalFile } {
  const fd = typeof from === 'number' ? from : openSync(from, 'r');
  const stats = fstatSync(fd);
  const eager = stats.isFIFO() ? eagerReader(fd) : undefined;
  const close = (): void => {
    eager?.close();
    if (fd !== from) closeSync(fd);
  };
  if (stats.isDirectory()) {
    close();
    throw new ZjError('EISDIR', 'is a directory; name a file, or search it with zjgrep -r or zfan');
  }
  const live = !stats.isFile();
  let position = live || fd === from ? null : 0;
  const file = {
    fd,
    size: stats.size,
    readAt: (at: number, length: number) => readFully(fd, Buffer.allocUnsafe(length), at),
    seek(at: number) {
      position = at;
    },
  };
  const readNext = (into: Buffer): number => {
    const count = readNow(fd, into, position);
    if (position !== null) position += count;
    if (count === 0 && !live) refuseShrunk(fd, stats.size, position ?? 0);
    return count;
  };
  return {
    live,
    file: position === null ? undefined : file,
    read: live && !mayBlock ? (into) => readLater(fd, into) : readNext,
    readLater: eager?.readLater ?? ((into) => readLater(fd, into)),
    readArrived: eager?.readArrived,
    close,
  };
}

/** A file that is truncated in place, as by logrotate, only seems to end. A file of /proc never changes its size. */
function refuseShrunk(fd: number, firstSize: number, position: number): void {
  const { size } = fstatSync(fd);
  if (size !== firstSize && size < Math.max(firstSize, position))
    throw new ZjError('CHANGED', 'shrank while it was being read; read it again once nothing truncates it');
}

/** Reads on another thread. The signal is looked at before each try. */
export function readLater(fd: number, into: Buffer, signal?: AbortSignal): Promise<number> {
  return retryLater((done) => {
    signal?.throwIfAborted();
    read(fd, into, 0, into.length, null, done);
  });
}

/**
 * Opens a second way into a pipe, which never blocks. Linux opens the pipe anew through /proc, so the descriptor that we
 * share with other programs stays as it is. Returns undefined elsewhere.
 */
function eagerReader(fd: number): Pick<Source, 'readArrived' | 'readLater' | 'close'> | undefined {
  if (process.platform !== 'linux') return undefined;
  const own = attempt(() => openSync(`/proc/self/fd/${fd}`, constants.O_RDONLY | constants.O_NONBLOCK));
  if (own === undefined) return undefined;
  let isClosed = false;
  const tryToRead = (into: Buffer): number => (isClosed ? 0 : readSync(own, into, 0, into.length, null));
  return {
    readArrived: (into) => attempt(() => tryToRead(into)) ?? 0,
    // No thread waits for the pipe, so this read does not hold up the process's exit.
    readLater: (into) => retryLater((done) => done(null, tryToRead(into))),
    close() {
      isClosed = true;
      closeSync(own);
    },
  };
}
