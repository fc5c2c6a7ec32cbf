// The libzstd that is built into Node from 22.15 on. Each release has its own faults, so little of it is relied on:
// - It is given one frame at a time. Some releases drop later frames, and accept a cut one.
// - A stream is never reset, since some releases then forget its parameters.
// - It never says that a frame has ended, and when compressing starts another if it is called once too often.

import { attempt, deferred } from '../../base';
import { append } from '../../simd';
import {
  canDriveHandle,
  handleStepper,
  type Moved,
  type Stepper,
  streamStepper,
  type ZlibStream,
} from '../zlib-stream';
import type { Compressed, Compressor, Decompressor, ZstdEngine } from './contract';
import {
  BLOCK_HEADER_BYTES,
  CHECKSUM_BYTES,
  CHECKSUM_FLAG,
  DESCRIPTOR_AT,
  MAX_HEADER_BYTES,
  measureFrame,
  parseHeader,
} from './frames';
import { byNumber, type ZstdParameters } from './parameters';

interface Options {
  params?: Record<number, number>;
  dictionary?: Uint8Array;
  pledgedSrcSize?: number;
  chunkSize?: number;
}

/** What node:zlib has gained since Node 20, whose types we build with. */
interface NodeZstd {
  createZstdDecompress(options?: Options): ZlibStream;
  createZstdCompress(options?: Options): ZlibStream;
  zstdDecompressSync(frame: Buffer, options?: Options): Buffer;
  zstdCompressSync(content: Buffer, options?: Options): Buffer;
}

// From zstd.h.
const WINDOW_LOG_MAX = 100;
const [FLUSH, END] = [1, 2];

const HI = Buffer.from('28b52ffd20021100006869', 'hex');
const STREAM_CHUNK_BYTES = 256 * 1024;

/** Making a stream takes longer than decoding a small file. */
let idle: { decompressor: Decompressor; dictionary?: Uint8Array } | undefined;

/** Null if this Node has no zstd. */
export function nodeEngine(): ZstdEngine | null {
  const zlib = deferred('node:zlib') as Partial<NodeZstd> as NodeZstd;
  if (!zlib.createZstdDecompress) return null;
  const hasHandle = canDriveHandle(zlib.createZstdDecompress, HI, Buffer.alloc(HI.length));
  let takesDictionaries: boolean | undefined;
  return {
    description: `Node's own, with libzstd ${process.versions.zstd}${hasHandle ? '' : ', through its slower public stream'}`,
    takes(name, value) {
      // With threads, libzstd may take only a part of a write, and the public stream then ends as if that were all.
      if (name === 'nbWorkers' && value > 0 && !hasHandle) return false;
      const stream = attempt(() => zlib.createZstdCompress({ params: paramsOf({ [name]: value }) }));
      stream?.close();
      return stream !== undefined;
    },
    // An older Node ignores the option.
    takesDictionaries() {
      const text = Buffer.from('The quick brown fox jumps over a lazy dog');
      takesDictionaries ??=
        zlib.zstdCompressSync(text, { dictionary: text }).length < zlib.zstdCompressSync(text).length;
      return takesDictionaries;
    },
    decompressor(dictionary) {
      const kept = idle?.dictionary === dictionary ? idle?.decompressor : undefined;
      if (kept) idle = undefined;
      return kept ?? decompressor(zlib, hasHandle, dictionary);
    },
    compressor: (parameters, dictionary) => compressor(zlib, hasHandle, parameters, dictionary),
  };
}

