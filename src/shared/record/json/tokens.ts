// Reads JSON's tokens from a block. No token can contain a newline, so no function here runs past the end of a line.
import { BACKSLASH, REPLACEMENT, validUtf8 } from '../../pattern';

export { BACKSLASH };

export const QUOTE = 0x22;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const COMMA = 0x2c;
export const SEMICOLON = 0x3b;
export const TAB = 9;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
/** The last three keywords are not JSON, but Python writes them. */
export const KEYWORDS = ['true', 'false', 'null', 'NaN', 'Infinity', '-Infinity'];
/** Matches the escape of one character. */
export const JSON_ESCAPE = /\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\["\\/bfnrt]/g;
const SHORT_ESCAPES = byteMap('""\\\\//b\bf\fn\nr\rt\t');

export function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 9 || byte === 13;
}

/** White space, or the NULs that fill the gaps of a log after a crash. */
export function isPadding(byte: number): boolean {
  return byte === 0 || isSpace(byte);
}

export function isSeparator(byte: number): boolean {
  return byte === COMMA || isPadding(byte);
}

export function isArrayMark(byte: number): boolean {
  return byte === OPEN_ARRAY || byte === CLOSE_ARRAY || isSeparator(byte);
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export function startsNumber(byte: number): boolean {
  return isDigit(byte) || byte === 0x2d;
}

export function startsContainer(byte: number): boolean {
  return byte === OPEN_OBJECT || byte === OPEN_ARRAY;
}

/** Whether the value at `start` is NaN, Infinity or -Infinity. */
export function isNonFinite(block: Buffer, start: number): boolean {
  return block[start] === 0x4e || block[block[start] === 0x2d ? start + 1 : start] === 0x49;
}

export function skipSpace(block: Buffer, start: number): number {
  let at = start;
  while (isSpace(block[at])) at++;
  return at;
}

/** Returns the end of the string, number or keyword at `start`, or -1 if no valid one begins there. */
export function skipScalar(block: Buffer, start: number): number {
  if (block[start] === QUOTE) return skipString(block, start);
  const end = startsNumber(block[start]) ? skipNumber(block, start) : -1;
  if (end >= 0) return end;
  for (const word of KEYWORDS) {
    let length = 0;
    while (length < word.length && block[start + length] === word.charCodeAt(length)) length++;
    if (length === word.length) return start + length;
  }
  return -1;
}

/** Returns the decoded text of a valid JSON string, which is given with its quotes. */
export function decodeString(block: Buffer, start: number, end: number): string {
  const token = block.toString('utf8', start, end);
  const source = token.includes('\ufffd') ? validUtf8(block.subarray(start, end)).toString() : token;
  return source.includes('\\') ? JSON.parse(source) : source.slice(1, -1);
}

/** Returns the decoded text of a string, or the text of a number or a keyword as it is written. */
export function valueText(block: Buffer, start: number, end: number): string {
  return block[start] === QUOTE ? decodeString(block, start, end) : block.toString('latin1', start, end);
}

/** Returns the value of the four hexadecimal digits at `start`, or -1 if any of the four is not such a digit. */
function readHex(block: Buffer, start: number): number {
  let value = 0;
  for (let at = start; at < start + 4; at++) {
    const letter = (block[at] | 0x20) - 0x61;
    if (!isDigit(block[at]) && (letter < 0 || letter > 5)) return -1;
    value = value * 16 + (isDigit(block[at]) ? block[at] - 0x30 : letter + 10);
  }
  return value;
}

/** Returns the character of the escape at `at`. Half a surrogate pair is U+FFFD, and bad digits give -1. */
export function readEscape(block: Buffer, at: number): number {
  if (block[at + 1] !== 0x75) return SHORT_ESCAPES[block[at + 1]];
  const code = readHex(block, at + 2);
  if (code >> 11 !== 0x1b) return code;
  const low = code >> 10 === 0x36 && block[at + 6] === BACKSLASH && block[at + 7] === 0x75 ? readHex(block, at + 8) : 0;
  return low >> 10 === 0x37 ? 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff) : REPLACEMENT;
}

/** Returns the end of the escape at `at`, given its character. */
export function skipEscape(block: Buffer, at: number, code: number): number {
  return at + (block[at + 1] !== 0x75 ? 2 : code > 0xffff ? 12 : 6);
}

/** Makes a table that has the second character of each pair under the first. */
export function byteMap(pairs: string): Uint8Array {
  const bytes = new Uint8Array(128);
  for (let at = 0; at < pairs.length; at += 2) bytes[pairs.charCodeAt(at)] = pairs.charCodeAt(at + 1);
  return bytes;
}

/** Whether the backslash at `at` begins one of JSON's escapes. */
export function beginsEscape(block: Buffer, at: number): boolean {
  const letter = String.fromCharCode(block[at + 1]);
  return letter === 'u' ? readHex(block, at + 2) >= 0 : '"\\/bfnrt'.includes(letter);
}

function skipString(block: Buffer, start: number): number {
  for (let at = start + 1; block[at] >= 0x20; at++) {
    if (block[at] === QUOTE) return at + 1;
    if (block[at] !== BACKSLASH) continue;
    if (!beginsEscape(block, at)) break;
    at++;
  }
  return -1;
}

function skipNumber(block: Buffer, start: number): number {
  let at = block[start] === 0x2d ? start + 1 : start;
  at = block[at] === 0x30 ? at + 1 : skipDigits(block, at);
  if (at > 0 && block[at] === 0x2e) at = skipDigits(block, at + 1);
  if (at > 0 && (block[at] | 0x20) === 0x65)
    at = skipDigits(block, at + (block[at + 1] === 0x2b || block[at + 1] === 0x2d ? 2 : 1));
  return at;
}

function skipDigits(block: Buffer, start: number): number {
  let at = start;
  while (isDigit(block[at])) at++;
  return at > start ? at : -1;
}
