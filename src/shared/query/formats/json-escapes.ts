// Makes prefilters, which look at raw bytes, pass every spelling that JSON has for their needles.
//
// A character in a string is written as itself or as an escape. Most writers either escape all non-ASCII characters or
// escape none, so a prefilter expects one of those two spellings. A wanted line then either contains a needle, or has
// one of the needle's characters in the unexpected spelling, and a guard looks for that. Other escapes, which are
// common in real dumps, make no line pass.

import { Action, bytesOf, merge, needlesOf, type Prefilter, REPLACEMENT, type Speller } from '../../pattern';
import { BACKSLASH, readEscape } from '../../record';

/** Spells a character as its UTF-8 bytes, provided that \uXXXX is the only other way in which JSON can write it. */
export const spellUnescaped: Speller = (code) => {
  const char = String.fromCodePoint(code);
  const hasOtherSpellings = code < 0x20 || code === REPLACEMENT || code >> 11 === 0x1b || '"\\/'.includes(char);
  return hasOtherSpellings ? undefined : bytesOf(char);
};

/** Spells non-ASCII characters as \uXXXX, as Python's json.dumps does. The hex digits may be in either case. */
export const spellEscaped: Speller = (code) => {
  if (code < 0x80 || !spellUnescaped(code)) return spellUnescaped(code);
  const hexOf = (unit: string): string => unit.charCodeAt(0).toString(16).padStart(4, '0');
  const units = String.fromCodePoint(code).split('').map(hexOf);
  return units.map((digits) => `\\u${merge([digits, digits.toUpperCase()])}`).join('');
};

const ANY_ESCAPE = '\\u';
const ASCII_ESCAPE = merge(['\\u000', '\\u007']);
/** The other escapes that can hide a match. An escaped quote and backslash are seen as they stand. */
const SHORT_ESCAPES = ['\\/', '\\b', '\\f', '\\n', '\\r', '\\t'];
/** A literal that matches the first byte of any non-ASCII character. */
const NON_ASCII_LEAD = merge(['\xc0', '\xff']);

/** Whether any of the literals is a result of `spellEscaped` that has an escape. */
export function hasEscapes(literals: string[]): boolean {
  return literals.some((literal) => literal.includes(ANY_ESCAPE));
}

/** Adds the guards to a prefilter whose needles have these literals, in either of the two spellings. */
export function guardNeedles(prefilter: Prefilter, literals: string[]): Prefilter {
  const bytes = byteTableOf(literals);
  const needles = [
    ...(prefilter.needles ?? []),
    ...needlesOf(hasEscapes(literals) ? [NON_ASCII_LEAD] : [], Action.doubt),
  ];
  const mayBeInLiterals = (code: number): boolean =>
    Buffer.from(String.fromCodePoint(code)).every((byte) => bytes[byte]);
  return guard({ ...prefilter, needles }, mayBeInLiterals, bytes.includes(1, 0x80));
}

/** Makes a prefilter also pass each line that has an escape of a wanted character. */
export function guard(prefilter: Prefilter, isWanted: (code: number) => boolean, isBeyondAscii = true): Prefilter {
  const { admits } = prefilter;
  const verdicts = new Map([[-1, false]]);
  return {
    ...prefilter,
    guards: [
      isBeyondAscii ? ANY_ESCAPE : ASCII_ESCAPE,
      ...SHORT_ESCAPES.filter((text) => isWanted(readEscape(Buffer.from(text), 0))),
    ],
    admits(block, after, action) {
      if (action !== Action.reportEscape) return admits?.(block, after, action) ?? true;
      const code = readEscape(block, after - (block[after - 2] === BACKSLASH ? 2 : ASCII_ESCAPE.length));
      if (!verdicts.has(code)) verdicts.set(code, isWanted(code));
      return verdicts.get(code) as boolean;
    },
  };
}

/** Returns a table that has 1 for each byte that any of the literals may have. */
function byteTableOf(literals: string[]): Uint8Array {
  const bytes = new Uint8Array(256);
  for (const literal of literals) {
    for (let at = 0; at < literal.length; at++) {
      const unit = literal.charCodeAt(at);
      bytes[unit & 0xff] = 1;
      for (let cleared = unit >> 8; cleared > 0; cleared = (cleared - 1) & (unit >> 8))
        bytes[(unit & 0xff) ^ cleared] = 1;
    }
  }
  return bytes;
}
