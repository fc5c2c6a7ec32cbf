import { fstatSync } from 'node:fs';
import { writeLater, writeNow } from '../descriptors';
import { about } from '../errors';
import type { Send } from '../sink/sink';

export function isTerminal(fd: number): boolean {
  // Loading the tty module takes a few milliseconds, which a pipe or a file need not pay.
  return fstatSync(fd).isCharacterDevice() && (require('node:tty') as typeof import('node:tty')).isatty(fd);
}

export function print(text: string | Buffer): void {
  try {
    writeNow(1, typeof text === 'string' ? Buffer.from(text) : text);
  } catch (error) {
    handle(error);
  }
}

export function stdoutSender(): Send {
  const stats = fstatSync(1);
  return stats.isFIFO() || stats.isSocket() ? (piece) => writeLater(1, piece).catch(handle) : print;
}

/** A reader that has seen enough is no failure. */
function handle(error: unknown): never {
  if (['EPIPE', 'ECONNRESET'].includes((error as NodeJS.ErrnoException).code ?? '')) process.exit(0);
  throw about('cannot write to stdout', error);
}
