// Works out all that the index can say about one frame. Building stores as much of it as there is room for, and
// checking compares it with what was stored.
import { isUtf8 } from 'node:buffer';
import { refuseArchive } from '../codec';
import type { Key } from '../record';
import { append, kernelsFor, LF, Lines, type Scope } from '../simd';
import { type Fields, findFields } from './fields';
import { FrameFlag } from './format';
import { listWords } from './words';

export interface Summary extends Fields {
  flags: number;
  lines: number;
  /** No line has more bytes. */
  longestLine: number;
  /** A word on each line, valid until the scope is released. A frame that is always read has no words or fields. */
  words?: Buffer;
}

/** A larger frame is always read, since its words could take four times its size. */
export const MAX_SUMMARY_BYTES = 2 ** 27;
/** A reader judges an input's encoding and line ends by this much of its start. */
const SNIFFED_BYTES = 64 * 1024;
/** Lines are measured only where they are longer than this. */
const SHORT_LINE_BYTES = 16_383;

/** Summarizes the frames of one file, in order. */
export class Summarizer {
  private position = 0;
  private isInsideLine = false;
  private isUtf16 = false;
  /** The start of the file without its padding, up to the length of a byte order mark. */
  private opening = '';

  /** Whether the last frame ended with a whole line. */
  get isBetweenLines(): boolean {
    return !this.isInsideLine;
  }

  /** `mayContinue` is false for the last frame of a file. */
  next(content: Buffer, mayContinue: boolean, keys: Key[], scope: Scope): Summary {
    const isFirst = this.position === 0;
    const isOpen = content.at(-1) !== LF;
    this.readOpening(content);
    const isAlwaysRead =
      this.isUtf16 ||
      this.isInsideLine ||
      (isOpen && mayContinue) ||
      content.length > MAX_SUMMARY_BYTES ||
      content.includes(0) ||
      (this.position < SNIFFED_BYTES && mayDrawRemark(content, isFirst));
    this.position += content.length;
    this.isInsideLine = isOpen;

    const hasText = this.opening !== '' && this.opening !== '\xef\xbb\xbf';
    const lines = new Lines(content).count(0, content.lastIndexOf(LF) + 1) + Number(isOpen && !mayContinue && hasText);
    if (isAlwaysRead)
      return { flags: FrameFlag.alwaysRead, lines, longestLine: 0, ranges: new Map(), values: new Map() };
    const text = terminated(content, scope);
    const { list, flags } = listWords(text, scope);
    const markBytes = isFirst && this.opening.startsWith('\xef\xbb\xbf') ? 3 : 0;
    const fields = findFields(text.subarray(markBytes), keys, scope);
    return { flags, lines, longestLine: longestLine(text), words: list, ...fields };
  }

  private readOpening(content: Buffer): void {
    if (this.opening.length >= 4) return;
    let start = 0;
    while (this.opening === '' && content[start] === 0) start++;
    this.opening += content.toString('latin1', start, start + 4);
    this.isUtf16 = /^(?:\xff\xfe|\xfe\xff)/.test(this.opening);
  }
}

/** Whether a reader that meets these bytes at the start of an input may refuse it or warn. */
function mayDrawRemark(content: Buffer, isFirst: boolean): boolean {
  const start = content.subarray(0, content.indexOf(LF, SNIFFED_BYTES) + 1 || content.length);
  try {
    if (isFirst) refuseArchive(start);
  } catch {
    return true;
  }
  return !isUtf8(start) || /\r[^\n]/.test(start.toString('latin1'));
}

/** The content with a newline at its end, where the kernels can reach it if there are any. */
function terminated(content: Buffer, scope: Scope): Buffer {
  const isWhole = content.at(-1) === LF;
  if (isWhole && kernelsFor(content)) return content;
  const copy = scope.allocate(content.length + Number(!isWhole));
  append(content, copy, 0);
  copy[copy.length - 1] = LF;
  return copy;
}

function longestLine(text: Buffer): number {
  let longest = Math.min(text.length, SHORT_LINE_BYTES);
  for (let start = 0; start + longest < text.length; ) {
    const end = text.lastIndexOf(LF, start + longest - 1) + 1;
    if (end > start) start = end;
    else longest = text.indexOf(LF, start) + 1 - start;
  }
  return longest;
}
