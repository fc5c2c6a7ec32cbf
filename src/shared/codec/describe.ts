// Describes a source from its headers alone, without decoding it.

import { Scope } from '../simd';
import { detectCodec } from './detect';
import { LookAhead } from './look-ahead';
import type { LocalFile, Source } from './source';
import { allFrames, type DescribeSettings, type FrameFacts, remoteFrames } from './zstd/facts';
import { SeekTable } from './zstd/seek-table';

/** Null is "unknown". */
export type Description = { [Key in keyof FrameFacts]-?: Required<FrameFacts>[Key] | null } & {
  file: string;
  /** A codec's name, or `plain`. */
  format: string;
  compressedBytes: number;
  seekable: boolean | null;
};

const WINDOW_BYTES = 256 * 1024;
const HAS_CHECKSUM: Record<string, boolean | undefined> = { plain: false, gzip: true };

/** A local source must be one that blocks. A URL's `size` is undefined if its server does not say. */
export async function describeSource(
  source: Source,
  { kind, path, size }: { kind: string; path: string; size?: number },
  settings: DescribeSettings,
): Promise<Description> {
  const { file } = source;
  const scope = new Scope();
  try {
    const ahead = new LookAhead(source, scope);
    const format = settings.magicless ? 'zstd' : ((await detectCodec(ahead, path))?.name ?? 'plain');
    const access = kind !== 'url' && !file?.isRemote ? (file ?? forwardAccess(source, ahead.peek())) : undefined;
    let facts: FrameFacts = { checksum: HAS_CHECKSUM[format], indexBytes: 0 };
    if (format === 'zstd') facts = access ? allFrames(access, settings) : await remoteFrames(ahead, size, settings);
    if (!access && size === undefined) await ahead.skip(Infinity);
    const compressedBytes = access?.size ?? size ?? ahead.offset;
    const table = format === 'zstd' && file ? await SeekTable.find(file) : undefined;
    // The order of the keys is that of `--list --json`.
    return {
      file: path,
      format,
      frames: facts.frames ?? null,
      skippableFrames: facts.skippableFrames ?? null,
      compressedBytes,
      decodedBytes: format === 'plain' ? compressedBytes : (facts.decodedBytes ?? null),
      windowBytes: facts.windowBytes ?? null,
      checksum: facts.checksum ?? null,
      dictionaryId: facts.dictionaryId ?? null,
      seekable: format === 'zstd' && !file ? null : ((await table?.isWhole()) ?? false),
      memoryBytes: facts.memoryBytes ?? null,
      indexBytes: facts.indexBytes ?? null,
    };
  } finally {
    scope.release();
  }
}

/** Reads a blocking pipe as if it were a file, provided that positions only rise. Asking for the size reads it all. */
function forwardAccess(pipe: Source, alreadyRead: Buffer): Pick<LocalFile, 'size' | 'readAt'> {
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
