import type { Cursor } from '../../base';
import type { FrameQuery } from '../../index';
import type { Node } from '../../pattern';
import type { Interpreter, Key, RecordReader, ValueTest } from '../../record';
import type { Scope } from '../../simd';
import type { ValueSet } from './value-set';

export interface Operator<Operand> {
  /** The operator's spellings, as the help and error messages list them. One that begins with ! negates the test. */
  names: string[];
  /** A sticky regex that matches the operator where it stands after a key. */
  syntax: RegExp;
  /** Parses the operand, which follows the key and the spelling `name`, into plain data. */
  parse(cursor: Cursor, context: ConditionContext, name: string, key: Key): Operand;
  /** Makes the test of one value of `record`. A value that cannot be read fails it, and is noted in the interpreter. */
  test(operand: Operand, record: RecordReader, scope: Scope): ValueTest;

  // The methods below are shortcuts. They may rule out only values that `test` can read and rejects, so leaving one
  // out is always sound.
  /** Returns the ranges in which a value passes, so that a whole column can be judged without `test`. */
  passingRanges?(operand: Operand): PassingRanges | undefined;
  /** Returns patterns such that the text of every value that passes matches at least one. */
  texts?(operand: Operand): Node[] | undefined;
  /** Whether every value that passes is a string, and one of `texts` matches the whole of it. */
  isWholeString?(operand: Operand): boolean;
  /** Returns a set that holds every string that passes. */
  stringSet?(operand: Operand): ValueSet | undefined;
  /** `hasZone` says that --timezone is given. */
  frames?(operand: Operand, key: Key, hasZone: boolean): FrameQuery;
}

/**
 * Says which whole numbers pass, or which strings by their times. The edges are the start and the end of each range,
 * in rising order. Nothing is said of a value that lies on an edge.
 */
export interface PassingRanges {
  of: 'numbers' | 'times';
  edges: number[];
}

export interface ConditionContext {
  fold: boolean;
  /** Reads the times that a condition names, under --timezone and --date-order. */
  interpreter: Interpreter;
  readList(file: string): string[];
  warn(message: string): void;
}
