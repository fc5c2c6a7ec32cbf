// Selects and prints the records of a block a table of spans at a time. Each record that the table is not sure of goes,
// in its turn, to the plain path.

import { type RecordReader, Records, SpanTable } from '../record';
import { type ByteWriter, kernelsFor, type Lines, RowState, type Scope } from '../simd';
import { readsTimes } from './condition';
import { PLAIN_PRICES, type Prices } from './filter';
import type { Judge } from './judge';
import type { Ranges } from './ranges';
import type { RecordRenderer, TableRenderer } from './renderer';
import { TableJudge } from './table-judge';

/** The work on one block. */
export interface BlockSearch {
  records: Lines;
  /** The ranges of the records to read. */
  candidates: Int32Array;
  /** Given if some candidates may fail the query's patterns. Offsets must be asked about in order. */
  isMatching?(start: number): boolean;
  /** Deals with one record on the plain path, and returns false if the search is to stop. */
  visit(start: number, end: number): boolean;
  selected: Ranges;
  out: ByteWriter;
}

/** After a block in which most rows were unsure, so many blocks go straight to the plain path. */
const BLOCKS_TO_REST = 15;
/** A block with fewer rows than this shows too little for that. */
const TELLING_ROWS = 64;
const ROW_PRICES: Prices = { hit: 100, line: 120, byte: 1 };
/** A prefilter judges each of its hits in JavaScript, which for a time takes longer than a whole row does. */
const TIME_HIT_PRICE = 500;

export class TableSearch {
  /** For a prefilter that finds the candidates. */
  readonly prices: Prices;
  /** False if the kernels cannot read the format or the keys, or the renderer cannot print from a table. */
  private readonly isPossible: boolean;
  private readonly table: SpanTable;
  private readonly judge: TableJudge;
  private readonly renderer?: TableRenderer;
  private restingBlocks = 0;
  /** Counts of the current block's rows. */
  private tally = { selected: 0, all: 0, unsure: 0 };

  constructor(
    judge: Judge,
    record: RecordReader,
    private readonly invert: boolean,
    renderer: RecordRenderer | undefined,
    scope: Scope,
  ) {
    this.table = new SpanTable(record, scope);
    this.judge = new TableJudge(judge, this.table, scope);
    this.renderer = renderer?.forTable?.(this.table);
    this.isPossible = (!renderer || this.renderer !== undefined) && this.table.seal();
    this.prices = this.isPossible ? pricesFor(judge) : PLAIN_PRICES;
  }

  /** Whether the next block is worth trying. It is asked once for each block, and counts those of a rest. */
  takes(block: Buffer): boolean {
    return this.isPossible && kernelsFor(block) !== undefined && this.restingBlocks-- <= 0;
  }

  /** Returns how many records the table has selected, without those of the plain path. */
  search(search: BlockSearch): number {
    const { table } = this;
    const { records, candidates } = search;
    const { block } = records;
    const rows = records instanceof Records ? records : undefined;
    this.tally = { selected: 0, all: 0, unsure: 0 };
    table.begin(block);
    for (let index = 0; index < candidates.length; index += 2) {
      for (let at = candidates[index]; at < candidates[index + 1]; ) {
        const end = rows ? rows.endOf(at) : candidates[index + 1];
        at = table.fill(at, end);
        if (at < end && !this.flush(search)) return this.tally.selected;
      }
    }
    this.flush(search);
    const { selected, all, unsure } = this.tally;
    this.restingBlocks = all >= TELLING_ROWS && 2 * unsure > all ? BLOCKS_TO_REST : 0;
    return selected;
  }

  /** Judges and prints the table's rows, and empties it. Returns false if the search is to stop. */
  private flush({ isMatching, visit, selected, out }: BlockSearch): boolean {
    const { table, renderer, tally } = this;
    const { states, rows } = table;
    if (rows === 0) return true;
    // A value's test asks the reader which block it has open, to tell a copy from JSON that has types of its own.
    if (table.record.source !== table.block) table.record.open(table.block, table.startOf(0), table.endOf(0));
    for (let row = 0; isMatching && row < rows; row++)
      if (states[row] === RowState.selected && !isMatching(table.startOf(row))) states[row] = RowState.rejected;
    this.judge.judge();
    for (let row = 0; this.invert && row < rows; row++)
      if (states[row] !== RowState.unsure) states[row] = RowState.selected - states[row];
    renderer?.prepare();
    tally.all += rows;
    for (let row = 0; row < rows; row++) {
      const first = row;
      for (; row < rows && states[row] !== RowState.unsure; row++) {
        if (states[row] === RowState.rejected) continue;
        selected.add(table.startOf(row), table.endOf(row));
        tally.selected++;
      }
      if (row > first) renderer?.render(first, row, out);
      if (row === rows) break;
      tally.unsure++;
      if (!visit(table.startOf(row), table.endOf(row))) return false;
    }
    table.begin(table.block);
    return true;
  }
}

/** A pattern is matched value by value, so a table saves little on one. */
function pricesFor({ conditions, alternatives, requiredTests }: Judge): Prices {
  const all = [...conditions, ...alternatives];
  if (requiredTests.length > 0 || all.some(({ comparison }) => comparison.type === 'matches')) return PLAIN_PRICES;
  return all.some(readsTimes) ? { ...ROW_PRICES, hit: TIME_HIT_PRICE } : ROW_PRICES;
}
