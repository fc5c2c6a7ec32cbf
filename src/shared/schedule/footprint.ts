// What can be learnt of an input before its job starts. Any failure here is left for the job to meet and explain.
import { statSync } from 'node:fs';
import { openSource, type Source, STDIN } from '../source/source';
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
  let source: Source | undefined;
  try {
    source = openSource(path, 'waiting');
    for (let at = 0, skipped = 0; source.file && skipped < MAX_SKIPPABLE_FRAMES; skipped++) {
      const header = parseHeader(source.file.readAt(at, MAX_HEADER_BYTES), magicless, at);
      if (typeof header !== 'object') break;
      if (header.type === 'frame') return windowMemory(header);
      at += header.totalBytes;
    }
    return 0;
  } catch {
    return 0;
  } finally {
    source?.close();
  }
}
