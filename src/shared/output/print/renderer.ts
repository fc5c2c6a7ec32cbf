// The two ways in which selected lines become output: as lines, a block at a time, or as records, one at a time.

import type { RecordReader } from '../../record';
import type { ByteWriter, Lines } from '../../simd';

/** A block and the lines chosen from it. */
export interface Selected {
  block: Buffer;
  /** Divides any block into its records, which are lines unless the format says otherwise. */
  recordsOf(block: Buffer): Lines;
  /** Pairs of offsets in the block. */
  ranges: Int32Array;
  /** How many lines and bytes of the input come before the block. */
  linesBefore: number;
  bytesBefore: number;
}

/** For one input. If its style needs earlier lines, it must be given every block, in order. */
export interface LineRenderer {
  /** Whether it has lines left to write after the last selected one. */
  readonly wantsMore?: boolean;
  render(selected: Selected, out: ByteWriter): void;
  renderHeader(line: Buffer, place: Pick<Selected, 'linesBefore' | 'bytesBefore'>, out: ByteWriter): void;
}

/** For any input. It is called while the record is open, so no line is parsed twice. */
export interface RecordRenderer {
  /** What goes before all else, such as a row of column names. */
  readonly heading?: Buffer;
  /** How many CSV cells it has guarded, ever. */
  readonly guardedCells: number;
  render(record: RecordReader, lineStart: number, lineEnd: number, out: ByteWriter): void;
  /** Writes the heading too. */
  renderHeader(line: Buffer, reader: RecordReader, out: ByteWriter): void;
}

export const wholeLineRenderer: LineRenderer = {
  render: ({ block, ranges }, out) => out.ranges(block, ranges),
  renderHeader: (line, _, out) => out.bytes(line),
};

export const wholeRecordRenderer: RecordRenderer = {
  guardedCells: 0,
  render: ({ source }, lineStart, lineEnd, out) => out.bytes(source, lineStart, lineEnd),
  renderHeader: (line, _, out) => out.bytes(line),
};
