// Works out all that the index can say about one frame. Building stores as much of it as there is room for, and
// checking compares it with what was stored.
import { isUtf8 } from 'node:buffer';
import { endsLinesInCr, refuseArchive } from '../codec';
import { DELIMITERS, type Key, linesAreRows, QUOTE } from '../record';
import { append, kernelsFor, LF, Lines, type Scope } from '../simd';
import { type Fields, findFields } from './fields';
import { FrameFlag, openQuotesFlag } from './format';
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
/** Lines are measured only where they are longer than this. */
const SHORT_LINE_BYTES = 16_383;

/** Summarizes the frames of one file, in order. */
export class Summarizer {
  private position = 0;
  private isInsideLine = false;
  /** Whether a reader converts the file's encoding or its line ends. */
  private isConverted = false;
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
    this.isConverted ||= isFirst && endsLinesInCr(content, true);
    const isAlwaysRead =
      this.isConverted ||
      this.isInsideLine ||
      (isOpen && mayContinue) ||
      content.length > MAX_SUMMARY_BYTES ||
      content.includes(0) ||
      (isFirst && isArchive(content));
    this.position += content.length;
    this.isInsideLine = isOpen;

    const hasText = this.opening !== '' && this.opening !== '\xef\xbb\xbf';
    const lines = new Lines(content).count(0, content.lastIndexOf(LF) + 1) + Number(isOpen && !mayContinue && hasText);
    if (isAlwaysRead) return { flags: FrameFlag.alwaysRead, lines, longestLine: 0, ...noFields() };
    const text = terminated(content, scope);
    const { list, flags } = listWords(text, scope);
    const markBytes = isFirst && this.opening.startsWith('\xef\xbb\xbf') ? 3 : 0;
    const body = text.subarray(markBytes);
    const fields = findFields(body, keys, scope);
    let allFlags = flags | (fields ? 0 : FrameFlag.missingRanges) | (isUtf8(text) ? 0 : FrameFlag.notUtf8);
    // Nobody reads JSON as a table, so its quotes are not looked into.
    for (const delimiter of text.includes(QUOTE) ? DELIMITERS : [])
      if (fields || !linesAreRows(body, delimiter, scope)) allFlags |= openQuotesFlag(delimiter) ?? 0;
    return { flags: allFlags, lines, longestLine: longestLine(text), words: list, ...(fields ?? noFields()) };
  }

  private readOpening(content: Buffer): void {
    if (this.opening.length >= 4) return;
    let start = 0;
    while (this.opening === '' && content[start] === 0) start++;
    this.opening += content.toString('latin1', start, start + 4);
    this.isConverted ||= /^(?:\xff\xfe|\xfe\xff)/.test(this.opening);
  }
}

function noFields(): Fields {
  return { ranges: new Map(), values: new Map(), present: new Set() };
}

function isArchive(content: Buffer): boolean {
  try {
    refuseArchive(content);
    return false;
  } catch {
    return true;
  }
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
