// The first lines of an input, from which its format is found. They are the same lines however the input is cut into chunks.

import { NO_BYTES } from '../../base';
import { HASH, isComment, OPEN_OBJECT } from '../../record';
import { LF, textEnd } from '../../simd';

/** The sample ends with this many lines that are not empty, or with the last line that fits in this many bytes. */
const MAX_LINES = 200;
const MAX_BYTES = 256 * 1024;
/** Leading comments do not count, and the first line after them may be a wide header. Together they may have this much. */
const MAX_OPENING_BYTES = 32 * 2 ** 20;

export class Sample {
  /** All that has been read, which may go on after the sample. */
  text: Buffer = NO_BYTES;
  /** Where the leading comments end. */
  bodyStart = 0;
  /** Whether more text can no longer change it. */
  isFull = false;
  private end = 0;
  private count = 0;

  /** Whole lines, from the input's first. */
  get lines(): Buffer {
    return this.text.subarray(0, this.end);
  }

  /** `text` begins with the text that was given before. */
  extend(text: Buffer): void {
    const searched = this.text.length;
    this.text = text;
    while (!this.isFull) {
      const start = this.end;
      const isOpening = this.count === 0 && text[start] !== OPEN_OBJECT;
      const limit = isOpening ? MAX_OPENING_BYTES : this.bodyStart + MAX_BYTES;
      const end = text.indexOf(LF, Math.max(start, searched)) + 1;
      this.isFull = (end || text.length) > limit;
      if (this.isFull || end === 0) return;
      this.end = end;
      if (this.count === 0 && isLeadingComment(text, start)) this.bodyStart = end;
      else if (textEnd(text, start, end) > start) this.isFull = ++this.count === MAX_LINES;
    }
  }
}

function isLeadingComment(text: Buffer, start: number): boolean {
  return text[start] === HASH && ('# \t\r\n'.includes(String.fromCharCode(text[start + 1])) || isComment(text, start));
}
