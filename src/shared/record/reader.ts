// The interface through which the fields of every record format are read. A value is always given as JSON text.
import type { ByteWriter, Structures } from '../simd';
import type { Interpreter, ValueTest } from './interpreter';
import type { Step } from './path';
import type { Column, KernelReaders } from './spans/column';

export type { ValueTest };

/** Called each time a path leads to no value, with the index of the step that failed. */
export type OnMiss = (depth: number) => void;

/** The offsets of a field in its record's block. Each match of `escapes` there stands for one byte or character. */
export interface FieldSource {
  start: number;
  end: number;
  escapes?: RegExp;
}

/** How a flat record's texts are written: as strings, as the values that comparisons take them for, or as a stand-in. */
export type TextsAs = 'text' | 'typed' | 'placeholder';

export interface RecordReader {
  /** Opens a line, or the lines that a `Framing` has joined, as the current record. Says whether it is a record. */
  open(source: Buffer, lineStart: number, lineEnd: number): 'record' | 'blank' | 'bad';
  /** The block of lines that holds the open record. */
  readonly source: Buffer;
  /** The buffer that holds the value that was last found. Values stay valid until the next record is opened. */
  readonly block: Buffer;
  /** The offsets of the open record, leaving out any text around the record on its line, such as a log's prefix. */
  readonly start: number;
  readonly end: number;
  /** Looks up a path that has no `[]`. If the path has a value, sets `valueStart` and `valueEnd` and returns true. */
  find(steps: Step[]): boolean;
  readonly valueStart: number;
  readonly valueEnd: number;
  /**
   * Whether any value at the path passes the test. The values are tried in the order in which they are written. Where
   * the path has a key and the record has an array, the key is looked for in each element.
   */
  some(steps: Step[], test: ValueTest, onMiss?: OnMiss): boolean;
  /** Like `some`, but enters only the path's own arrays, and begins at step `depth` in a value of the earlier steps. */
  someWithin(steps: Step[], depth: number, start: number, end: number, test: ValueTest, onMiss?: OnMiss): boolean;
  /** Returns a hash of the open record's keys. Records with the same keys have the same hash, and others seldom do. */
  outline(): number;
  /** Writes the open record as JSON with the same paths. */
  writeAsJson(out: ByteWriter, texts: TextsAs): void;
  /** Says what the values mean as times and numbers. */
  interpreter: Interpreter;
  /** Tells the kernels how to fill these columns with what `find` would give. Returns nothing if they cannot. */
  kernelReaders?(columns: Column[], structures: Structures): KernelReaders | undefined;
  /** Where values are copies: says where the one that was last found is written. */
  sourceOfValue?(): FieldSource;
  /** Where all values are text: returns the JSON numbers or keywords that a value spells, such as null for ''. */
  otherReadings?(block: Buffer, start: number, end: number): string[];
}
