// Selects the lines of one block and renders them. It keeps nothing from one block to the next, so a thread has one
// for all its inputs of one layout, and for the blocks that it is handed by other threads.

import { Printer } from '../../output';
import { type Selection, Selector } from '../../query';
import type { Cut } from '../../record';
import { ByteWriter, type Scope } from '../../simd';
import type { SelectSettings } from '../plan';

export interface SearchResult<Bytes = Buffer> extends Selection {
  /** Empty if the lines can only be rendered in order. */
  output: Bytes;
  guardedCells: number;
  /** For records of several lines: the state that a task guessed, and which part of the block it then searched. */
  cut?: Cut;
}

interface SearchRequest {
  label: string;
  /** Where the output should go. Without it, the output is valid only until the next such search. */
  room?: Buffer;
  /** Selects no more lines than this. */
  limit?: number;
}

const NO_RANGES = new Int32Array(0);

export class Searcher {
  readonly printer: Printer;
  readonly selector: Selector;
  private readonly out: ByteWriter;
  /** A job may still hold what is in `out` while its thread runs another job's tasks, so those have their own. */
  private readonly taskOut: ByteWriter;

  constructor(
    readonly settings: SelectSettings,
    scope: Scope,
    prefilter?: number,
  ) {
    const { query, style, countsLines } = settings;
    this.selector = new Selector(query, countsLines, scope, prefilter);
    this.printer = new Printer(style, query, scope);
    this.out = new ByteWriter(scope);
    this.taskOut = new ByteWriter(scope);
  }

  /** For whole lines from anywhere in an input. Undefined if no whole record lies in them. */
  searchLines(block: Buffer, request: SearchRequest): SearchResult | undefined {
    const { framing } = this.selector;
    if (!framing) return this.search(block, request);
    const { records, ...cut } = framing.cut(block, framing.guess(block));
    const whole = cut.first < cut.last ? records() : undefined;
    return whole && { ...this.search(whole.block, request, whole), cut };
  }

  /** For whole records. */
  search(block: Buffer, { label, room, limit }: SearchRequest, records = this.selector.recordsOf(block)): SearchResult {
    const { printer } = this;
    const { records: renderer, guardedCells: guardedBefore } = printer;
    const out = room ? this.taskOut : this.out;
    out.begin(room);
    const { ranges, count, lines, bad, firstBad, flaw, doubt } = this.selector.select(
      block,
      renderer && ((record, start, end) => renderer.render(record, start, end, out)),
      limit,
      records,
    );
    if (count > 0) printer.printLines(block, records, ranges, label, out);
    return {
      ranges: printer.needsEarlierLines || limit !== undefined ? ranges : NO_RANGES,
      count,
      lines,
      bad,
      firstBad,
      flaw,
      doubt,
      output: out.take(),
      guardedCells: printer.guardedCells - guardedBefore,
    };
  }
}
