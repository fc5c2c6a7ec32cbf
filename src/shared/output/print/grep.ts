// Lines as GNU grep prints them: prefixes, colour, context and matched parts.

import { escapeFrom } from '../../record';
import { type ByteWriter, LF, Lines, Phrase } from '../../simd';
import type { Highlighter } from './highlighter';
import { History } from './history';
import { COLOR_OFF, Color, colorOn, escapeControlsFrom, paint } from './terminal';

export interface GrepStyle {
  withName: boolean;
  nullAfterName: boolean;
  lineNumbers: boolean;
  byteOffsets: boolean;
  onlyMatching: boolean;
  color: boolean;
  toTerminal: boolean;
  /** With any context, even of no lines, groups are set apart. */
  context?: { before: number; after: number };
}

/** How many lines and bytes of the input come before a block. */
export type Place = { linesBefore: number; bytesBefore: number };

/** A block and the lines chosen from it. */
interface Selected extends Place {
  block: Buffer;
  /** Divides any block into its records, which are lines unless the format says otherwise. */
  recordsOf(block: Buffer): Lines;
  /** Pairs of offsets in the block. */
  ranges: Int32Array;
}

type Separator = ':' | '-';

const MATCH_ON = new Phrase(colorOn(Color.match));
const NUMBER_ON = new Phrase(colorOn(Color.number));
const OFF = new Phrase(COLOR_OFF);

/** A file's name as it leads a line or a count. */
export function namePrefix(name: string, mark: string, { nullAfterName, color }: GrepStyle): string {
  return paint(name, Color.name, color) + (nullAfterName ? '\0' : paint(mark, Color.separator, color && mark !== '\n'));
}

export function groupSeparator({ color }: GrepStyle): string {
  return `${paint('--', Color.separator, color)}\n`;
}

export class GrepRenderer {
  private readonly names: Record<Separator, Phrase>;
  /** What follows a line's number or offset. */
  private readonly afterNumbers: Record<Separator, Phrase>;
  private readonly history: History;
  private afterLeft = 0;
  /** The offset in the input at which the last printed line ended. */
  private printedTo?: number;

  constructor(
    private readonly style: GrepStyle,
    name: string,
    private readonly highlighter?: Highlighter,
  ) {
    const lead = (mark: Separator): Phrase => new Phrase(style.withName ? namePrefix(name, mark, style) : '');
    this.names = { ':': lead(':'), '-': lead('-') };
    const after = (mark: Separator): Phrase =>
      new Phrase((style.color ? COLOR_OFF : '') + paint(mark, Color.separator, style.color));
    this.afterNumbers = { ':': after(':'), '-': after('-') };
    this.history = new History(style.context?.before ?? 0);
  }

  /** Whether lines of context are still to be printed after the last selected line. */
  get wantsMore(): boolean {
    return this.afterLeft > 0;
  }

  renderHeader(line: Buffer, { linesBefore, bytesBefore }: Place, out: ByteWriter): void {
    this.prefix(':', linesBefore + 1, bytesBefore, out);
    out.bytes(line);
  }

  render(selected: Selected, out: ByteWriter): void {
    const { block, ranges, linesBefore, bytesBefore } = selected;
    const { before = 0, after = 0 } = this.style.context ?? {};
    if (ranges.length === 0 && before + after === 0) return;
    const records = selected.recordsOf(block);
    const lines = records.lines;
    /** Where the block's printed lines end, and the number of the line there. */
    let at = 0;
    let number = linesBefore + 1;
    const print = (start: number, end: number, mark: Separator): void => {
      if (start > at && this.style.lineNumbers) number += lines.count(at, start);
      this.line(lines, start, end, mark, number, bytesBefore + start, out);
      number += lines === records ? 1 : lines.count(start, end);
      at = end;
    };
    const printAfter = (limit: number): void => {
      for (; this.afterLeft > 0 && at < limit; this.afterLeft--) print(at, records.endOf(at), '-');
    };

    records.each(ranges, (start, end) => {
      printAfter(start);
      const context = records.back(start, before, at);
      if (at === 0 && before > 0) this.printHistory(before - context.count, selected, out);
      if (context.count > 0) records.each([context.start, start], (from, to) => print(from, to, '-'));
      print(start, end, ':');
      this.afterLeft = after;
    });
    printAfter(block.length);
    if (at > 0) this.history.clear();
    this.history.remember(records, at);
  }

  private printHistory(count: number, { recordsOf, linesBefore, bytesBefore }: Selected, out: ByteWriter): void {
    const block = this.history.last(count, recordsOf);
    const lines = new Lines(block);
    let number = linesBefore + 1 - lines.count();
    recordsOf(block).each([0, block.length], (start, end) => {
      this.line(lines, start, end, '-', number, bytesBefore - block.length + start, out);
      number += lines.count(start, end);
    });
  }

  private line(
    lines: Lines,
    start: number,
    end: number,
    mark: Separator,
    number: number,
    offset: number,
    out: ByteWriter,
  ): void {
    const { style, highlighter } = this;
    const { block } = lines;
    if (style.context && this.printedTo !== undefined && this.printedTo < offset) out.text(groupSeparator(style));
    this.printedTo = offset + end - start;
    if (!style.onlyMatching) this.prefix(mark, number, offset, out);
    let at = start;
    if (highlighter?.inSelected === (mark === ':')) {
      highlighter.eachMatch(lines, start, end, (text, from, to) => {
        // A match in a decoded string has no offset of its own.
        const isDecoded = text !== block;
        if (style.onlyMatching) this.prefix(mark, number, isDecoded ? offset : offset + from - start, out);
        else out.bytes(block, at, from);
        at = to;
        if (style.color) out.phrase(MATCH_ON);
        const first = out.length;
        out.bytes(text, from, to);
        if (isDecoded) escapeFrom(first, 'text', out);
        if (isDecoded && style.toTerminal) escapeControlsFrom(first, out);
        if (style.color) out.phrase(OFF);
        if (style.onlyMatching) out.byte(LF);
      });
    }
    if (!style.onlyMatching) out.bytes(block, at, end);
  }

  private prefix(mark: Separator, number: number, offset: number, out: ByteWriter): void {
    const { withName, lineNumbers, byteOffsets } = this.style;
    if (withName) out.phrase(this.names[mark]);
    if (lineNumbers) this.number(number, mark, out);
    if (byteOffsets) this.number(offset, mark, out);
  }

  private number(number: number, mark: Separator, out: ByteWriter): void {
    if (this.style.color) out.phrase(NUMBER_ON);
    out.digits(number);
    out.phrase(this.afterNumbers[mark]);
  }
}
