// A row of CSV or TSV as a record.
import { CR, type Kernels, kernelsFor, LF, type Scope, wordsOf } from '../../simd';
import { isDigit, SEMICOLON } from '../json/tokens';
import { JSON_NULL } from '../json/values';
import { type Dialect, hasReasonForQuotes, isEmptyRow, isQuoted, readRow } from './cells';
import { type FieldName, FlatRecord, Spelling } from './record';

/** What the first lines of an input showed of its table, as plain data. */
export interface Table extends Dialect {
  columns: string[];
  /** False under --columns. */
  hasHeader: boolean;
  /** Whether spaces stand around the cells, as they do around the header's. */
  isPadded: boolean;
}

const MAX_DECIMAL_BYTES = 60;

export class TableRecord extends FlatRecord {
  private readonly list: Buffer;
  /** Where the open row's first `listed` cells end. */
  private readonly cellEnds: Int32Array;
  private listed = 0;
  /** How many cells a row is listed up to: the most that were ever asked for. */
  private wanted = 0;
  private simd?: Kernels;
  private base = 0;
  private readonly listAddress: number;

  constructor(
    private readonly table: Table,
    scope: Scope,
  ) {
    super(scope);
    this.list = scope.allocate(4 * table.columns.length);
    this.cellEnds = wordsOf(this.list);
    this.listAddress = this.list.byteOffset;
  }

  names(): string[] {
    return this.table.columns;
  }

  /** An empty cell is also null, and beside semicolons 1,5 is also 1.5. */
  otherReading(block: Buffer, start: number, end: number): Buffer | undefined {
    if (end - start === 2) return JSON_NULL;
    if (this.table.delimiter !== SEMICOLON || end - start > MAX_DECIMAL_BYTES || !isDigit(block[end - 2]))
      return undefined;
    const text = block.toString('latin1', start, end);
    return /^"[-+]?\d+,\d+(?:e[-+]?\d+)?"$/i.test(text) ? Buffer.from(text.replace(',', '.')) : undefined;
  }

  protected begin(isNewSource: boolean): 'record' | 'blank' {
    if (isNewSource) {
      this.simd = kernelsFor(this.list) && kernelsFor(this.source);
      this.base = this.source.byteOffset;
    }
    this.listed = -1;
    return isEmptyRow(this.source, this.start, this.table.delimiter) ? 'blank' : 'record';
  }

  protected locate(name: FieldName): boolean {
    const { table, source, cellEnds } = this;
    name.position ??= table.columns.lastIndexOf(name.text);
    const column = name.position;
    if (column < 0 || column >= cellEnds.length) return false;
    if (this.listed < 0 || column >= this.wanted) this.listCells(Math.max(this.wanted, column + 1));
    if (column >= this.listed) return false;
    let from = column === 0 ? this.start : cellEnds[column - 1] + 1;
    let to = cellEnds[column];
    if (to > from && source[to] === LF && source[to - 1] === CR) to--;
    if (table.isPadded) {
      while (from < to && source[from] === 0x20) from++;
      while (from < to && source[to - 1] === 0x20) to--;
    }
    return isQuoted(source, from, to) && (table.quoting || hasReasonForQuotes(source, from, to))
      ? this.give(from + 1, to - 1, Spelling.doubledQuotes)
      : this.give(from, to, Spelling.plain);
  }

  private listCells(wanted: number): void {
    const { simd, table, start } = this;
    this.wanted = wanted;
    if (simd) {
      this.listed = simd.listCells(this.base, start, table.delimiter, +table.quoting, wanted, this.listAddress);
      return;
    }
    const ends = readRow(this.source, start, table).cellEnds.slice(0, wanted);
    this.cellEnds.set(ends);
    this.listed = ends.length;
  }
}
