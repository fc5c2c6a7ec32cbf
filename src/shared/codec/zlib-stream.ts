// Runs one of node:zlib's streams from one buffer into another. Node's codecs are fast and its streams are slow, so this
// drives the native handle behind the stream. That handle is not public: it is used only if Node is seen to call it in
// the very same way, and the public stream stands behind it.
import type { Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';
import { deferred } from '../base';
import { append } from '../simd';

export type ZlibStream = Transform & Zlib;

export interface Moved {
  consumed: number;
  produced: number;
}

export interface Stepper {
  /**
   * Stops short of both buffers' ends only where the data ends. Throws at bad data, and loses that call's output.
   * A `flush` other than 0 is one of the codec's flush values.
   */
  step(input: Uint8Array, into: Uint8Array, flush?: number): Moved | Promise<Moved>;
}

type WriteSync = (
  flush: number,
  input: Uint8Array,
  at: number,
  length: number,
  into: Uint8Array,
  from: number,
  room: number,
) => void;

interface Internals {
  _handle: { writeSync: WriteSync };
  /** The room left in the output, and the bytes left in the input. */
  _writeState: Uint32Array;
  _processChunk(input: Buffer, flush: number): Buffer;
}

/** Deflate expands a thousandfold at most, so this bounds the output that waits in a stream. zstd gets a block at a time. */
const STREAM_SLICE_BYTES = 32 * 1024;

/**
 * Whether the handles of a kind of decompressing stream can be driven. It watches Node's own call, since a wrong one would
 * abort the process. Then it tries `hi`, which is that word compressed, and `bad`.
 */
export function canDriveHandle(create: () => ZlibStream, hi: Buffer, bad: Buffer): boolean {
  if (process.env.ZJTOOLS_NO_ZLIB_HANDLE) return false;
  const into = Buffer.alloc(3);
  try {
    const watched = create() as ZlibStream & Internals;
    const { writeSync } = watched._handle;
    let seen: unknown[] = [];
    watched._handle.writeSync = function (...parameters) {
      seen = parameters.map((each) => (each === hi ? 'input' : Buffer.isBuffer(each) ? 'into' : each));
      writeSync.apply(this, parameters);
    };
    watched._processChunk(hi, 0);
    if (String(seen) !== `0,input,0,${hi.length},into,0,${deferred('node:zlib').constants.Z_DEFAULT_CHUNK}`)
      return false;
    const { consumed, produced } = handleStepper(create()).step(hi, into);
    if (consumed !== hi.length || into.toString('latin1', 0, produced) !== 'hi') return false;
  } catch {
    return false;
  }
  const damaged = create();
  try {
    handleStepper(damaged).step(bad, into);
    return false;
  } catch (error) {
    return error === damaged.errored;
  }
}

export function handleStepper(stream: ZlibStream): { step(...given: Parameters<Stepper['step']>): Moved } {
  const { _handle: handle, _writeState: state } = stream as ZlibStream & Internals;
  stream.on('error', () => {});
  return {
    step(input, into, flush = 0) {
      if (!stream.destroyed) handle.writeSync(flush, input, 0, input.length, into, 0, into.length);
      if (stream.destroyed) throw stream.errored;
      return { consumed: input.length - state[1], produced: into.length - state[0] };
    },
  };
}

export function streamStepper(stream: ZlibStream): Stepper {
  const pending: Buffer[] = [];
  /** The flush value that the stream has been given since its last input. */
  let flushed = 0;
  const call = async (action: (done: (error?: Error | null) => void) => void): Promise<void> => {
    const error = await new Promise((resolve) => {
      stream.removeAllListeners('error').on('error', resolve);
      action(resolve);
    });
    if (error) throw error;
    while (stream.read() !== null);
  };
  stream.on('data', (piece: Buffer) => pending.push(piece));
  return {
    async step(input, into, flush = 0) {
      let consumed = 0;
      let produced = 0;
      for (let hasEnded = false; produced < into.length || into.length === 0; ) {
        const piece = into.length > 0 ? pending.shift() : undefined;
        if (piece) {
          const part = piece.subarray(0, into.length - produced);
          if (part.length < piece.length) pending.unshift(piece.subarray(part.length));
          produced = append(part, Buffer.from(into.buffer, into.byteOffset, into.length), produced);
        } else if (hasEnded || stream.readableEnded) break;
        else if (consumed < input.length) {
          const slice = input.subarray(consumed, consumed + STREAM_SLICE_BYTES);
          const before = stream.bytesWritten;
          await call((done) => stream.write(slice, done));
          consumed += stream.bytesWritten - before;
          hasEnded = stream.bytesWritten - before < slice.length;
          flushed = 0;
        } else if (flush !== 0 && flush !== flushed) {
          await call((done) => stream.flush(flush, done));
          flushed = flush;
        } else break;
      }
      return { consumed, produced };
    },
  };
}
