// Finding the lines of a block. A block is a buffer of whole lines, each ending in LF.

import { kernelsFor } from './memory';
import type { Kernels } from './runtime';

export const LF = 10;
export const CR = 13;

export class Lines {
  /** The block's single lines, which differ from this object only in a subclass that joins lines into records. */
  readonly lines: Lines = this;
  private readonly simd: Kernels | undefined;
  private readonly base: number;
  /** The number of the block's lines, once it is known. */
  private total = 0;

  constructor(readonly block: Buffer) {
    this.simd = kernelsFor(block);
    this.base = block.byteOffset;
  }

  /** The start of the line that holds `at`. */
  startOf(at: number): number {
    if (this.simd) return this.simd.lineStart(this.base, this.base + at) - this.base;
    return at === 0 ? 0 : this.block.lastIndexOf(LF, at - 1) + 1;
  }

  /** The end of the line that holds `at`, after its terminator. */
  endOf(at: number): number {
    return this.simd ? this.simd.lineEnd(this.base + at) - this.base : this.block.indexOf(LF, at) + 1;
  }

  /** The first place from `start` on that has the byte, or else `end`. */
  find(byte: number, start = 0, end = this.block.length): number {
    if (this.simd) return this.simd.findByte(byte, this.base + start, this.base + end) - this.base;
    const index = this.block.subarray(start, end).indexOf(byte);
    return index < 0 ? end : start + index;
  }

  /** Steps back from a line's start over as many as `wanted` lines, but not past `floor`. */
  back(from: number, wanted: number, floor: number): { start: number; count: number } {
    let start = from;
    let count = 0;
    for (; count < wanted && start > floor; count++) start = this.startOf(start - 1);
    return { start, count };
  }

  count(start = 0, end = this.block.length): number {
    if (end - start < this.block.length) return this.countBetween(start, end);
    this.total ||= this.countBetween(start, end);
    return this.total;
  }

  private countBetween(start: number, end: number): number {
    if (this.simd) return this.simd.countNewlines(this.base + start, this.base + end);
    let count = 0;
    for (let at = start; at < end; at = this.endOf(at)) count++;
    return count;
  }

  /** Counts the lines if each begins with {" and all end alike, in a brace and perhaps a comma or a CR. Otherwise 0. */
  countJsonLines(): number {
    const count =
      this.block.length > 0 ? (this.simd?.countJsonLines(this.base, this.base + this.block.length) ?? 0) : 0;
    this.total ||= count;
    return count;
  }

  /** Visits each line of the ranges, which are pairs of offsets, until `visit` returns false. */
  each(ranges: ArrayLike<number>, visit: (start: number, end: number) => unknown): void {
    for (let index = 0; index < ranges.length; index += 2) {
      for (let start = ranges[index], end = start; start < ranges[index + 1]; start = end) {
        end = this.endOf(start);
        if (visit(start, end) === false) return;
      }
    }
  }
}

/** Where a line's text ends: before its LF or CRLF. */
export function textEnd(block: Buffer, start: number, end: number): number {
  return end - 2 >= start && block[end - 2] === CR ? end - 2 : end - 1;
}