function decompressor(zlib: NodeZstd, hasHandle: boolean, dictionary?: Uint8Array): Decompressor {
  const options = { params: { [WINDOW_LOG_MAX]: 31 }, dictionary };
  const stream = zlib.createZstdDecompress(hasHandle ? options : { ...options, chunkSize: STREAM_CHUNK_BYTES });
  const handle = hasHandle ? handleStepper(stream) : undefined;
  const decodeFrame = (frame: Buffer, into: Buffer): number => {
    if (!handle) return append(zlib.zstdDecompressSync(frame, options), into, 0);
    const { consumed, produced } = handle.step(frame, into);
    if (consumed < frame.length) throw new Error('a frame holds more than its header says');
    return produced;
  };
  const made: Decompressor = {
    step: (handle ?? streamStepper(stream)).step,
    decodeFrames(frames, into, skipsChecksums) {
      let length = 0;
      for (const { bytes, checksum } of framesIn(frames)) {
        // Node cannot be told to ignore a checksum, so for a moment the frame has none.
        const flag = skipsChecksums && checksum ? CHECKSUM_FLAG : 0;
        bytes[DESCRIPTOR_AT] ^= flag;
        try {
          length += decodeFrame(flag ? bytes.subarray(0, -CHECKSUM_BYTES) : bytes, into.subarray(length));
        } finally {
          bytes[DESCRIPTOR_AT] ^= flag;
        }
      }
      return length;
    },
    close(isBetweenFrames, hasLargeWindow) {
      if (!isBetweenFrames || hasLargeWindow) return void stream.destroy();
      idle?.decompressor.close(false);
      idle = { decompressor: made, dictionary };
    },
  };
  return made;
}

/** The frames of a run, less the skippable ones. */
function* framesIn(run: Buffer): Generator<{ bytes: Buffer; checksum: boolean }> {
  const readAt = (position: number, length: number): Buffer => run.subarray(position, position + length);
  for (let start = 0; start < run.length; ) {
    const header = parseHeader(readAt(start, MAX_HEADER_BYTES), false, start);
    if (typeof header !== 'object') throw new Error('no frame begins here');
    const end = header.type === 'skippable' ? start + header.totalBytes : measureFrame(readAt, start, header)?.end;
    if (end === undefined || end > run.length) throw new Error('a frame is cut');
    if (header.type === 'frame') yield { bytes: run.subarray(start, end), checksum: header.checksum };
    start = end;
  }
}

function compressor(
  zlib: NodeZstd,
  hasHandle: boolean,
  parameters: ZstdParameters,
  dictionary?: Uint8Array,
): Compressor {
  const options = { params: paramsOf(parameters), dictionary };
  let stream: ZlibStream | undefined;
  let stepper: Stepper;
  let hasOutput = false;
  let isFlushed = false;
  // A frame's size can be given only to a new stream.
  const begin = (pledgedSrcSize?: number): void => {
    stream?.destroy();
    stream = zlib.createZstdCompress({ ...options, pledgedSrcSize });
    stepper = hasHandle ? handleStepper(stream) : streamStepper(stream);
    hasOutput = isFlushed = false;
  };
  return {
    begin,
    // Output that fills the buffer may or may not be all there is. So an end is first a flush, which is safe to repeat.
    // What is left then has a known length: an empty last block and the checksum.
    step(input, into, directive) {
      const isEnding = directive === END && isFlushed;
      const judge = ({ consumed, produced }: Moved): Compressed => {
        const epilogue = hasOutput ? BLOCK_HEADER_BYTES + (parameters.checksumFlag ? CHECKSUM_BYTES : 0) : produced;
        if (isEnding) return { consumed, produced: Math.min(produced, epilogue), isDone: true };
        hasOutput ||= produced > 0;
        isFlushed = directive >= FLUSH && produced < into.length;
        return { consumed, produced, isDone: isFlushed && directive === FLUSH };
      };
      const moved = stepper.step(input, into, isEnding ? END : Math.min(directive, FLUSH));
      return moved instanceof Promise ? moved.then(judge) : judge(moved);
    },
    compressFrame(content, into) {
      if (!hasHandle) return append(zlib.zstdCompressSync(content, { ...options, chunkSize: into.length }), into, 0);
      if (!stream) begin();
      return (stepper.step(content, into, END) as Moved).produced;
    },
    close: () => void stream?.destroy(),
  };
}

/** Node takes -1 for a parameter that is not set. The levels below 0 differ only in their target length. */
function paramsOf(parameters: ZstdParameters): Record<number, number> {
  const level = parameters.compressionLevel === -1 && {
    compressionLevel: -2,
    targetLength: parameters.targetLength || 1,
  };
  return Object.fromEntries(byNumber({ ...parameters, ...level }));
}
