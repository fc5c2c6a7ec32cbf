// Selects the lines of one block and prints them. A searcher keeps nothing from one block to the next, so a thread uses
// one searcher for all its inputs of one layout, and for the blocks that other threads hand over.

import { Printer } from '../../output';
import { type Selection, Selector } from '../../query';
import type { Cut } from '../../record';
import { ByteWriter, type Scope } from '../../simd';
import type { SelectSettings } from '../plan';

export interface SearchResult<Bytes = Buffer> extends Selection {
  /** The printed lines. It is empty if the style needs earlier lines, since `stitch` then prints them. */
  output: Bytes;
  guardedCells: number;
  /** Set if records may have several lines: the state that the task guessed, and the part of the block it searched. */
  cut?: Cut;
  /** Set under --explain, to a description of the prefilter that the searching thread had chosen. */
  filter?: string;
}

interface SearchRequest {
  label: string;
  /** A buffer for the output. Without `room`, the output is valid only until the next search without `room`. */
  room?: Buffer;
  /** The most lines that may be selected. */
  limit?: number;
}

const NO_RANGES = new Int32Array(0);

export class Searcher {
  readonly printer: Printer;
  readonly selector: Selector;
  private readonly out: ByteWriter;
  /** Tasks print here, since a job may still be using the bytes in `out` while its thread runs another job's tasks. */
  private readonly taskOut: ByteWriter;

  constructor(
    readonly settings: SelectSettings,
    scope: Scope,
    prefilter?: number,
  ) {
    const { query, style, countsLines } = settings;
    this.printer = new Printer(style, query, scope);
    this.selector = new Selector(query, countsLines, scope, this.printer.records, prefilter);
    this.out = new ByteWriter(scope);
    this.taskOut = new ByteWriter(scope);
  }

  /** Searches whole lines from anywhere in an input. Returns undefined if they hold no whole record, or a seam. */
  searchLines(block: Buffer, request: SearchRequest): SearchResult | undefined {
    const { framing } = this.selector;
    if (!framing) return this.search(block, request);
    const { records, ...cut } = framing.cut(block, framing.guess(block));
    const whole = cut.first < cut.last ? records() : undefined;
    const result = whole && { ...this.search(whole.block, request, whole), cut };
    return whole?.hasSeam ? undefined : result;
  }

  /** Searches a block of whole records. */
  search(block: Buffer, { label, room, limit }: SearchRequest, records = this.selector.recordsOf(block)): SearchResult {
    const { printer } = this;
    const guardedBefore = printer.guardedCells;
    const out = room ? this.taskOut : this.out;
    out.begin(room);
    const { ranges, count, lines, bad, badAt, firstBad, unread, flaw } = this.selector.select(
      block,
      out,
      limit,
      records,
    );
    if (count > 0) printer.printLines(block, records, ranges, label, out);
    // A spread would be shorter, but takes V8 microseconds, which shows in a run of many small files.
    return {
      ranges: printer.needsEarlierLines || limit !== undefined ? ranges : NO_RANGES,
      count,
      lines,
      bad,
      badAt,
      firstBad,
      unread,
      flaw,
      output: out.take(),
      guardedCells: printer.guardedCells - guardedBefore,
      filter: this.settings.explains === 'run' ? this.selector.describeFilter() : undefined,
    };
  }
}
