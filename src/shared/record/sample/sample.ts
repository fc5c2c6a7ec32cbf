// The first lines of an input, from which its format is detected. How the input is cut into chunks never changes them.

import { LF, Lines, NO_BYTES, textEnd } from '../../simd';
import { HASH, isComment } from '../flat/comments';

/** The format is detected from this many non-empty lines. The sample goes on to MAX_LINES, for what its values show. */
const FORMAT_LINES = 200;
const MAX_LINES = 1000;
/** The sample also ends with the last line that fits in this many bytes, not counting the leading comments. */
const MAX_BYTES = 256 * 1024;
/** The limit for the leading comments and the line after them, which may be a wide header or a long record. */
const MAX_OPENING_BYTES = 32 * 2 ** 20;

export class Sample {
  /** All the text that has been read, which may go on past the end of the sample. */
  text: Buffer = NO_BYTES;
  /** The offset at which the leading comments end. */
  bodyStart = 0;
  /** Whether the sample is complete, so that more text can no longer change it. */
  isFull = false;
  private end = 0;
  private formatEnd = Infinity;
  private count = 0;

  /** The whole sample: whole lines, starting with the input's first line. */
  get allLines(): Buffer {
    return this.text.subarray(0, this.end);
  }

  /** The part of the sample that shows the format. */
  get lines(): Buffer {
    return this.text.subarray(0, Math.min(this.end, this.formatEnd));
  }

  /** Whether more text can no longer change `lines`. */
  get showsFormat(): boolean {
    return this.isFull || this.count >= FORMAT_LINES;
  }

  /** Adds lines to the sample. `text` is all that has been read, so it begins with the text of the previous call. */
  extend(text: Buffer): void {
    const lines = new Lines(text);
    // Only the new text is searched, since one line may be many megabytes.
    const lastEnd = this.text.length + text.subarray(this.text.length).lastIndexOf(LF) + 1;
    const hasNewLine = lastEnd > this.text.length;
    this.text = text;
    while (!this.isFull) {
      const start = this.end;
      const limit = this.count === 0 ? MAX_OPENING_BYTES : this.bodyStart + MAX_BYTES;
      const end = hasNewLine && start < lastEnd ? lines.endOf(start) : 0;
      this.isFull = (end || text.length) > limit;
      if (this.isFull || end === 0) return;
      this.end = end;
      if (this.count === 0 && isLeadingComment(text, start)) this.bodyStart = end;
      else if (textEnd(text, start, end) > start) this.isFull = ++this.count === MAX_LINES;
      if (this.count === FORMAT_LINES) this.formatEnd = Math.min(this.formatEnd, end);
    }
  }
}

function isLeadingComment(text: Buffer, start: number): boolean {
  return text[start] === HASH && ('# \t\r\n'.includes(String.fromCharCode(text[start + 1])) || isComment(text, start));
}
