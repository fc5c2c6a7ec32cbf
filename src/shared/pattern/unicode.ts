// What "word character" and "ignore case" mean, and how bytes are read as characters. Every answer comes from
// Node's Unicode tables. RE2 has its own, of another age, so it is only ever given lists of characters.
import { isUtf8 } from 'node:buffer';
import { LF } from '../lines/newlines';
import { charactersOfPlanes, hex, toRegExp } from './char-ranges';

export const REPLACEMENT = 0xfffd;

/** The inside of a class for Unicode's word characters (UTS #18), as RE2 writes it. */
export const WORD =
  '\\p{L}\\p{M}\\p{Nd}\\p{Nl}\\p{Pc}\\x{200c}\\x{200d}\\x{24b6}-\\x{24e9}\\x{1f130}-\\x{1f149}\\x{1f150}-\\x{1f169}\\x{1f170}-\\x{1f189}';

/** No character after the first two planes has a case. */
const CASED_PLANES = 2;

let wordTest: RegExp | undefined;
let casedText: string | undefined;
const orbits = new Map<number, number[]>();

export function isWord(code: number): boolean {
  if (code < 0x80) return isLetter(code) || (code >= 48 && code <= 57) || code === 95;
  wordTest ??= toRegExp(`[${WORD}]`, 'u');
  return wordTest.test(String.fromCodePoint(code));
}

export function isLetter(code: number): boolean {
  return (code | 0x20) >= 97 && (code | 0x20) <= 122;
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
    if (char.toLowerCase() !== char || char.toUpperCase() !== char) {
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

/** The number of bytes in the character at `at`, or 0 if the byte there begins none. */
export function charWidth(bytes: Buffer, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= low && bytes[at + 1] <= high)) return 0;
  for (let next = at + 2; next < at + width; next++) if ((bytes[next] & 0xc0) !== 0x80) return 0;
  return width;
}

/**
 * Valid UTF-8 for any bytes: each invalid byte becomes U+FFFD. With `otherMark`, each character also stands
 * between two copies of a mark: `_` for a word character, LF for LF, and `otherMark` for the rest.
 */
export function rewrite(bytes: Buffer, otherMark?: number): Buffer {
  const valid = isUtf8(bytes);
  const marked = otherMark !== undefined;
  if (valid && !marked) return bytes;
  const out = Buffer.allocUnsafe(bytes.length * ((valid ? 1 : 3) + (marked ? 2 : 0)));
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const width = charWidth(bytes, at);
    const inWord = marked && width > 0 && isWord(codeAt(bytes, at, width));
    const mark = inWord ? 95 : bytes[at] === LF ? LF : (otherMark ?? 0);
    if (marked) out[length++] = mark;
    if (width === 0) length = out.writeUIntBE(0xefbfbd, length, 3);
    for (let index = 0; index < width; index++) out[length++] = bytes[at + index];
    if (marked) out[length++] = mark;
    at += width || 1;
  }
  return out.subarray(0, length);
}

/** Translates offsets between `bytes` and a rewritten text, given how long a character of each width became. */
export function offsetMapper(
  bytes: Buffer,
  rewrittenWidth: (width: number) => number,
): Record<'forward' | 'back', (offset: number) => number> {
  // The last offsets given to `forward`, which must rise. `back` looks on from there.
  const mark = { at: 0, position: 0 };
  const advance = (place: typeof mark): void => {
    const width = charWidth(bytes, place.at);
    place.position += rewrittenWidth(width || 3);
    place.at += width || 1;
  };
  return {
    forward(offset) {
      while (mark.at < offset) advance(mark);
      return mark.position;
    },
    back(offset) {
      const place = { ...mark };
      while (place.position < offset) advance(place);
      return place.at;
    },
  };
}

function codeAt(bytes: Buffer, at: number, width: number): number {
  let code = width === 1 ? bytes[at] : bytes[at] & (0x7f >> width);
  for (let index = 1; index < width; index++) code = (code << 6) | (bytes[at + index] & 0x3f);
  return code;
}
