// Raw deflate, from one buffer into another. Node's zlib is fast and its stream is slow, so this drives the native
// handle behind the stream. That handle is not public: it is used only if Node is seen to call it in the very same way.
import type { InflateRaw } from 'node:zlib';
import { deferred } from '../deferred';
import { append } from '../kernels/memory';

export interface Inflated {
  consumed: number;
  produced: number;
}

export interface Inflater {
  /** Stops short of both buffers' ends only where the data ends. Throws at bad data, and loses that call's output. */
  inflate(input: Buffer, into: Buffer): Inflated | Promise<Inflated>;
  close(): void;
}

type WriteSync = (
  flush: number,
  input: Buffer,
  at: number,
  length: number,
  into: Buffer,
  from: number,
  room: number,
) => void;

interface Engine extends InflateRaw {
  _handle: { writeSync: WriteSync };
  /** The room left in the output, and the bytes left in the input. */
  _writeState: Uint32Array;
  _processChunk(input: Buffer, flush: number): Buffer;
}

/** Deflate expands a thousandfold at most, so this bounds the output that waits in a stream. */
const STREAM_SLICE_BYTES = 32 * 1024;

let isHandleUsable: boolean | undefined;
/** Making an engine takes longer than inflating a small file. */
let idle: Engine | undefined;

export function createInflater(): Inflater {
  isHandleUsable ??= !process.env.ZJTOOLS_NO_ZLIB_HANDLE && checkHandle();
  return isHandleUsable ? handleInflater() : streamInflater();
}

function handleInflater(): Inflater {
  const engine = idle ?? newEngine();
  idle = undefined;
  return {
    inflate(input, into) {
      engine._handle.writeSync(0, input, 0, input.length, into, 0, into.length);
      if (engine.destroyed) throw engine.errored;
      return { consumed: input.length - engine._writeState[1], produced: into.length - engine._writeState[0] };
    },
    close() {
      if (engine.destroyed) return;
      engine.reset();
      idle?.destroy();
      idle = engine;
    },
  };
}

function newEngine(): Engine {
  return deferred('node:zlib')
    .createInflateRaw()
    .on('error', () => {}) as Engine;
}

/** Watches Node's own call, since a wrong one would abort the process, and then tries good data and bad. */
function checkHandle(): boolean {
  const stored = Buffer.from('010200fdff6869', 'hex');
  try {
    const engine = newEngine();
    const { writeSync } = engine._handle;
    let seen: unknown[] = [];
    engine._handle.writeSync = function (...parameters) {
      seen = parameters.map((each) => (each === stored ? 'input' : Buffer.isBuffer(each) ? 'into' : each));
      writeSync.apply(this, parameters);
    };
    engine._processChunk(stored, 0);
    if (String(seen) !== `0,input,0,${stored.length},into,0,${deferred('node:zlib').constants.Z_DEFAULT_CHUNK}`)
      return false;
    const into = Buffer.alloc(3);
    const { consumed, produced } = handleInflater().inflate(Buffer.concat([stored, into]), into) as Inflated;
    const damaged = newEngine();
    damaged._handle.writeSync(0, Buffer.of(7), 0, 1, into, 0, 0);
    return consumed === stored.length && into.toString('latin1', 0, produced) === 'hi' && damaged.errored !== null;
  } catch {
    return false;
  }
}

function streamInflater(): Inflater {
  const stream = deferred('node:zlib').createInflateRaw({ chunkSize: 64 * 1024 });
  const pending: Buffer[] = [];
  stream.on('data', (piece: Buffer) => pending.push(piece));
  return {
    async inflate(input, into) {
      let consumed = 0;
      let produced = 0;
      for (let hasEnded = false; produced < into.length || into.length === 0; ) {
        const piece = into.length > 0 ? pending.shift() : undefined;
        if (piece) {
          const part = piece.subarray(0, into.length - produced);
          if (part.length < piece.length) pending.unshift(piece.subarray(part.length));
          produced = append(part, into, produced);
          continue;
        }
        if (hasEnded || consumed === input.length || stream.readableEnded) break;
        const slice = input.subarray(consumed, consumed + STREAM_SLICE_BYTES);
        const before = stream.bytesWritten;
        const error = await new Promise((resolve) => {
          stream.removeAllListeners('error').on('error', resolve).write(slice, resolve);
        });
        if (error) throw error;
        while (stream.read() !== null);
        consumed += stream.bytesWritten - before;
        hasEnded = stream.bytesWritten - before < slice.length;
      }
      return { consumed, produced };
    },
    close: () => void stream.destroy(),
  };
}
