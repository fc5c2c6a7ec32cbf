// The first lines of an input, from which its format is detected. How the input is cut into chunks never changes them.

import { LF, NO_BYTES, textEnd } from '../../simd';
import { HASH, isComment } from '../flat/comments';
import { OPEN_OBJECT } from '../json/tokens';

/** The sample ends after this many non-empty lines, or with the last line that fits in MAX_BYTES. */
const MAX_LINES = 200;
const MAX_BYTES = 256 * 1024;
/** The limit for the leading comments and the line after them, which may be a wide header. MAX_BYTES omits comments. */
const MAX_OPENING_BYTES = 32 * 2 ** 20;

export class Sample {
  /** All the text that has been read, which may go on past the end of the sample. */
  text: Buffer = NO_BYTES;
  /** The offset at which the leading comments end. */
  bodyStart = 0;
  /** Whether the sample is complete, so that more text can no longer change it. */
  isFull = false;
  private end = 0;
  private count = 0;

  /** The sample itself: whole lines, starting with the input's first line. */
  get lines(): Buffer {
    return this.text.subarray(0, this.end);
  }

  /** Adds lines to the sample. `text` is all that has been read, so it begins with the text of the previous call. */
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
