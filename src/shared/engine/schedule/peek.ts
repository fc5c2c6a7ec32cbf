// Looks into an input before its job starts. Failures are ignored here, since the job will meet and explain them.
import { type LocalFile, MAX_HEADER_BYTES, parseHeader, type Source, windowMemory } from '../../codec';
import { findIndex } from '../../index';
import { type Input, openSource, peekInto } from '../../input';

const MAX_SKIPPABLE_FRAMES = 16;

/** Returns the memory that the window of a regular file's first zstd frame needs, or 0 if that is not known. */
export function firstWindow(path: string, magicless: boolean): number {
  const read = ({ readAt }: LocalFile): number => {
    for (let at = 0, skipped = 0; skipped < MAX_SKIPPABLE_FRAMES; skipped++) {
      const header = parseHeader(readAt(at, MAX_HEADER_BYTES), magicless, at);
      if (typeof header !== 'object') break;
      if (header.type === 'frame') return windowMemory(header);
      at += header.totalBytes;
    }
    return 0;
  };
  return peekInto(path, read) ?? 0;
}

export async function isIndexedFile(input: Input): Promise<boolean> {
  if (input.kind !== 'file') return false;
  let source: Source | undefined;
  try {
    source = openSource(input, 'blocking');
    return source.file !== undefined && (await findIndex(source.file)) !== undefined;
  } catch {
    return false;
  } finally {
    source?.close();
  }
}
