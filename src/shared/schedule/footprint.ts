// What can be learnt of an input before its job starts. Any failure here is left for the job to meet and explain.

import { statSync } from 'node:fs';
import { findIndex } from '../index/groups';
import { openSource, type RandomAccess, type Source, STDIN } from '../source/source';
import { MAX_HEADER_BYTES, parseHeader, windowMemory } from '../zstd/frames';

const MAX_SKIPPABLE_FRAMES = 16;

/** Undefined for what can be read only once and in order, such as a pipe. */
export function sizeOf(path: string): number | undefined {
  if (path === STDIN) return undefined;
  try {
    const stats = statSync(path);
    return stats.isFile() || stats.isDirectory() ? stats.size : undefined;
  } catch {
    return 0;
  }
}

/** The memory that a regular file's first frame needs. */
export function firstWindow(path: string, magicless: boolean): number {
  const read = ({ readAt }: RandomAccess): number => {
    for (let at = 0, skipped = 0; skipped < MAX_SKIPPABLE_FRAMES; skipped++) {
      const header = parseHeader(readAt(at, MAX_HEADER_BYTES), magicless, at);
      if (typeof header !== 'object') break;
      if (header.type === 'frame') return windowMemory(header);
      at += header.totalBytes;
    }
    return 0;
  };
  return peek(path, read) ?? 0;
}

export function hasIndex(path: string): boolean {
  return peek(path, findIndex) !== undefined;
}

function peek<T>(path: string, read: (file: RandomAccess) => T): T | undefined {
  let source: Source | undefined;
  try {
    source = openSource(path, 'waiting');
    return source.file && read(source.file);
  } catch {
    return undefined;
  } finally {
    source?.close();
  }
}
