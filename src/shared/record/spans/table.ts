// A table of spans has a row for each of up to 1,024 records, and a column for each path that a query reads. A kernel
// fills it, and the query then works a column at a time, with no record open.
//
// As everywhere, a value is JSON text: a span of the block or, for a field of a table or a log, of the table's copies.
// Whatever is not sure of a row marks it unsure, and the caller then reads that record with a RecordReader.

import {
  COPY_BYTES,
  doublesOf,
  type Kernels,
  kernelsFor,
  LIST_VALUES,
  NO_BYTES,
  RowState,
  type Scope,
  Structures,
  TABLE_ROWS,
  wordsOf,
} from '../../simd';
import type { Step } from '../path';
import type { RecordReader } from '../reader';
import { Column } from './column';
import { TimeReader } from './times';

/** Places in the kernels' structure. */
const [ROWS, COPIED_BYTES, ELEMENTS, COLUMNS] = [0, 1, 2, 6];
/** The copies begin with the values that the kernels give to a missing field, and to an access log's dash for no bytes. */
const FIXED_COPIES = 'null"0"';

export class SpanTable {
  readonly structures: Structures;
  /** A `RowState` for each row. */
  readonly states: Buffer;
  /** The address of the value of any path that leads nowhere. */
  readonly missing: number;
  /** The block that the rows are records of. */
  block: Buffer = NO_BYTES;
  /** Counts the times that the table has been emptied, so that what was worked out from its rows can be told from old. */
  private generation = 0;
  private base = 0;
  private simd?: Kernels;
  private readonly copies: Buffer;
  private readonly bounds: Int32Array;
  private readonly numbers: Float64Array;
  private readonly header: Int32Array;
  private readonly columns = new Map<string, Column>();
  private readonly times = new Map<Column, () => Float64Array>();
  private timeReader?: TimeReader;
  private readers = 0;

  constructor(
    readonly record: RecordReader,
    scope: Scope,
  ) {
    const structures = new Structures(scope);
    this.structures = structures;
    this.copies = structures.room(COPY_BYTES);
    this.copies.write(FIXED_COPIES);
    this.missing = this.copies.byteOffset;
    this.states = structures.room(TABLE_ROWS);
    this.bounds = wordsOf(structures.room(8 * TABLE_ROWS));
    this.numbers = doublesOf(structures.room(16 * LIST_VALUES));
    this.header = structures.words([0, 0, 0, this.missing, this.states.byteOffset, this.bounds.byteOffset, 0]);
  }

  get rows(): number {
    return this.header[ROWS];
  }

  /** The table's address, for a kernel. */
  get address(): number {
    return this.header.byteOffset;
  }

  /** Returns the column of a path. All the columns must be asked for before `seal`. */
  column(steps: Step[]): Column {
    const name = JSON.stringify(steps);
    if (!this.columns.has(name)) this.columns.set(name, new Column(steps, this.structures));
    return this.columns.get(name) as Column;
  }

  /** Returns a function that gives a column's periods as `TimeReader` does, and reads them once for each filling. */
  timesOf(column: Column): () => Float64Array {
    const known = this.times.get(column);
    if (known) return known;
    this.timeReader ??= new TimeReader(this.record, this.structures);
    const periods = doublesOf(this.structures.room(2 * column.spans.byteLength));
    let generation = -1;
    const read = (): Float64Array => {
      if (generation !== this.generation) this.timeReader?.read(this, column, periods);
      generation = this.generation;
      return periods;
    };
    this.times.set(column, read);
    return read;
  }

  /** Has each whole number of a column twice, and NaN for any other value. It is valid until the next call. */
  numbersOf(column: Column): Float64Array {
    this.kernels.readNumbers(column.address, this.numbers.byteOffset);
    return this.numbers;
  }

  /** Makes the table ready to be filled. Returns false if the kernels cannot read its format or its paths. */
  seal(): boolean {
    const { structures } = this;
    const columns = [...this.columns.values()];
    const readers = this.record.kernelReaders?.(columns, structures);
    if (!readers) return false;
    const { json = 0, pairs = 0, access = 0, template = 0, cells = 0 } = readers;
    this.readers = structures.add([json, pairs, access, template, cells]);
    this.header[COLUMNS] = structures.list(columns.map(({ address }) => address));
    return structures.isReachable;
  }

  /** Empties the table, for records of a block that the kernels can read. */
  begin(block: Buffer): void {
    this.block = block;
    this.base = block.byteOffset;
    this.simd = kernelsFor(block);
    this.generation++;
    this.header[ROWS] = this.header[ELEMENTS] = 0;
    this.header[COPIED_BYTES] = FIXED_COPIES.length;
    for (const column of this.columns.values()) column.clear();
  }

  /** Adds whole lines, or else one row of CSV. Returns `end`, unless the table is full before that. */
  fill(start: number, end: number): number {
    const { base } = this;
    return this.kernels.fillTable(this.address, this.readers, base + start, base + end) - base;
  }

  get kernels(): Kernels {
    return this.simd as Kernels;
  }

  /** The offsets of a row's record in the block. */
  startOf(row: number): number {
    return this.bounds[2 * row] - this.base;
  }

  endOf(row: number): number {
    return this.bounds[2 * row + 1] - this.base;
  }

  /** Returns the buffer that holds a value's address. */
  bufferAt(address: number): Buffer {
    return (address - this.missing) >>> 0 < COPY_BYTES ? this.copies : this.block;
  }

  /** Returns an address as an offset in that buffer. */
  offsetAt(address: number): number {
    return address - ((address - this.missing) >>> 0 < COPY_BYTES ? this.missing : this.base);
  }

  /** Returns the address of a copy of a short value, or 0 if there is no room. */
  copy(block: Buffer, from: number, to: number): number {
    const { header, copies } = this;
    const start = header[COPIED_BYTES];
    if (start + to - from > COPY_BYTES) return 0;
    for (let at = from; at < to; at++) copies[start + at - from] = block[at];
    header[COPIED_BYTES] += to - from;
    return this.missing + start;
  }

  /** Marks as unsure each selected row that has a value in a column that is no list. */
  doubtRowsWith({ spans }: Column): void {
    const { states, rows, missing } = this;
    for (let row = 0; row < rows; row++)
      if (spans[2 * row] !== missing && states[row] === RowState.selected) states[row] = RowState.unsure;
  }
}
