import type { LocalFile, Source } from '../shared/codec';

const WINDOW_BYTES = 256 * 1024;

/** Reads a blocking pipe as if it were a file, provided that positions only rise. Asking for the size reads it all. */
export function forwardAccess(pipe: Source, alreadyRead: Buffer): Pick<LocalFile, 'size' | 'readAt'> {
  let window = alreadyRead;
  let windowStart = 0;
  /** Reads on, keeping what lies from `position` on. False at the end. */
  const advance = (position: number): boolean => {
    const kept = window.subarray(Math.min(window.length, position - windowStart));
    const next = Buffer.allocUnsafe(kept.length + WINDOW_BYTES);
    windowStart += window.length - kept.length;
    window = next.subarray(0, kept.copy(next) + (pipe.read(next.subarray(kept.length)) as number));
    return window.length > kept.length;
  };
  return {
    readAt(position, length) {
      while (position + length > windowStart + window.length && advance(position));
      return window.subarray(position - windowStart, position - windowStart + length);
    },
    get size() {
      while (advance(Infinity));
      return windowStart;
    },
  };
}
