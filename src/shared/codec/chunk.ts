import { LF } from '../simd';

/** Decoded bytes, cut anywhere, and valid until the next chunk is asked for. */
export interface Chunk<Work = never> {
  bytes: Buffer;
  /** What has already been worked out about the chunk's `interior`. */
  work?: Work;
  /** Set, with no bytes, in place of a part of the input that is not searched. It ends where a line begins. */
  skipped?: { bytes: number; lines: number };
}

/** The lines that are known to be whole without seeing any other chunk: from the first newline to the last. */
export function interior(bytes: Buffer): Buffer {
  const first = bytes.indexOf(LF) + 1;
  return bytes.subarray(first, first && bytes.lastIndexOf(LF) + 1);
}
