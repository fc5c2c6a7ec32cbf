// How selected records are printed while the selector still has their fields at hand, so that no line is parsed twice.

import type { RecordReader, SpanTable } from '../record';
import type { ByteWriter } from '../simd';

export interface RecordRenderer {
  /** Prints the record that the reader has open. */
  render(record: RecordReader, lineStart: number, lineEnd: number, out: ByteWriter): void;
  /** Asks a table for the columns that it needs. Returns nothing if it cannot print from a table. */
  forTable?(table: SpanTable): TableRenderer | undefined;
}

export interface TableRenderer {
  /** Is called once the table's rows have been judged. It may still mark some as unsure. */
  prepare(): void;
  /** Prints the selected rows from `from` until `to`. */
  render(from: number, to: number, out: ByteWriter): void;
}
