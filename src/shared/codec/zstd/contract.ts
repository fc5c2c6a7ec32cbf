// The contract of a zstd engine. An engine sees only standard frames and one block at a time, so what is promised of
// damage does not depend on the engine.

import type { Moved, Stepper } from '../zlib-stream';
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
  /** Makes one whole frame and returns its length. `into` must have room even for content that does not compress. */
  compressFrame(content: Buffer, into: Buffer): number;
  /** The engine keeps it for the next output where it can. */
  close(isBetweenFrames: boolean): void;
}

export interface Compressed extends Moved {
  isDone: boolean;
}
