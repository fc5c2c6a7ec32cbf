// Turns stored bytes into text: recognises formats, decodes zstd and gzip, and converts other encodings to UTF-8.
// Main types: Source, which bytes come from; Codec, a row for each format; Decoder; ZstdEngine, which also compresses.
// Invariant: damage is thrown only after all that came before it has been read.
export { Extension } from './codecs';
export { Decoder } from './decoder';
export { codecOf, detectCodec, HEAD_BYTES, refuseArchive } from './detect';
export { LookAhead } from './look-ahead';
export type { DecodeSettings } from './member';
export type { LocalFile, RandomAccess, RemoteFile, Source } from './source';
export { checkEncoding } from './text/charsets';
export { type Chunk, decodeText, toUtf8 } from './text/encoding';
export { type Compressed, type Compressor, type Decompressor, Directive } from './zstd/contract';
export { checkDictionary, compressBound, needsZstdNapi, openDecompressor, zstd, zstdIfAny } from './zstd/engine';
export {
  CHECKSUM_BYTES,
  type FrameHeader,
  MAX_BLOCK_BYTES,
  MAX_HEADER_BYTES,
  measureFrame,
  parseHeader,
  SMALL_WINDOW_BYTES,
  windowMemory,
} from './zstd/frames';
export { locate } from './zstd/locate';
export { PARAMETERS, type ZstdParameters } from './zstd/parameters';
export {
  findSeekTable,
  packEntries,
  SEEK_ENTRY_BYTES,
  type SeekEntry,
  type SeekTable,
  seekEntries,
  wholeSeekTable,
  writeSeekTable,
} from './zstd/seek-table';
