// The structure of zstd frames (RFC 8878), read without decoding them.
import { corrupt } from '../../base';

export const MAX_HEADER_BYTES = 18;
export const BLOCK_HEADER_BYTES = 3;
export const CHECKSUM_BYTES = 4;
/** The byte after the magic number, and its bit that says whether the frame ends in a checksum. */
export const DESCRIPTOR_AT = 4;
export const CHECKSUM_FLAG = 4;
export const MAX_BLOCK_BYTES = 128 * 1024;
export const ZSTD_MAGIC = '\x28\xb5\x2f\xfd';
/** Every job is allowed a window of this size without asking. */
const SMALL_WINDOW_BYTES = 8 * 2 ** 20;
const MAX_LEADING_SKIPPABLE = 16;
const FRAME_MAGIC = 0xfd2fb528;
const DICTIONARY_MAGIC = 0xec30a437;
const SKIPPABLE_MAGIC = 0x184d2a50;

export interface FrameHeader {
  type: 'frame';
  headerBytes: number;
  windowBytes: number;
  contentBytes?: number;
  /** 0 when the frame names none. */
  dictionaryId: number;
  checksum: boolean;
}

export type Header = FrameHeader | { type: 'skippable'; totalBytes: number };

/** Up to `length` bytes from a position. */
export type ReadAt = (position: number, length: number) => Buffer;

/**
 * The header at the start of `bytes`: 'short' if more bytes are needed to tell, and undefined if there is none.
 * `offset` is where the bytes lie, for errors.
 */
export function parseHeader(bytes: Buffer, magicless: boolean, offset: number): Header | 'short' | undefined {
  let at = 0;
  if (!magicless) {
    if (bytes.length < 4) return 'short';
    const magic = bytes.readUInt32LE(0);
    if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4)
      return bytes.length < 8 ? 'short' : { type: 'skippable', totalBytes: 8 + bytes.readUInt32LE(4) };
    if (magic !== FRAME_MAGIC) return undefined;
    at = 4;
  }
  if (bytes.length <= at) return 'short';
  const descriptor = bytes[at++];
  if (descriptor & 0x08) throw corrupt(offset, 'a reserved bit is set in a frame header');
  const singleSegment = (descriptor & 0x20) !== 0;
  const idBytes = [0, 1, 2, 4][descriptor & 3];
  const sizeBytes = [Number(singleSegment), 2, 4, 8][descriptor >> 6];
  const idAt = singleSegment ? at : at + 1;
  const headerBytes = idAt + idBytes + sizeBytes;
  if (bytes.length < headerBytes) return 'short';
  const number = (start: number, length: number): number =>
    bytes.subarray(start, start + length).reduceRight((sum, byte) => sum * 256 + byte, 0);
  const contentBytes = sizeBytes === 0 ? undefined : number(idAt + idBytes, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  const windowBytes = singleSegment
    ? (contentBytes as number)
    : 2 ** (10 + (bytes[at] >> 3)) * (1 + (bytes[at] & 7) / 8);
  return {
    type: 'frame',
    headerBytes,
    windowBytes,
    contentBytes,
    dictionaryId: number(idAt, idBytes),
    checksum: (descriptor & CHECKSUM_FLAG) !== 0,
  };
}

/** 0 for a raw dictionary. */
export function dictionaryIdOf({ buffer, byteOffset, length }: Uint8Array): number {
  const words = new DataView(buffer, byteOffset, length);
  return length >= 8 && words.getUint32(0, true) === DICTIONARY_MAGIC ? words.getUint32(4, true) : 0;
}

/** The memory that decoding a frame holds on to. */
export function windowMemory({ windowBytes, contentBytes }: FrameHeader): number {
  return Math.min(windowBytes, contentBytes ?? Infinity);
}

/** The part of a frame's `windowMemory` that a job must ask for. */
export function extraMemory(header: FrameHeader): number {
  return Math.max(0, windowMemory(header) - SMALL_WINDOW_BYTES);
}

/** Returns the `extraMemory` of a file's first frame, or 0 if that is not known. */
export function firstFrameMemory(readAt: ReadAt, magicless: boolean): number {
  for (let at = 0, skipped = 0; skipped < MAX_LEADING_SKIPPABLE; skipped++) {
    const header = parseHeader(readAt(at, MAX_HEADER_BYTES), magicless, at);
    if (typeof header !== 'object') break;
    if (header.type === 'frame') return extraMemory(header);
    at += header.totalBytes;
  }
  return 0;
}

/**
 * Hops over the blocks of the frame at `start`, to its end and the most that it can decode to. Undefined if the
 * block headers run out, or as soon as the frame could decode to more than `limit`.
 */
export function measureFrame(
  readAt: ReadAt,
  start: number,
  header: FrameHeader,
  limit = Infinity,
): { end: number; bound: number } | undefined {
  let at = start + header.headerBytes;
  let bound = 0;
  for (let last = false; !last; ) {
    const bytes = readAt(at, BLOCK_HEADER_BYTES);
    if (bytes.length < BLOCK_HEADER_BYTES) return undefined;
    const word = bytes.readUIntLE(0, BLOCK_HEADER_BYTES);
    const [type, size] = [(word >> 1) & 3, word >> 3];
    if (type === 3 || size > MAX_BLOCK_BYTES) throw corrupt(at, 'bad block header');
    last = (word & 1) === 1;
    at += blockBytes(word);
    bound += type === 2 ? MAX_BLOCK_BYTES : size;
    if ((header.contentBytes ?? bound) > limit || at - start > 2 * limit) return undefined;
  }
  return { end: at + (header.checksum ? CHECKSUM_BYTES : 0), bound: header.contentBytes ?? bound };
}

/** The length of a block, header included, from the three bytes of that header. A run of one byte stores it once. */
export function blockBytes(header: number): number {
  return BLOCK_HEADER_BYTES + (((header >> 1) & 3) === 1 ? 1 : header >> 3);
}
