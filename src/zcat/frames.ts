// What the headers of a zstd file's frames say about it.

import { truncated, ZjError } from '../shared/base';
import {
  codecOf,
  type FrameHeader,
  type LocalFile,
  type LookAhead,
  locate,
  MAX_BLOCK_BYTES,
  MAX_HEADER_BYTES,
  measureFrame,
  parseHeader,
  type RemoteFile,
  windowMemory,
} from '../shared/codec';
import { findIndex, PREFIX_BYTES, readPrefix } from '../shared/index';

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
}

/** libzstd's context, a block of input and two of output, beside the window. */
const DECODER_BYTES = 96 * 1024 + 3 * MAX_BLOCK_BYTES;
const NO_NEEDS = { windowBytes: 0, checksum: true, dictionaryId: 0, memoryBytes: 0 };

/** Hops over every block of every frame. */
export function allFrames(
  access: Pick<LocalFile, 'size' | 'readAt'>,
  settings: DescribeSettings,
  warn: (message: string) => void,
): FrameFacts {
  const { readAt } = access;
  const found = { frames: 0, skippableFrames: 0, decodedBytes: 0, indexBytes: 0 };
  let needs = NO_NEEDS;
  for (let at = 0; at === 0 || readAt(at, 1).length > 0; ) {
    const header = parseHeader(readAt(at, MAX_HEADER_BYTES), settings.magicless ?? false, at);
    if (header === undefined) {
      // A gzip member does not state its length, so what follows it cannot be told from headers.
      if (codecOf(readAt(at, MAX_HEADER_BYTES))?.open) return {};
      const problem = `${access.size - at} bytes at byte offset ${at} are not a zstd frame`;
      if (!settings.ignoreTrailing)
        throw new ZjError('TRAILING_DATA', `${problem}; check the file with --test, or pass --ignore-trailing`);
      warn(problem);
      break;
    }
    if (header === 'short') throw truncated(access.size);
    const isIndex =
      header.type === 'skippable' && readPrefix(readAt(at, Math.min(header.totalBytes, PREFIX_BYTES)))?.isSigned;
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

/** From the seek table and a sample of the frames' headers, if the two agree. */
export async function listedFrames(file: RemoteFile): Promise<FrameFacts | undefined> {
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
export async function firstFrame(input: LookAhead, { magicless = false }: DescribeSettings): Promise<FrameFacts> {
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
