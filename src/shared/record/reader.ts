// The contract between a record format and all that reads fields. Whatever the format, a value is given as JSON text.
import type { Step } from './path';

/** A test of the JSON value between two offsets. */
export type ValueTest = (block: Buffer, start: number, end: number) => boolean;

/** Told each time a path leads nowhere, with the index of the step that failed. */
export type OnMiss = (depth: number) => void;

export interface RecordReader {
  /** Makes a line, or the lines that a `Framing` has found, the open record, if they are one. */
  open(source: Buffer, lineStart: number, lineEnd: number): 'record' | 'blank' | 'bad';
  readonly source: Buffer;
  /** Holds the value that was last found. Values stay valid until the next record is opened. */
  readonly block: Buffer;
  /** The open record, without what stands around it in its line. */
  readonly start: number;
  readonly end: number;
  /** Whether there is a value at a path that has no `[]`. If so, `valueStart` and `valueEnd` are its offsets. */
  find(steps: Step[]): boolean;
  readonly valueStart: number;
  readonly valueEnd: number;
  /** Whether any value at the path passes the test, in document order. */
  some(steps: Step[], test: ValueTest, onMiss?: OnMiss): boolean;
  /** The same for the steps from `depth` on, inside a value that `some` gave for the steps before them. */
  someWithin(steps: Step[], depth: number, start: number, end: number, test: ValueTest, onMiss?: OnMiss): boolean;
  /** A number that is the same for records with the same keys, and seldom for others. */
  outline(): number;
  /** The JSON text of a record that has the same paths. */
  example(): string;
  /** A second JSON value that a comparison may take a value for, if the format has such. */
  otherReading?(block: Buffer, start: number, end: number): Buffer | undefined;
}
