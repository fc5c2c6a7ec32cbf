import type { Cursor } from '../../base';
import type { FrameQuery } from '../../index';
import type { Node } from '../../pattern';
import type { Key, ValueTest } from '../../record';
import type { Scope } from '../../simd';
import type { ValueKind } from './value-kinds';
import type { ValueSet } from './value-set';

export interface Operator<Operand> {
  /** The operator's spellings, as the help and error messages list them. */
  names: string[];
  /** A sticky regex that matches the operator where it stands after a key. */
  syntax: RegExp;
  /** Parses the operand, which follows the spelling `name`, into plain data. */
  parse(cursor: Cursor, name: string, context: ConditionContext): Operand;
  test(operand: Operand, scope: Scope): ValueTest;
  /** Returns the kind of value that `test` can be true for. Only warnings use it. */
  valueKind(operand: Operand): ValueKind;

  // The methods below are shortcuts. They may rule out only what `test` rejects, so leaving one out is always sound.
  /** Returns patterns such that the text of every value that passes matches at least one. */
  texts?(operand: Operand): Node[] | undefined;
  /** Whether every value that passes is a string, and one of `texts` matches the whole of it. */
  isWholeString?(operand: Operand): boolean;
  /** Returns a set that holds every string that passes. */
  stringSet?(operand: Operand): ValueSet | undefined;
  frames?(operand: Operand, key: Key): FrameQuery;
}

export interface ConditionContext {
  fold: boolean;
  readList(file: string): string[];
  warn(message: string): void;
}
