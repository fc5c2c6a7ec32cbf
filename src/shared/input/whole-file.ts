import { closeSync, fstatSync, openSync } from 'node:fs';
import { formatSize, readNow, usageError } from '../base';
import { STDIN } from './input';

/** Just under the longest string that V8 makes. */
const MAX_BYTES = 500 * 2 ** 20;
const READ_BYTES = 64 * 1024;

/** All of a list or a config, which may be stdin or another pipe. */
export function readWhole(path: string): Buffer {
  const fd = path === STDIN ? 0 : openSync(path, 'r');
  try {
    const { size } = fstatSync(fd);
    const pieces: Buffer[] = [];
    for (let total = 0, count = 1; count > 0; total += count) {
      if (Math.max(size, total) > MAX_BYTES)
        throw usageError(`is over ${formatSize(MAX_BYTES)}, the most that a list or a config may have; split it`);
      const piece = Buffer.allocUnsafe(Math.max(READ_BYTES, size - total));
      count = readNow(fd, piece);
      pieces.push(count < piece.length / 2 ? Buffer.from(piece.subarray(0, count)) : piece.subarray(0, count));
    }
    return Buffer.concat(pieces);
  } finally {
    if (path !== STDIN) closeSync(fd);
  }
}
