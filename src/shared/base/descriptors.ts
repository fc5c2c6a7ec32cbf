// Reads and writes on descriptors. One that another program has left non-blocking is waited for, and a call that a
// signal interrupts is made again.
import { readSync, writeSync } from 'node:fs';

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

export function writeNow(fd: number, bytes: Buffer): void {
  for (let at = 0; at < bytes.length; ) at += retryNow(() => writeSync(fd, bytes, at));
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

/** Makes a read or a write that answers through a callback, until it succeeds or really fails. Returns its count. */
export async function retryLater(attempt: (done: Callback) => void): Promise<number> {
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
