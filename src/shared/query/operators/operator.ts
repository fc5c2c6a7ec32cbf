import type { Cursor } from '../../base';
import type { FrameQuery } from '../../index';
import type { Node } from '../../pattern';
import type { Step, ValueTest } from '../../record';
import type { Scope } from '../../simd';
import type { ValueKind } from './value-kinds';
import type { ValueSet } from './value-set';

export interface Operator<Operand> {
  /** For help and errors. */
  names: string[];
  /** A sticky expression for the names, as they stand after a path. */
  syntax: RegExp;
  /** Reads what follows `name`, into plain data. */
  parse(cursor: Cursor, name: string, context: ConditionContext): Operand;
  test(operand: Operand, scope: Scope): ValueTest;
  /** The values for which the test can be true at all. */
  valueKind(operand: Operand): ValueKind;

  // The rest are shortcuts. They may rule out only what `test` rejects, so leaving one out is always sound.
  /** One of these matches the text of every value that passes. */
  texts?(operand: Operand): Node[] | undefined;
  /** No other string passes. */
  stringSet?(operand: Operand): ValueSet | undefined;
  frames?(operand: Operand, steps: Step[]): FrameQuery;
}

export interface ConditionContext {
  fold: boolean;
  readList(file: string): string[];
  warn(message: string): void;
}
