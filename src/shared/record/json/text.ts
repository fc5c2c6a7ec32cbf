// The text of a line, which is what a pattern sees. In a JSON record each escape stands for its character, except that
// a quote and a backslash stay \" and \\, so that a bare quote is always JSON's own. Any other line is its own text.

import { widthOf } from '../../pattern';
import { ByteWriter, type Lines, type Scope } from '../../simd';
import { JsonRecord } from './record';
import { BACKSLASH, QUOTE, readEscape, skipEscape } from './tokens';
import { writeString } from './values';

export class TextWriter extends ByteWriter {
  /** The record of the line that was last written as text. */
  readonly record: JsonRecord;

  constructor(scope: Scope) {
    super(scope);
    this.record = new JsonRecord(scope);
  }

  /**
   * Writes a line's text and its terminator, and says whether the line is a JSON record. With `jsonTextLine`, a decoded
   * line break becomes a vertical tab, so that the text is still one line.
   */
  line(block: Buffer, start: number, end: number, escaping: 'jsonText' | 'jsonTextLine'): boolean {
    const { record } = this;
    const isRecord = record.open(block, start, end) === 'record';
    if (isRecord) {
      this.bytes(block, start, record.start);
      writeString(block, record.start, record.end, escaping, this, 0);
    }
    this.bytes(block, isRecord ? record.end : start, end);
    return isRecord;
  }
}

/** Maps offsets in a decoded text back to its source. The offsets that are asked for must not go backwards. */
export class SourceMap {
  /** How much further on than its text the source stands, up to the escape at `next`. */
  private shift: number;
  private next: number;

  /** The text begins at `start`, and its escapes at `from` or later. `keepsQuotes` says that it is a line's text. */
  constructor(
    private readonly lines: Lines,
    start: number,
    from: number,
    private readonly end: number,
    private readonly keepsQuotes: boolean,
  ) {
    this.shift = start;
    this.next = lines.find(BACKSLASH, from, end);
  }

  /** An offset inside an escape's text stands for the start of that escape or, with `isEnd`, for its end. */
  sourceOf(offset: number, isEnd: boolean): number {
    const { block } = this.lines;
    while (this.next < Math.min(this.end, offset + this.shift)) {
      const code = readEscape(block, this.next);
      const after = skipEscape(block, this.next, code);
      const width = this.keepsQuotes && (code === QUOTE || code === BACKSLASH) ? 2 : widthOf(code);
      if (offset + this.shift < this.next + width) return isEnd ? after : this.next;
      this.shift += after - this.next - width;
      this.next = block[after] === BACKSLASH ? after : this.lines.find(BACKSLASH, after, this.end);
    }
    return offset + this.shift;
  }
}
