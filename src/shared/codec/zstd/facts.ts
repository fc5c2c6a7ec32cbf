// What the headers of a zstd file's frames say about it.

import { ZjError } from '../../base';
import { isReadable } from '../codecs';
import { codecOf } from '../detect';
import type { LookAhead } from '../look-ahead';
import { truncated } from '../member';
import type { LocalFile, RemoteFile } from '../source';
import { type FrameHeader, MAX_BLOCK_BYTES, MAX_HEADER_BYTES, measureFrame, parseHeader, windowMemory } from './frames';
import { locate } from './locate';

/** What is missing is unknown. */
export interface FrameFacts {
  frames?: number;
  skippableFrames?: number;
  decodedBytes?: number;
  windowBytes?: number;
  checksum?: boolean;
  dictionaryId?: number;
  memoryBytes?: number;
  /** Of the index's frames, whether or not they still belong to the frames beside them. */
  indexBytes?: number;
}

export interface DescribeSettings {
  magicless?: boolean;
  ignoreTrailing?: boolean;
  warn(message: string): void;
  /** Whether the skippable frame of so many bytes at this offset is part of an index. */
  isIndexFrame(file: Pick<LocalFile, 'readAt'>, offset: number, bytes: number): boolean;
  /** Resolves to an object if the file ends in an index. */
  findIndex(file: RemoteFile): Promise<object | undefined>;
}

/** libzstd's context, a block of input and two of output, beside the window. */
const DECODER_BYTES = 96 * 1024 + 3 * MAX_BLOCK_BYTES;
/** A URL of up to this size is fetched whole, if its frames cannot be counted otherwise. */
const SMALL_URL_BYTES = 8 * 2 ** 20;
const NO_NEEDS = { windowBytes: 0, checksum: true, dictionaryId: 0, memoryBytes: 0 };

/** Hops over every block of every frame. */
export function allFrames(access: Pick<LocalFile, 'size' | 'readAt'>, settings: DescribeSettings): FrameFacts {
  const { readAt } = access;
  const found = { frames: 0, skippableFrames: 0, decodedBytes: 0, indexBytes: 0 };
  let needs = NO_NEEDS;
  for (let at = 0; at === 0 || readAt(at, 1).length > 0; ) {
    const header = parseHeader(readAt(at, MAX_HEADER_BYTES), settings.magicless ?? false, at);
    if (header === undefined) {
      // A gzip member does not state its length, so what follows it cannot be told from headers.
      if (isReadable(codecOf(readAt(at, MAX_HEADER_BYTES)))) return {};
      const problem = `${access.size - at} bytes at byte offset ${at} are not a zstd frame`;
      if (!settings.ignoreTrailing)
        throw new ZjError('TRAILING_DATA', `${problem}; check the file with --test, or pass --ignore-trailing`);
      settings.warn(problem);
      break;
    }
    if (header === 'short') throw truncated(access.size);
    const isIndex = header.type === 'skippable' && settings.isIndexFrame(access, at, header.totalBytes);
    const end = header.type === 'skippable' ? at + header.totalBytes : measureFrame(readAt, at, header)?.end;
    if (end === undefined || readAt(end - 1, 1).length === 0) throw truncated(access.size);
    at = end;
    if (header.type === 'skippable') {
      found.skippableFrames++;
      if (isIndex) found.indexBytes += header.totalBytes;
      continue;
    }
    found.frames++;
    found.decodedBytes += header.contentBytes ?? NaN;
    needs = withFrame(needs, header);
  }
  return {
    ...found,
    ...needs,
    checksum: needs.checksum && found.frames > 0,
    decodedBytes: Number.isNaN(found.decodedBytes) ? undefined : found.decodedBytes,
  };
}

/** A frame does not state its stored size, so without a seek table, to count the frames is to fetch them all. */
export async function remoteFrames(
  ahead: LookAhead,
  size: number | undefined,
  settings: DescribeSettings,
): Promise<FrameFacts> {
  const { file } = ahead.source;
  const listed = file?.isRemote && !settings.magicless && (await listedFrames(file, settings));
  if (listed) return listed;
  if ((size ?? 0) > SMALL_URL_BYTES || (await ahead.fill(SMALL_URL_BYTES + 1))) return firstFrame(ahead, settings);
  const bytes = ahead.peek();
  return allFrames({ size: bytes.length, readAt: (at, length) => bytes.subarray(at, at + length) }, settings);
}

/** From the seek table and a sample of the frames' headers, if the two agree. */
async function listedFrames(file: RemoteFile, { findIndex }: DescribeSettings): Promise<FrameFacts | undefined> {
  const [passed, index] = await Promise.all([locate(file, Infinity), findIndex(file)]);
  if (!passed.isAll || passed.decoded === 0) return undefined;
  return {
    frames: passed.frames - passed.emptyFrames,
    // The table is a skippable frame too.
    skippableFrames: passed.emptyFrames + 1,
    decodedBytes: passed.decoded,
    indexBytes: index ? passed.emptyBytes : 0,
    ...passed.headers.reduce(withFrame, NO_NEEDS),
  };
}

/** What the first frame needs, which is all that can be known without reading on. */
async function firstFrame(input: LookAhead, { magicless = false }: DescribeSettings): Promise<FrameFacts> {
  for (;;) {
    await input.fill(MAX_HEADER_BYTES);
    const header = parseHeader(input.peek(MAX_HEADER_BYTES), magicless, input.offset);
    if (typeof header !== 'object') return {};
    if (header.type === 'frame') return withFrame(NO_NEEDS, header);
    await input.skip(header.totalBytes);
  }
}

function withFrame(needs: typeof NO_NEEDS, header: FrameHeader): typeof NO_NEEDS {
  return {
    windowBytes: Math.max(needs.windowBytes, header.windowBytes),
    checksum: needs.checksum && header.checksum,
    dictionaryId: needs.dictionaryId || header.dictionaryId,
    memoryBytes: Math.max(needs.memoryBytes, windowMemory(header) + DECODER_BYTES),
  };
}
