// Writes a JSON value to the output straight from its bytes, making no string. Invalid UTF-8 passes through unchanged.

import { widthOf } from '../../pattern';
import { ByteWriter, CR, LF, type Scope } from '../../simd';
import {
  BACKSLASH,
  byteMap,
  COMMA,
  isSpace,
  QUOTE,
  readEscape,
  SEMICOLON,
  skipEscape,
  startsContainer,
  TAB,
} from './tokens';

/**
 * How text is written: as it is, as a CSV cell, with the backslash escapes of tab-separated text, or with only quotes
 * and backslashes escaped. The last does that too, and writes a line break as a vertical tab. The kernel has these numbers.
 */
export const ESCAPINGS = { none: 0, csv: 1, text: 2, jsonText: 3, jsonTextLine: 4 };
type Escaping = keyof typeof ESCAPINGS;

const VERTICAL_TAB = 11;

export const JSON_NULL = Buffer.from('null');
const TEXT_ESCAPES = byteMap('\\\\\tt\rr\nn');

/** Writes a value as JSON, without white space between its tokens. NaN and Infinity, which JSON lacks, become null. */
export function writeJson(block: Buffer, start: number, end: number, out: ByteWriter): void {
  if (block[start] === QUOTE) {
    out.bytes(block, start, end);
    return;
  }
  // The text grows only where NaN becomes null, so twice its length is enough.
  out.reserve(2 * (end - start));
  const { buffer } = out;
  let { length } = out;
  for (let at = start, isInString = false; at < end; at++) {
    const byte = block[at];
    if (byte === QUOTE) isInString = !isInString;
    else if (isInString) {
      if (byte === BACKSLASH) buffer[length++] = block[at++];
    } else if (isSpace(byte)) continue;
    else if (byte === 0x4e || byte === 0x49) {
      if (at > start && block[at - 1] === 0x2d) length--;
      length += JSON_NULL.copy(buffer, length);
      at += byte === 0x4e ? 2 : 7;
      continue;
    }
    buffer[length++] = block[at];
  }
  out.length = length;
}

/**
 * Writes a value as text. A string is decoded, an array or object is written as JSON, and other values are copied.
 * `cellStart` is the offset in `out` at which the cell begins, and so where CSV's opening quote goes.
 */
export function writeText(
  block: Buffer,
  start: number,
  end: number,
  escaping: Escaping,
  out: ByteWriter,
  cellStart = out.length,
): void {
  const byte = block[start];
  if (byte === QUOTE) writeString(block, start + 1, end - 1, escaping, out, cellStart);
  else if (!startsContainer(byte)) out.bytes(block, start, end);
  else {
    writeJson(block, start, end, out);
    escapeFrom(cellStart, escaping, out);
  }
}

/** Whether the value at `start` has a text for a pattern to match: a string, a number, true or false. */
export function hasText(block: Buffer, start: number): boolean {
  return !startsContainer(block[start]) && block[start] !== JSON_NULL[0];
}

/** Gives the text of a value that has one, as UTF-8. Each result is valid only until the next call of `decode`. */
export class StringDecoder {
  private readonly out: ByteWriter;

  constructor(scope: Scope) {
    this.out = new ByteWriter(scope);
  }

  decode(block: Buffer, start: number, end: number): { readonly buffer: Buffer; readonly length: number } {
    const { out } = this;
    out.length = 0;
    writeText(block, start, end, 'none', out);
    return out;
  }
}

/** Decodes and writes the inside of a JSON string. The loop is the JavaScript version of assembly/strings.ts. */
export function writeString(
  block: Buffer,
  start: number,
  end: number,
  escaping: Escaping,
  out: ByteWriter,
  cellStart: number,
): void {
  // No character is written with more bytes than its JSON escape has, and CSV adds two quotes.
  out.reserve(end - start + 2);
  if (out.decodeString(block, start, end, ESCAPINGS[escaping], cellStart)) return;
  const { buffer } = out;
  let mayNeedQuotes = escaping === 'csv';
  for (let at = start; at < end; ) {
    let code = block[at++];
    if (code !== BACKSLASH && code !== COMMA && code !== SEMICOLON) {
      buffer[out.length++] = code;
      continue;
    }
    if (code === BACKSLASH) {
      code = readEscape(block, at - 1);
      at = skipEscape(block, at - 1, code);
    }
    if (mayNeedQuotes && needsQuotes(code)) {
      buffer.copyWithin(cellStart + 1, cellStart, out.length++);
      buffer[cellStart] = QUOTE;
      mayNeedQuotes = false;
    }
    out.length = code < 0x80 ? putEscaped(code, escaping, buffer, out.length) : putUtf8(code, buffer, out.length);
  }
  if (escaping === 'csv' && !mayNeedQuotes) buffer[out.length++] = QUOTE;
}

/** Escapes, in place, the text that has been written to `out` from `cellStart` on. */
export function escapeFrom(cellStart: number, escaping: Escaping, out: ByteWriter): void {
  if (escaping === 'none' || !needsEscaping(cellStart, out)) return;
  const plain = Buffer.from(out.buffer.subarray(cellStart, out.length));
  const isQuoted = escaping === 'csv' && plain.some(needsQuotes);
  out.reserve(plain.length + 2);
  const { buffer } = out;
  let length = cellStart;
  if (isQuoted) buffer[length++] = QUOTE;
  for (let at = 0; at < plain.length; at++) length = putEscaped(plain[at], escaping, buffer, length);
  if (isQuoted) buffer[length++] = QUOTE;
  out.length = length;
}

function needsEscaping(start: number, { buffer, length }: ByteWriter): boolean {
  for (let at = start; at < length; at++) if (needsQuotes(buffer[at]) || TEXT_ESCAPES[buffer[at] & 0x7f]) return true;
  return false;
}

/** Semicolons and tabs count too: a spreadsheet may end a cell at either, and run the text after it as a formula. */
function needsQuotes(code: number): boolean {
  return code === COMMA || code === QUOTE || code === LF || code === CR || code === SEMICOLON || code === TAB;
}

function putEscaped(byte: number, escaping: Escaping, buffer: Buffer, at: number): number {
  let length = at;
  const letter = escaping === 'text' && byte < 0x80 ? TEXT_ESCAPES[byte] : 0;
  const keepsEscapes = escaping === 'jsonText' || escaping === 'jsonTextLine';
  if (letter || (keepsEscapes && (byte === QUOTE || byte === BACKSLASH))) buffer[length++] = BACKSLASH;
  else if (escaping === 'csv' && byte === QUOTE) buffer[length++] = QUOTE;
  buffer[length] = letter || (escaping === 'jsonTextLine' && byte === LF ? VERTICAL_TAB : byte);
  return length + 1;
}

function putUtf8(code: number, buffer: Buffer, at: number): number {
  const width = widthOf(code);
  buffer[at] = (0xf00 >> width) | (code >> (6 * (width - 1)));
  for (let index = 1; index < width; index++) buffer[at + index] = 0x80 | ((code >> (6 * (width - 1 - index))) & 0x3f);
  return at + width;
}
