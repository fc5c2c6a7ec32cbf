// Turns stored bytes into text: recognises formats, decodes zstd and gzip, and converts other encodings to UTF-8.
// Main types: Source, which bytes come from; Codec, a row for each format; Decoder; ZstdEngine, which also compresses.
// Invariant: damage is thrown only after all that came before it has been read.
export { Extension } from './codecs';
export { Decoder } from './decoder';
export { type Description, describeSource } from './describe';
export { codecOf, HEAD_BYTES, refuseArchive } from './detect';
export type { DecodeSettings } from './member';
export type { LocalFile, RandomAccess, RemoteFile, Source } from './source';
export { checkEncoding } from './text/charsets';
export { type Chunk, decodeText, toUtf8 } from './text/encoding';
export type { Compressor } from './zstd/contract';
export { createEncoder, type Encoded, type EncoderSettings } from './zstd/encoder';
export { checkEngine, compressBound, zstd, zstdIfAny } from './zstd/engine';
export { RunDecoder } from './zstd/frame-run';
export { firstFrameMemory } from './zstd/frames';
export { locate } from './zstd/locate';
export { PARAMETERS } from './zstd/parameters';
export { packEntries, SEEK_ENTRY_BYTES, type SeekEntry, SeekTable } from './zstd/seek-table';
