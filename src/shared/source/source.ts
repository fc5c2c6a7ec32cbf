import { closeSync, fstatSync, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { readLater, readNow } from '../descriptors';
import { usageError } from '../errors';

/** Where compressed bytes come from. */
export interface Source {
  /** Whether a read may have to wait for a writer, as on a pipe. */
  readonly live: boolean;
  /** Set for a named regular file. */
  readonly file?: RandomAccess;
  /** Reads at least one byte, or none at the end. */
  read(into: Buffer): number | Promise<number>;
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
export function openSource(path: string, mayBlock: boolean): Source & { fd: number } {
  const fd = path === STDIN ? 0 : openSync(path, 'r');
  const stats = fstatSync(fd);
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
    close: () => (path === STDIN ? undefined : closeSync(fd)),
  };
}

/** Closing the source destroys the stream. */
export function streamSource(stream: Readable): Source {
  const pieces: AsyncIterator<unknown> = stream[Symbol.asyncIterator]();
  let rest: Uint8Array = new Uint8Array(0);
  return {
    live: true,
    async read(into) {
      while (rest.length === 0) {
        const { done, value } = await pieces.next();
        if (done) return 0;
        if (typeof value !== 'string' && !(value instanceof Uint8Array))
          throw usageError('the stream is in object mode; give one of bytes');
        rest = typeof value === 'string' ? Buffer.from(value) : value;
      }
      const count = Math.min(rest.length, into.length);
      into.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
    close: () => void stream.destroy(),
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
