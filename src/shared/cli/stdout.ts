// Writes to stdout and stderr by descriptor, which is quicker than Node's streams and leaves a pipe blocking.
import { fstatSync, write } from 'node:fs';
import { about, deferred, retryLater, writeNow, ZjError } from '../base';

export function isTerminal(fd: number): boolean {
  // Loading the tty module takes a few milliseconds, which a pipe or a file need not pay.
  return fstatSync(fd).isCharacterDevice() && deferred('node:tty').isatty(fd);
}

/**
 * A Windows console reads bytes in its own code page. Node's terminal stream gives it UTF-16 instead, and does the
 * work of escape sequences where the console cannot. The stream may keep what it is given, so it gets a copy.
 */
export function writeStandard(fd: 1 | 2, bytes: Buffer): void {
  if (process.platform === 'win32' && isTerminal(fd)) process[fd === 1 ? 'stdout' : 'stderr'].write(Buffer.from(bytes));
  else writeNow(fd, bytes);
}

export function print(text: string | Buffer): void {
  try {
    writeStandard(1, typeof text === 'string' ? Buffer.from(text) : text);
  } catch (error) {
    handle(error);
  }
}

export function isFile(fd: number): boolean {
  return fstatSync(fd).isFile();
}

export function isPipe(fd: number): boolean {
  const stats = fstatSync(fd);
  return stats.isFIFO() || stats.isSocket();
}

/** Writes on another thread, so that waiting for a pipe's reader overlaps with making more. */
export async function printLater(bytes: Buffer): Promise<void> {
  for (let at = 0; at < bytes.length; ) at += await retryLater((done) => write(1, bytes, at, done)).catch(handle);
}

let mayClose = true;

/** From now on a closed stdout is an error, since status 0 would hide a failure or work that is left undone. */
export function requireStdout(): void {
  mayClose = false;
}

/** If the reader has closed the pipe, as `head` does, the run ends with status 0. On Windows that can be EOF. */
function handle(error: unknown): never {
  const isClosed = ['EPIPE', 'ECONNRESET', 'EOF'].includes((error as NodeJS.ErrnoException).code ?? '');
  if (!isClosed) throw about('cannot write to stdout', error);
  if (mayClose) process.exit(0);
  throw new ZjError('EPIPE', 'stdout was closed before the run ended; for the whole run, send it to a file', error);
}
