// Reads and writes on descriptors. One that another program has left non-blocking is waited for, and a call that a
// signal interrupts is made again.
import { closeSync, constants, openSync, read, readSync, write, writeSync } from 'node:fs';

const LONGEST_WAIT_MS = 20;

type Callback = (error: Error | null, count: number) => void;

export function readNow(fd: number, into: Buffer, position: number | null = null): number {
  return retryNow(() => readSync(fd, into, 0, into.length, position));
}

/** Fewer bytes come back only at the end of the file, though some mounts give less at a time. */
export function readFully(fd: number, into: Buffer, position: number): Buffer {
  let length = 0;
  for (let count = 1; count > 0 && length < into.length; length += count)
    count = readNow(fd, into.subarray(length), position + length);
  return into.subarray(0, length);
}

/** The signal is looked at before each try. */
export function readLater(fd: number, into: Buffer, signal?: AbortSignal): Promise<number> {
  return retryLater((done) => {
    signal?.throwIfAborted();
    read(fd, into, 0, into.length, null, done);
  });
}

export interface EagerReader {
  /** Gives 0 if nothing has arrived. */
  read(into: Buffer): number;
  /** Looks again and again until something has. No thread waits, so it does not hold up the process's exit. */
  readLater(into: Buffer): Promise<number>;
  close(): void;
}

/**
 * A second way into a pipe, which never blocks. Linux opens the pipe anew through /proc, so the descriptor that we share
 * with other programs stays as it is. Undefined elsewhere.
 */
export function eagerReader(fd: number): EagerReader | undefined {
  if (process.platform !== 'linux') return undefined;
  let own: number;
  try {
    own = openSync(`/proc/self/fd/${fd}`, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
  let isClosed = false;
  const read = (into: Buffer): number => (isClosed ? 0 : readSync(own, into, 0, into.length, null));
  return {
    read(into) {
      try {
        return read(into);
      } catch {
        return 0;
      }
    },
    async readLater(into) {
      for (let tries = 0; ; tries++) {
        try {
          return read(into);
        } catch (error) {
          const wait = waitAfter(error, tries);
          await new Promise((resolve) => setTimeout(resolve, wait));
        }
      }
    },
    close() {
      isClosed = true;
      closeSync(own);
    },
  };
}

export function writeNow(fd: number, bytes: Buffer): void {
  for (let at = 0; at < bytes.length; ) at += retryNow(() => writeSync(fd, bytes, at));
}

/** Writes on another thread, so that waiting for a pipe's reader overlaps with making more. */
export async function writeLater(fd: number, bytes: Buffer): Promise<void> {
  for (let at = 0; at < bytes.length; ) at += await retryLater((done) => write(fd, bytes, at, done));
}

function retryNow(attempt: () => number): number {
  for (let tries = 0; ; tries++) {
    try {
      return attempt();
    } catch (error) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitAfter(error, tries));
    }
  }
}

async function retryLater(attempt: (done: Callback) => void): Promise<number> {
  for (let tries = 0; ; tries++) {
    try {
      return await new Promise((resolve, reject) =>
        attempt((error, count) => (error ? reject(error) : resolve(count))),
      );
    } catch (error) {
      const wait = waitAfter(error, tries);
      if (wait >= 1) await new Promise((resolve) => setTimeout(resolve, wait));
    }
  }
}

/** Milliseconds to wait before trying again. Throws the error if it is a real one. */
function waitAfter(error: unknown, tries: number): number {
  if (!['EAGAIN', 'EINTR'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  return Math.min(LONGEST_WAIT_MS, 0.05 * (tries + 1));
}
