// Lines as GNU grep prints them: prefixes, colour, context and matched parts.
import { Lines, textEnd } from '../lines/newlines';
import type { Span } from '../pattern/finder';
import { History } from './history';
import type { Output } from './output';
import type { LineRenderer, Selected } from './renderer';
import { COLOR_OFF, Color, colorOn, paint } from './terminal';

export interface GrepStyle {
  withName: boolean;
  nullAfterName: boolean;
  lineNumbers: boolean;
  byteOffsets: boolean;
  onlyMatching: boolean;
  color: boolean;
  /** With any context, even of no lines, groups are set apart. */
  context?: { before: number; after: number };
}

/** The matches in a line, and whether it is the selected lines that have them or (under -v) the others. */
export interface Highlighter {
  spans(text: Buffer): Iterable<Span>;
  inSelected: boolean;
}

type Mark = ':' | '-';

/** A file's name as it leads a line or a count. */
export function namePrefix(name: string, mark: string, { nullAfterName, color }: GrepStyle): string {
  return paint(name, Color.name, color) + (nullAfterName ? '\0' : paint(mark, Color.separator, color && mark !== '\n'));
}

export function groupSeparator({ color }: GrepStyle): string {
  return `${paint('--', Color.separator, color)}\n`;
}

export class GrepRenderer implements LineRenderer {
  private readonly names: Record<Mark, Buffer>;
  private readonly history: History;
  private afterLeft = 0;
  /** The offset in the input at which the last printed line ended. */
  private printedTo?: number;

  constructor(
    private readonly style: GrepStyle,
    name: string,
    private readonly highlighter?: Highlighter,
  ) {
    const lead = (mark: Mark): Buffer => Buffer.from(style.withName ? namePrefix(name, mark, style) : '');
    this.names = { ':': lead(':'), '-': lead('-') };
    this.history = new History(style.context?.before ?? 0);
  }

  get wantsMore(): boolean {
    return this.afterLeft > 0;
  }

  renderHeader(line: Buffer, bytesBefore: number, out: Output): void {
    this.prefix(':', 1, bytesBefore, out);
    out.bytes(line);
  }

  render({ block, ranges, linesBefore, bytesBefore }: Selected, out: Output): void {
    const { before = 0, after = 0 } = this.style.context ?? {};
    const lines = new Lines(block);
    /** Where the block's printed lines end, and the number of the line there. */
    let at = 0;
    let number = linesBefore + 1;
    const print = (start: number, end: number, mark: Mark): void => {
      if (start > at && this.style.lineNumbers) number += lines.count(at, start);
      this.line(block, start, end, mark, number++, bytesBefore + start, out);
      at = end;
    };
    const printAfter = (limit: number): void => {
      for (; this.afterLeft > 0 && at < limit; this.afterLeft--) print(at, lines.endOf(at), '-');
    };

    lines.each(ranges, (start, end) => {
      printAfter(start);
      const context = lines.back(start, before, at);
      if (at === 0) this.printHistory(before - context.count, linesBefore, bytesBefore, out);
      if (context.count > 0) lines.each([context.start, start], (from, to) => print(from, to, '-'));
      print(start, end, ':');
      this.afterLeft = after;
    });
    printAfter(block.length);
    if (at > 0) this.history.clear();
    this.history.remember(lines, at);
  }

  private printHistory(count: number, linesBefore: number, bytesBefore: number, out: Output): void {
    const lines = new Lines(this.history.last(count));
    const { block } = lines;
    let number = linesBefore + 1 - lines.count();
    lines.each([0, block.length], (start, end) =>
      this.line(block, start, end, '-', number++, bytesBefore - block.length + start, out),
    );
  }

  private line(
    block: Buffer,
    start: number,
    end: number,
    mark: Mark,
    number: number,
    offset: number,
    out: Output,
  ): void {
    const { style, highlighter } = this;
    if (style.context && this.printedTo !== undefined && this.printedTo !== offset) out.text(groupSeparator(style));
    this.printedTo = offset + end - start;
    if (!style.onlyMatching) this.prefix(mark, number, offset, out);
    let at = start;
    if ((style.onlyMatching || style.color) && highlighter?.inSelected === (mark === ':')) {
      for (const span of highlighter.spans(block.subarray(start, textEnd(block, start, end)))) {
        if (style.onlyMatching) this.prefix(mark, number, offset + span.start, out);
        else out.bytes(block, at, start + span.start);
        at = start + span.end;
        if (style.color) out.text(colorOn(Color.match));
        out.bytes(block, start + span.start, at);
        if (style.color) out.text(COLOR_OFF);
        if (style.onlyMatching) out.text('\n');
      }
    }
    if (!style.onlyMatching) out.bytes(block, at, end);
  }

  private prefix(mark: Mark, number: number, offset: number, out: Output): void {
    const { lineNumbers, byteOffsets, color } = this.style;
    out.bytes(this.names[mark]);
    if (lineNumbers) out.text(paint(String(number), Color.number, color) + paint(mark, Color.separator, color));
    if (byteOffsets) out.text(paint(String(offset), Color.number, color) + paint(mark, Color.separator, color));
  }
}
