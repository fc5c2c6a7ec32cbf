// What a file's headers say about it.

import { truncated, ZjError } from '../shared/base';
import {
  codecOf,
  detectCodec,
  type LocalFile,
  LookAhead,
  MAX_BLOCK_BYTES,
  MAX_HEADER_BYTES,
  measureFrame,
  parseHeader,
  type ReadAt,
  wholeSeekTable,
  windowMemory,
} from '../shared/codec';
import { PREFIX_BYTES, readPrefix } from '../shared/index';
import { descriptorSource, STDIN } from '../shared/input';
import { Scope } from '../shared/simd';
import { forwardAccess } from './forward-access';

/** Null is "unknown". The order of the keys is that of `--list --json`. */
export interface Description {
  file: string;
  /** A codec's name, or `plain`. */
  format: string;
  frames: number | null;
  skippableFrames: number | null;
  compressedBytes: number;
  decodedBytes: number | null;
  windowBytes: number | null;
  checksum: boolean | null;
  dictionaryId: number | null;
  seekable: boolean | null;
  memoryBytes: number | null;
  /** Of the index's frames, whether or not they still belong to the frames beside them. */
  indexBytes: number | null;
}

export interface DescribeSettings {
  magicless?: boolean;
  ignoreTrailing?: boolean;
}

/** libzstd's context, a block of input and two of output, beside the window. */
const DECODER_BYTES = 96 * 1024 + 3 * MAX_BLOCK_BYTES;

export async function describe(
  path: string,
  settings: DescribeSettings,
  warn: (message: string) => void,
): Promise<Description> {
  const source = descriptorSource(path === STDIN ? 0 : path, true);
  const scope = new Scope();
  try {
    const input = new LookAhead(source, scope, () => {});
    const format = settings.magicless ? 'zstd' : ((await detectCodec(input, path))?.name ?? 'plain');
    const access = source.file ?? forwardAccess(source.fd, input.peek());
    const unknown = {
      frames: null,
      skippableFrames: null,
      compressedBytes: 0,
      decodedBytes: null,
      windowBytes: null,
      checksum: null,
    };
    const base = {
      file: path,
      format,
      ...unknown,
      dictionaryId: null,
      seekable: false,
      memoryBytes: null,
      indexBytes: 0,
    };
    if (format === 'plain')
      return { ...base, compressedBytes: access.size, decodedBytes: access.size, checksum: false };
    if (format !== 'zstd') return { ...base, compressedBytes: access.size, checksum: true };
    const frames = describeFrames(access, settings, warn);
    return {
      ...base,
      ...frames,
      compressedBytes: access.size,
      seekable: source.file ? (await wholeSeekTable(source.file)) !== undefined : null,
    };
  } finally {
    source.close();
    scope.release();
  }
}

function describeFrames(
  access: Pick<LocalFile, 'size' | 'readAt'>,
  settings: DescribeSettings,
  warn: (message: string) => void,
): Partial<Description> {
  const readAt: ReadAt = access.readAt;
  const found = {
    frames: 0,
    skippableFrames: 0,
    decodedBytes: 0,
    windowBytes: 0,
    checksum: true,
    dictionaryId: 0,
    memoryBytes: 0,
    indexBytes: 0,
  };
  for (let at = 0; at === 0 || readAt(at, 1).length > 0; ) {
    const header = parseHeader(readAt(at, MAX_HEADER_BYTES), settings.magicless ?? false, at);
    if (header === undefined) {
      // A gzip member does not state its length, so what follows it cannot be told from headers.
      if (codecOf(readAt(at, MAX_HEADER_BYTES))?.open) return { indexBytes: null };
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
    found.windowBytes = Math.max(found.windowBytes, header.windowBytes);
    found.checksum &&= header.checksum;
    found.dictionaryId ||= header.dictionaryId;
    found.memoryBytes = Math.max(found.memoryBytes, windowMemory(header) + DECODER_BYTES);
  }
  return {
    ...found,
    checksum: found.checksum && found.frames > 0,
    decodedBytes: Number.isNaN(found.decodedBytes) ? null : found.decodedBytes,
  };
}
