// -P. Nearly all that our parser takes has the same meaning in Perl. This file deals with the rest.

import { Cursor } from '../base';

/** Matches one quoted text, escape, class, possessive repeat or character. */
const TOKEN = /\\Q.*?(?:\\E|$)|\\[pPx]\{\w+\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]?|(?:[*+?]|\{[\d,]+\})\+|./gs;

/** Rewrites a pattern of `grep -P` in our syntax. Throws if our parser would take it, and match something else. */
export function fromPerl(pattern: string): string {
  const cursor = new Cursor(pattern, 'pattern');
  return pattern.replace(TOKEN, (token, at: number) => {
    if (/^[*+?{].*\+$/.test(token)) cursor.fail('RE2 has no possessive repeats; leave out the last +', at);
    if (!token.startsWith('\\Q') && token.match(/\\./gs)?.includes('\\v'))
      cursor.fail('RE2 has no class of vertical spaces; write \\x0b, \\f or \\r', at);
    // To Perl these are the brackets themselves, and not the edges of a word.
    return token === '\\<' || token === '\\>' ? token[1] : token;
  });
}
