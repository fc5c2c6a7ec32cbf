// What "word character" and "ignore case" mean, and how bytes are read as characters. Every answer comes from
// Node's Unicode tables.
import { isUtf8 } from 'node:buffer';
import { charactersOfPlanes, hex, toRegExp } from './char-ranges';

export const REPLACEMENT = 0xfffd;
export const BACKSLASH = 0x5c;

/** The inside of a class for Unicode's word characters (UTS #18), as RE2 writes it. */
export const WORD =
  '\\p{L}\\p{M}\\p{Nd}\\p{Nl}\\p{Pc}\\x{200c}\\x{200d}\\x{24b6}-\\x{24e9}\\x{1f130}-\\x{1f149}\\x{1f150}-\\x{1f169}\\x{1f170}-\\x{1f189}';

/** No character after the first two planes has a case. */
const CASED_PLANES = 2;

let wordTest: RegExp | undefined;
/** For each character: 1 if it is a word character, 2 if it is not, and 0 if nobody has asked. */
let wordness: Uint8Array | undefined;
let casedText: string | undefined;
/** The Kelvin sign and the long s are the only other characters that are cases of ASCII letters. */
const CASES_BEYOND_ASCII: Record<string, number> = { k: 0x212a, s: 0x17f };
const orbits = new Map<number, number[]>();

export function isWord(code: number): boolean {
  if (code < 0x80) return isLetter(code) || (code >= 48 && code <= 57) || code === 95;
  wordTest ??= toRegExp(`[${WORD}]`, 'u');
  wordness ??= new Uint8Array(0x110000);
  wordness[code] ||= wordTest.test(String.fromCodePoint(code)) ? 1 : 2;
  return wordness[code] === 1;
}

function isLetter(code: number): boolean {
  return (code | 0x20) >= 97 && (code | 0x20) <= 122;
}

/** Whether a text has a character that other encodings spell in other ways. U+FFFD stands for the bytes of those. */
export function isBeyondAscii(text: string): boolean {
  return !isAscii(text) && !isAscii(text.replaceAll('\ufffd', ''));
}

export function isAscii(text: string): boolean {
  return Buffer.byteLength(text) === text.length;
}

/** All the characters that equal this one when case is ignored, in order. */
export function caseOrbit(code: number): number[] {
  let orbit = orbits.get(code);
  if (!orbit) {
    const char = String.fromCodePoint(code);
    orbit = [code];
    if (isLetter(code)) orbit = [code & ~0x20, code | 0x20].concat(CASES_BEYOND_ASCII[char.toLowerCase()] ?? []);
    else if (char.toLowerCase() !== char || char.toUpperCase() !== char) {
      casedText ??= charactersOfPlanes(CASED_PLANES).replace(/\P{Changes_When_Casemapped}+/gu, '');
      orbit = (casedText.match(toRegExp(hex(code), 'giu')) ?? [char]).map((same) => same.codePointAt(0) as number);
    }
    orbits.set(code, orbit);
  }
  return orbit;
}

/** One spelling for all texts that differ only in case. Every character keeps its place. */
export function foldCase(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  return text.replace(/[A-Z]+|\P{ASCII}/gu, (part) => {
    const first = part < '\x80' ? part : String.fromCodePoint(caseOrbit(part.codePointAt(0) as number)[0]);
    return first < '\x80' ? first.toLowerCase() : first;
  });
}

/** The number of bytes that a character has in UTF-8. */
export function widthOf(code: number): number {
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/** The number of bytes in the character at `at`, or 0 if the byte there begins none. */
export function charWidth(bytes: Buffer, at: number, end = bytes.length): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (at + width > end || !(bytes[at + 1] >= low && bytes[at + 1] <= high)) return 0;
  for (let next = at + 2; next < at + width; next++) if ((bytes[next] & 0xc0) !== 0x80) return 0;
  return width;
}

/** The character at `at`, given its `charWidth`. */
export function codeAt(bytes: Buffer, at: number, width: number): number {
  if (width === 0) return REPLACEMENT;
  let code = width === 1 ? bytes[at] : bytes[at] & (0x7f >> width);
  for (let index = 1; index < width; index++) code = (code << 6) | (bytes[at + index] & 0x3f);
  return code;
}

/** Where the character that ends at `at` begins, no earlier than `floor`. */
export function startOfCharBefore(bytes: Buffer, floor: number, at: number): number {
  let lead = at - 1;
  while (lead > floor && lead + 4 > at && (bytes[lead] & 0xc0) === 0x80) lead--;
  return lead + charWidth(bytes, lead, at) === at ? lead : at - 1;
}

/** Valid UTF-8 for any bytes: each invalid byte becomes U+FFFD. */
export function validUtf8(bytes: Buffer): Buffer {
  if (isUtf8(bytes)) return bytes;
  const out = Buffer.allocUnsafe(3 * bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const width = charWidth(bytes, at);
    if (width === 0) length = out.writeUIntBE(0xefbfbd, length, 3);
    for (let index = 0; index < width; index++) out[length++] = bytes[at + index];
    at += width || 1;
  }
  return out.subarray(0, length);
}
