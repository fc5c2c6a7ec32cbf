// Tells compressed files from others before any is decoded, by the name or by the first bytes.
import { closeSync, openSync, readSync } from 'node:fs';
import { GZIP_MAGIC, ZSTD_MAGIC } from '../decode/format';
import { statOf } from './stats';

export const COMPRESSED_NAME = /\.(zstd?|t?gz|xz|bz2|lz4|zip|7z)$/i;
const SKIPPABLE_FRAME_TAIL = '\x2a\x4d\x18';
const APPLE_DOUBLE_MAGIC = '\0\x05\x16\x07';

/** A regular file that is named as a compressed one, or begins as zstd or gzip does. */
export function isCompressedFile(path: string): boolean {
  return COMPRESSED_NAME.test(path) ? statOf(path)?.kind === 'file' : isCompressed(headOf(path));
}

/** macOS keeps the attributes of NAME in ._NAME on disks and in archives that have no other place for them. */
export function isMacAttributes(name: string, path: string): boolean {
  if (!name.startsWith('._')) return false;
  const head = headOf(path);
  return head === APPLE_DOUBLE_MAGIC || (COMPRESSED_NAME.test(name) && !isCompressed(head));
}

function isCompressed(head: string): boolean {
  const isSkippable = head.charCodeAt(0) >> 4 === 5 && head.slice(1) === SKIPPABLE_FRAME_TAIL;
  return head === ZSTD_MAGIC || head.startsWith(GZIP_MAGIC) || isSkippable;
}

/** Empty unless the file is regular and readable. Reading a pipe would use its bytes up. */
function headOf(path: string): string {
  if (statOf(path)?.kind !== 'file') return '';
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    const head = Buffer.alloc(ZSTD_MAGIC.length);
    return head.toString('latin1', 0, readSync(fd, head));
  } catch {
    return '';
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
