import { LIST_VALUES, type Structures, TABLE_ROWS, wordsOf } from '../../simd';
import type { Step } from '../path';

/** The place of `count` in the kernels' structure, after the two words of `stamp`. */
const COUNT = 2;

/** The values that one path has in the rows of a table. A row has one value or, if the path has a `[]`, one or more. */
export class Column {
  readonly isList: boolean;
  /** The addresses at which each value's JSON text starts and ends. */
  readonly spans: Int32Array;
  /** A row's values are those from `firsts[row]` until `firsts[row + 1]`. */
  readonly firsts: Int32Array;
  readonly address: number;
  private readonly header: Int32Array;

  /** A column that is derived from the `source` has a value for each of the source's. */
  constructor(
    readonly steps: Step[],
    structures: Structures,
    source?: Column,
  ) {
    this.isList = steps.some(({ type }) => type === 'each');
    this.spans = wordsOf(structures.room(8 * (this.isList ? LIST_VALUES : TABLE_ROWS)));
    this.firsts = source?.firsts ?? wordsOf(structures.zeros(4 * (TABLE_ROWS + 1)));
    this.header = structures.words([0, 0, 0, this.spans.byteOffset, this.firsts.byteOffset]);
    this.address = this.header.byteOffset;
  }

  clear(): void {
    this.header[COUNT] = 0;
  }
}

/** The addresses of the structures by which the kernels read a format. assembly/fill.ts has them. */
export interface KernelReaders {
  json?: number;
  pairs?: number;
  access?: number;
  template?: number;
  cells?: number;
}
