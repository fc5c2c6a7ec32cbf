// Prints selected lines in a style: as they are, as grep does, as chosen fields, or as entries to count or split.

import { type Query, type RecordRenderer, readerFor } from '../../query';
import { ByteWriter, type Lines, type Scope, WORD_BYTES } from '../../simd';
import { EntryRenderer } from './entries';
import { FieldRenderer, type FieldStyle } from './fields';
import { GrepRenderer, type GrepStyle, type Place } from './grep';
import { type Highlighter, highlighterFor } from './highlighter';
import { EXACT_JSON, TYPED_JSON } from './json';
import { wholeRecords } from './split-rows';

/** How selected lines are written, as plain data. */
export type Style =
  | { type: 'none' }
  /**
   * `withLengths` tells records of several lines apart. Each then follows its length, a 32-bit word. A stretch of records
   * of one line each follows the negative of its length.
   */
  | { type: 'lines'; withLengths?: boolean }
  /** Each record as a line of JSON. */
  | { type: 'records' }
  | ({ type: 'grep' } & GrepStyle)
  | ({ type: 'fields' } & FieldStyle)
  /** Entries for the query's `groupBy`, which are counted and then written as a table. */
  | { type: 'counts'; table: FieldStyle }
  /** Each record as a line of JSON with typed values, whose paths are gathered and then written as a table. */
  | { type: 'paths'; table: FieldStyle & { isAligned: boolean } }
  /** Entries for the query's `groupBy`, each with a row in this style. No row may have a field in `newColumns`. */
  | { type: 'split'; rows: Style; newColumns: string[] };

/** Holds nothing that belongs to one input, so a thread can use one printer for many inputs. */
export class Printer {
  /** Set if records are printed while the selector has their fields at hand, so that no line is parsed twice. */
  readonly records?: RecordRenderer;
  /** Whether a block can be printed only after the blocks before it, as with line numbers or context. */
  readonly needsEarlierLines: boolean;
  /** A block's output is seldom larger than the block's size times this factor. It is 0 if tasks print nothing. */
  readonly growth: number;
  private readonly fields?: FieldRenderer;
  private readonly highlighter?: Highlighter;

  constructor(
    private readonly style: Style,
    private readonly query: Query,
    scope: Scope,
  ) {
    const rows = style.type === 'split' ? style.rows : style;
    if (rows.type === 'fields') this.fields = new FieldRenderer(query.fields, rows, scope);
    if (style.type === 'counts') this.records = new EntryRenderer(query.groupBy, scope);
    else if (style.type === 'split')
      this.records = new EntryRenderer(query.groupBy, scope, this.fields ?? wholeRecords(style.newColumns));
    else this.records = style.type === 'paths' ? TYPED_JSON : style.type === 'records' ? EXACT_JSON : this.fields;
    const isGrep = style.type === 'grep';
    if (isGrep && (style.onlyMatching || style.color))
      this.highlighter = highlighterFor(query, style.onlyMatching, scope);
    this.needsEarlierLines = isGrep && (style.lineNumbers || style.byteOffsets || style.context !== undefined);
    this.growth =
      style.type === 'none' || this.needsEarlierLines ? 0 : style.type === 'lines' && !style.withLengths ? 1 : 2;
  }

  /** The row of column names, which goes before all other output. Only CSV has such a row. */
  get heading(): Buffer | undefined {
    return this.fields?.heading;
  }

  /** How many CSV cells this printer has guarded with an apostrophe, over all its inputs. */
  get guardedCells(): number {
    return this.fields?.guardedCells ?? 0;
  }

  /** Prints the selected ranges of a block, unless the style prints through `records` or needs earlier lines. */
  printLines(block: Buffer, records: Lines, ranges: Int32Array, name: string, out: ByteWriter): void {
    if (this.style.type === 'lines' && this.style.withLengths) printWithLengths(records, ranges, out);
    else if (this.style.type === 'lines')
      for (let index = 0; index < ranges.length; index += 2) out.bytes(block, ranges[index], ranges[index + 1]);
    else if (!this.needsEarlierLines)
      this.grepRenderer(name)?.render({ block, recordsOf: () => records, ranges, linesBefore: 0, bytesBefore: 0 }, out);
  }

  /** Makes a renderer for the input of this name. If it needs earlier lines, it must be given every block, in order. */
  grepRenderer(name: string): GrepRenderer | undefined {
    return this.style.type === 'grep' ? new GrepRenderer(this.style, name, this.highlighter) : undefined;
  }

  /** Returns the output for an input's header line, which includes the `heading`. */
  printHeader(line: Buffer, place: Place, name: string, scope: Scope): Buffer {
    const out = new ByteWriter(scope);
    if (this.fields) this.fields.renderHeader(line, readerFor(this.query, scope, false), out);
    else if (this.style.type === 'lines' || this.style.type === 'split') out.bytes(line);
    else this.grepRenderer(name)?.renderHeader(line, place, out);
    return out.take();
  }
}

function printWithLengths(records: Lines, ranges: Int32Array, out: ByteWriter): void {
  const { block, lines } = records;
  if (records !== lines) {
    records.each(ranges, (start, end) => {
      const at = out.skip(WORD_BYTES);
      out.view.setInt32(at, end - start, true);
      out.bytes(block, start, end);
    });
    return;
  }
  const at = out.skip(WORD_BYTES);
  for (let index = 0; index < ranges.length; index += 2) out.bytes(block, ranges[index], ranges[index + 1]);
  out.view.setInt32(at, at + WORD_BYTES - out.length, true);
}
