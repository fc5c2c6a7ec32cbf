// Turns stored bytes into text, and text into zstd. It recognises formats, decodes zstd and gzip, runs the commands
// for xz and its kin, converts other encodings to UTF-8, and reads and writes seek tables. Bytes come from a Source,
// and codecs.ts lists the formats.
//
//   const decoder = new Decoder(source, 'a.jsonl.zst', settings, { scope, warn, reserve });
//   for (let count = await decoder.read(buffer); count !== undefined; count = await decoder.read(buffer))
//     use(buffer.subarray(0, count));
//   decoder.close();
//
// Invariant: damage is thrown only after all that came before it has been read.
export { Extension, isReadable } from './codecs';
export { Decoder } from './decoder';
export { type Description, describeSource } from './describe';
export { codecOf, HEAD_BYTES, refuseArchive, refuseStandIn } from './detect';
export type { DecodeSettings } from './member';
export type { LocalFile, RandomAccess, RemoteFile, Source } from './source';
export { checkEncoding } from './text/charsets';
export { type Chunk, decodeText, toUtf8 } from './text/encoding';
export { endsLinesInCr, withNewlines } from './text/line-ends';
export type { Compressor } from './zstd/contract';
export { createEncoder, type Encoder, type EncoderSettings } from './zstd/encoder';
export { checkEngine, zstd, zstdIfAny } from './zstd/engine';
export { RunDecoder } from './zstd/frame-run';
export { firstFrameMemory } from './zstd/frames';
export { locate } from './zstd/locate';
export { PARAMETERS } from './zstd/parameters';
export { packEntries, SEEK_ENTRY_BYTES, type SeekEntry, SeekTable } from './zstd/seek-table';
