// What a file's headers say about it.

import { detectCodec, LookAhead, wholeSeekTable } from '../shared/codec';
import { needsRepacking, REPACK_ADVICE } from '../shared/index';
import { type Input, openSource } from '../shared/input';
import { Scope } from '../shared/simd';
import { forwardAccess } from './forward-access';
import { allFrames, type DescribeSettings, type FrameFacts, firstFrame, listedFrames } from './frames';

/** Null is "unknown". */
export type Description = { [Key in keyof FrameFacts]-?: Required<FrameFacts>[Key] | null } & {
  file: string;
  /** A codec's name, or `plain`. */
  format: string;
  compressedBytes: number;
  seekable: boolean | null;
};

/** A URL of up to this size is fetched whole, if its frames cannot be counted otherwise. */
const SMALL_URL_BYTES = 8 * 2 ** 20;

export async function describe(
  input: Input,
  settings: DescribeSettings,
  warn: (message: string) => void,
): Promise<Description> {
  const { path } = input;
  const isLocal = input.kind !== 'url';
  const source = openSource(input, isLocal ? 'blocking' : 'waiting', warn);
  const { file } = source;
  const scope = new Scope();
  try {
    const ahead = new LookAhead(source, scope, () => {});
    const format = settings.magicless ? 'zstd' : ((await detectCodec(ahead, path))?.name ?? 'plain');
    const access = isLocal && !file?.isRemote ? (file ?? forwardAccess(source, ahead.peek())) : undefined;
    let facts: FrameFacts = { checksum: format !== 'plain', indexBytes: 0 };
    if (format === 'zstd')
      facts = access ? allFrames(access, settings, warn) : await remoteFrames(ahead, input.size, settings, warn);
    if (facts.indexBytes && file && (await needsRepacking(file))) warn(REPACK_ADVICE);
    if (!access && input.size === undefined) await ahead.skip(Infinity);
    const compressedBytes = access?.size ?? input.size ?? ahead.offset;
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
      seekable: format !== 'zstd' ? false : file ? (await wholeSeekTable(file)) !== undefined : null,
      memoryBytes: facts.memoryBytes ?? null,
      indexBytes: facts.indexBytes ?? null,
    };
  } finally {
    source.close();
    scope.release();
  }
}

/** A frame does not state its stored size, so without a seek table, to count the frames is to fetch them all. */
async function remoteFrames(
  ahead: LookAhead,
  size: number | undefined,
  settings: DescribeSettings,
  warn: (message: string) => void,
): Promise<FrameFacts> {
  const { file } = ahead.source;
  const listed = file?.isRemote && !settings.magicless && (await listedFrames(file));
  if (listed) return listed;
  if ((size ?? 0) > SMALL_URL_BYTES || (await ahead.fill(SMALL_URL_BYTES + 1))) return firstFrame(ahead, settings);
  const bytes = ahead.peek();
  return allFrames({ size: bytes.length, readAt: (at, length) => bytes.subarray(at, at + length) }, settings, warn);
}
