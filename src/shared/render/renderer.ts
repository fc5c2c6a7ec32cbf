import type { Output } from './output';

/** A block and the lines chosen from it. */
export interface Selected {
  block: Buffer;
  /** Pairs of offsets in the block. */
  ranges: Int32Array;
  /** How many lines and bytes of the input come before the block. */
  linesBefore: number;
  bytesBefore: number;
  /** The block is the header line, which passes without being selected. */
  isHeader: boolean;
}

/** Turns one input's selected lines into output. It is given every block, in order. */
export interface Renderer {
  /** What goes before all else, such as a row of column names. */
  readonly heading?: Buffer;
  /** Whether it has lines left to write after the last selected one. */
  readonly wantsMore?: boolean;
  /** How many CSV cells it has guarded. */
  readonly guardedCells?: number;
  render(selected: Selected, out: Output): void;
}

export const wholeLineRenderer: Renderer = {
  render: ({ block, ranges }, out) => out.ranges(block, ranges),
};
