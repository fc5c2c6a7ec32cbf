import { lineTooLong } from '../../base';
import type { Chunk } from '../../codec';
import { append, LF, type Scope, textEnd } from '../../simd';

const NEWLINE = Buffer.of(LF);

/**
 * Cuts chunks into blocks of whole lines. Only a line that straddles two chunks is copied. Such a line is a block of
 * its own, and so is the input's first line. A last line without a newline gets one, unless damage cut the line short.
 */
export async function* wholeLines<Work>(
  chunks: AsyncIterable<Chunk<Work>>,
  maxLineBytes: number,
  scope: Scope,
): AsyncGenerator<Chunk<Work>> {
  let line = scope.allocate(64 * 1024);
  let length = 0;
  const extend = (bytes: Buffer): void => {
    const total = length + bytes.length;
    if (total > maxLineBytes + 2) throw lineTooLong(maxLineBytes);
    if (total > line.length) line = scope.enlarge(line, length, total);
    length = append(bytes, line, length);
  };
  const finish = (last: Buffer): Buffer => {
    extend(last);
    const whole = line.subarray(0, length);
    if (textEnd(whole, 0, length) > maxLineBytes) throw lineTooLong(maxLineBytes);
    length = 0;
    return whole;
  };

  for await (const chunk of chunks) {
    const { bytes, work } = chunk;
    if (chunk.skipped) yield chunk;
    const block = interior(bytes);
    const start = block.byteOffset - bytes.byteOffset;
    if (start > 0) yield { bytes: finish(bytes.subarray(0, start)) };
    const fitting = fittingLength(block, maxLineBytes);
    if (fitting > 0) yield fitting === block.length ? { bytes: block, work } : { bytes: block.subarray(0, fitting) };
    if (fitting < block.length) throw lineTooLong(maxLineBytes);
    extend(bytes.subarray(start + block.length));
  }
  if (length > 0) yield { bytes: finish(NEWLINE) };
}

/** Returns the lines that are known to be whole without seeing any other chunk: from the first newline to the last. */
export function interior(bytes: Buffer): Buffer {
  const first = bytes.indexOf(LF) + 1;
  return bytes.subarray(first, first && bytes.lastIndexOf(LF) + 1);
}

/** Returns the offset of the first line that is too long, or the block's length if every line fits. */
function fittingLength(block: Buffer, maxLineBytes: number): number {
  for (let start = 0; block.length - start > maxLineBytes; ) {
    const end = block.indexOf(LF, start + maxLineBytes) + 1;
    const lineStart = block.lastIndexOf(LF, end - 2) + 1;
    if (textEnd(block, lineStart, end) - lineStart > maxLineBytes) return lineStart;
    start = end;
  }
  return block.length;
}
