// libzstd through zstd-napi. Its contexts cannot be freed, so they are used again.
import type { Compressor, Decompressor, ZstdEngine } from './contract';
import { byNumber, type ZstdParameters } from './parameters';

/** What is left to do, and the bytes produced and consumed. */
type StreamResult = [number, number, number];

interface ZstdContext {
  setParameter(number: number, value: number): void;
  loadDictionary(dictionary: Uint8Array): void;
  reset(directive: number): void;
}

interface DCtx extends ZstdContext {
  decompress(into: Uint8Array, frames: Uint8Array): number;
  decompressStream(into: Uint8Array, input: Uint8Array): StreamResult;
}

interface CCtx extends ZstdContext {
  setPledgedSrcSize(bytes: number): void;
  compress2(into: Uint8Array, content: Uint8Array): number;
  compressStream2(into: Uint8Array, input: Uint8Array, directive: number): StreamResult;
}

/** The part of zstd-napi/binding that we use. Its own types are missing wherever the optional package is. */
export interface Binding {
  DCtx: new () => DCtx;
  CCtx: new () => CCtx;
  versionString(): string;
}

// From zstd.h.
const RESET_SESSION_AND_PARAMETERS = 3;
const WINDOW_LOG_MAX = 100;
const IGNORE_CHECKSUM = 1002;

/** libzstd gives up a buffer once it has been far too large for this many frames in a row. */
const FRAMES_TO_SHRINK = 130;
const TINY_FRAME = Buffer.from('28b52ffd0000010000', 'hex');

const idleDecompressors: DCtx[] = [];
const idleCompressors: CCtx[] = [];

export function napiEngine(binding: Binding): ZstdEngine {
  return {
    description: `zstd-napi, with libzstd ${binding.versionString()}`,
    takes: () => true,
    takesDictionaries: () => true,
    decompressor: (dictionary) => decompressor(idleDecompressors.pop() ?? new binding.DCtx(), dictionary),
    compressor: (...settings) => compressor(idleCompressors.pop() ?? new binding.CCtx(), ...settings),
  };
}

function decompressor(context: DCtx, dictionary?: Uint8Array): Decompressor {
  context.setParameter(WINDOW_LOG_MAX, 31);
  if (dictionary) context.loadDictionary(dictionary);
  return {
    step(input, into) {
      const progress = context.decompressStream(into, input);
      return { produced: progress[1], consumed: progress[2] };
    },
    decodeFrames(frames, into, skipsChecksums = false) {
      context.setParameter(IGNORE_CHECKSUM, Number(skipsChecksums));
      return context.decompress(into, frames);
    },
    close(_, hasLargeWindow) {
      context.reset(RESET_SESSION_AND_PARAMETERS);
      for (let frame = 0; hasLargeWindow && frame < FRAMES_TO_SHRINK; frame++)
        context.decompressStream(Buffer.alloc(0), TINY_FRAME);
      idleDecompressors.push(context);
    },
  };
}

function compressor(context: CCtx, parameters: ZstdParameters, dictionary?: Uint8Array): Compressor {
  for (const [number, value] of byNumber(parameters)) context.setParameter(number, value);
  if (dictionary) context.loadDictionary(dictionary);
  return {
    begin(contentBytes) {
      if (contentBytes !== undefined) context.setPledgedSrcSize(contentBytes);
    },
    step(input, into, directive) {
      const [left, produced, consumed] = context.compressStream2(into, input, directive);
      return { consumed, produced, isDone: left === 0 };
    },
    compressFrame: (content, into) => context.compress2(into, content),
    close(isBetweenFrames) {
      // libzstd's threads may still be at work on the frame, and a reset would free what they use.
      if (!isBetweenFrames && parameters.nbWorkers) return;
      context.reset(RESET_SESSION_AND_PARAMETERS);
      idleCompressors.push(context);
    },
  };
}
