// The contract of a zstd engine, and the choice between the two: zstd-napi wherever it loads, and otherwise Node's own.
// An engine sees only standard frames and one block at a time, so what is promised of damage does not depend on it.

import { howToGetZstdNapi, ZjError, zstdNapi } from '../../base';
import type { Moved, Stepper } from '../zlib-stream';
import { type Binding, napiEngine } from './napi-engine';
import { nodeEngine } from './node-engine';
import type { ZstdParameters } from './parameters';

export interface ZstdEngine {
  /** For --version. */
  readonly description: string;
  /** Whether it compresses with this parameter at this value. */
  takes(name: string, value: number): boolean;
  takesDictionaries(): boolean;
  decompressor(dictionary?: Uint8Array): Decompressor;
  compressor(parameters: ZstdParameters, dictionary?: Uint8Array): Compressor;
}

/** It reads one frame after another, with windows of up to 2 GiB. */
export interface Decompressor extends Stepper {
  /** Decodes whole frames into room for all of them, and returns their decoded length. */
  decodeFrames(frames: Buffer, into: Buffer, skipsChecksums?: boolean): number;
  /** The engine keeps it for the next input where it can, but never keeps a large window. */
  close(isBetweenFrames: boolean, hasLargeWindow?: boolean): void;
}

/** libzstd's ZSTD_EndDirective. */
export enum Directive {
  continue,
  flush,
  end,
}

export interface Compressor {
  /** Starts a frame, whose header states the size if one is given. */
  begin(contentBytes?: number): void;
  /** A flush or an end takes no input, and is repeated until `isDone`. */
  step(input: Buffer, into: Buffer, directive: Directive): Compressed | Promise<Compressed>;
  /** Makes one whole frame in room of `compressBound`, and returns its length. */
  compressFrame(content: Buffer, into: Buffer): number;
  /** Only between frames. */
  close(): void;
}

export interface Compressed extends Moved {
  isDone: boolean;
}

let chosen: ZstdEngine | null | undefined;

/** Null on a Node that has no zstd, when zstd-napi does not load. */
export function zstdIfAny(): ZstdEngine | null {
  if (chosen === undefined) {
    const binding = zstdNapi() as Binding | undefined;
    chosen = binding ? napiEngine(binding) : nodeEngine();
  }
  return chosen;
}

export function zstd(): ZstdEngine {
  const engine = zstdIfAny();
  if (engine) return engine;
  throw needsZstdNapi(`Node ${process.versions.node} has no zstd of its own`, 'use Node 22.15 or later');
}

export function openDecompressor(dictionary?: Uint8Array): Decompressor {
  const engine = zstd();
  if (dictionary) checkDictionary();
  try {
    return engine.decompressor(dictionary);
  } catch (error) {
    throw dictionary ? new ZjError('DICTIONARY', 'the dictionary is damaged or too large; check --dict') : error;
  }
}

export function checkDictionary(): void {
  if (!zstd().takesDictionaries())
    throw needsZstdNapi(
      `the zstd of Node ${process.versions.node} takes no dictionary`,
      'use Node 22.19 or 24.6 or later',
    );
}

export function needsZstdNapi(problem: string, otherRemedy: string): ZjError {
  const { cause, remedy } = howToGetZstdNapi();
  return new ZjError('NATIVE_MODULE', `${problem}, and zstd-napi ${cause}; ${otherRemedy}, or ${remedy}`);
}

/** More than the longest frame that so many bytes can become. */
export function compressBound(bytes: number): number {
  return bytes + (bytes >>> 7) + 512;
}
