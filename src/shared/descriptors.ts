// Reads and writes on descriptors. One that another program has left non-blocking is waited for, not an error.
import { read, readSync, write, writeSync } from 'node:fs';

const LONGEST_WAIT_MS = 20;

type Callback = (error: Error | null, count: number) => void;

export function readNow(fd: number, into: Buffer, position: number | null = null): number {
  return retryNow(() => readSync(fd, into, 0, into.length, position));
}

export function readLater(fd: number, into: Buffer): Promise<number> {
  return retryLater((done) => read(fd, into, 0, into.length, null, done));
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
  if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
  return Math.min(LONGEST_WAIT_MS, 0.05 * (tries + 1));
}
