// The contract of a codec that we decode.

import { ZjError } from '../base';
import type { Scope } from '../simd';

export interface DecodeSettings {
  windowLogMax: number;
  dictionary?: Uint8Array;
  magicless: boolean;
  ignoreTrailing: boolean;
  skipsChecksums: boolean;
  /** Whether unread records, and plain data whose end cannot be proved, give a warning in place of an error. */
  ignoreErrors: boolean;
  maxOutput: number;
  /** The most threads that another program may decode with. */
  threads: number;
  /** The whole run's budget, which no one window may exceed. */
  memory: number;
  /** The range of decoded bytes that is wanted. */
  skipBytes: number;
  bytes: number;
  chain: boolean;
  /** Whether a file's index is checked against its data. */
  checksIndex?: boolean;
  /** A format that is not ours passes as it is, and is no error. */
  passesForeign?: boolean;
}

export interface DecodeHooks {
  /** Owns the decoder's buffers. */
  scope: Scope;
  /** Warnings with one `topic` are one problem, whatever figures their texts quote. */
  warn(text: string, topic?: string): void;
  /** Resolves when memory has room for a window that is this many bytes larger than a small one. */
  reserve(bytes: number): Promise<void>;
}

/** Begins one input's members. */
export interface MemberReader {
  /** The input is at the codec's magic number. Undefined if what stood there had no content, and has been passed over. */
  next(): Promise<Member | undefined>;
  close?(isBetweenMembers: boolean): void;
}

/** One zstd frame, one gzip member, all that a command decodes, or all of a plain input. */
export interface Member {
  readonly done: boolean;
  /** Whether `read` can go on without more input. */
  readonly hasOutput: boolean;
  /** Decodes some bytes, perhaps none. A call that throws has decoded nothing. */
  read(into: Buffer): number | Promise<number>;
  close?(): void;
}

export function truncated(offset: number): ZjError {
  return new ZjError('TRUNCATED', `truncated at byte offset ${offset}; fetch the whole file again`);
}
