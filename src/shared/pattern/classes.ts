// Reads escapes and bracket classes. Unlike in RE2, \w, \d, \s and the POSIX classes cover all of Unicode.

import type { Cursor } from '../base';
import { hex, propertyNamed } from './char-ranges';
import type { CharSet, Node } from './syntax';
import { WORD } from './unicode';

export const USE_WHERE = 'to combine tests, use --and and --not, or --where on fields';

const SPACE = '\\x{9}-\\x{d}\\x{85}\\p{Z}';
const LETTER = '\\p{L}\\p{M}\\p{Nl}';
const GRAPHIC = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}';
const PERL = new Map([
  ['d', '\\p{Nd}'],
  ['s', SPACE],
  ['w', WORD],
]);
const POSIX = new Map(
  Object.entries({
    alnum: `${LETTER}\\p{Nd}`,
    alpha: LETTER,
    ascii: '\\x{0}-\\x{7f}',
    blank: '\\x{9}\\p{Zs}',
    cntrl: '\\p{Cc}',
    digit: '0-9',
    graph: GRAPHIC,
    lower: '\\p{Ll}',
    print: `${GRAPHIC}\\p{Zs}`,
    punct: '\\p{P}\\p{S}',
    space: SPACE,
    upper: '\\p{Lu}',
    word: WORD,
    xdigit: '0-9A-Fa-f',
  }),
);
const CONTROLS: Record<string, number> = { a: 7, f: 12, n: 10, r: 13, t: 9, v: 11 };
/** A class with more characters than this is no use to the literal filter. */
const MAX_MEMBERS = 10;

/** What a dot matches. */
export function anyCharacter(withNewline: boolean): Node {
  const newline = { inside: hex(10), negated: false };
  return { type: 'class', sets: [withNewline ? { inside: '', negated: false } : newline], negated: true, fold: false };
}

/** Reads a character or a class that begins with a backslash, which the cursor is already past. */
export function parseEscape(cursor: Cursor, fold: boolean): Node {
  const item = readEscape(cursor);
  if (typeof item === 'number') return { type: 'char', code: item, fold };
  return { type: 'class', sets: [item], negated: false, fold };
}

/** Reads a bracket class. The cursor is past the opening bracket. */
export function parseClass(cursor: Cursor, fold: boolean): Node {
  const opening = cursor.at - 1;
  const bare = cursor.take(/:[a-z]+:\]/y);
  if (bare) cursor.fail(`a POSIX class goes inside brackets; write [[${bare[0]}]`, opening);
  const negated = cursor.eat('^');
  let inside = '';
  const sets: CharSet[] = [];
  let members: Node[] | undefined = negated ? undefined : [];
  do {
    if (cursor.done) cursor.fail('this [ is never closed; write \\[ for the character, or use -F', opening);
    if (inside || sets.length > 0) refuseSetOperator(cursor);
    const low = readItem(cursor);
    if (typeof low !== 'number') {
      sets.push(low);
      members = undefined;
      continue;
    }
    refuseSetOperator(cursor);
    const high = cursor.take(/-(?=[^\]])/y) ? readItem(cursor) : low;
    if (typeof high !== 'number' || high < low)
      cursor.fail('a range must go from a lower to a higher character; write \\- for a dash', opening);
    inside += `${hex(low)}-${hex(high)}`;
    if (members && members.length + high - low >= MAX_MEMBERS) members = undefined;
    for (let code = low; members && code <= high; code++) members.push({ type: 'char', code, fold });
  } while (!cursor.eat(']'));
  if (inside) sets.push({ inside, negated: false });
  return { type: 'class', sets, negated, fold, members };
}

function refuseSetOperator(cursor: Cursor): void {
  const operator = cursor.take(/&&|(?:--|~~)(?!\])/y)?.[0];
  if (operator) cursor.fail(`RE2 has no ${operator} in a class; list the characters, or escape them`, cursor.at - 2);
}

function readItem(cursor: Cursor): number | CharSet {
  const start = cursor.at;
  const posix = cursor.take(/\[:(\^?)(\w+):\]/y);
  if (posix) {
    const inside =
      POSIX.get(posix[2]) ?? cursor.fail(`no such POSIX class; use one of ${[...POSIX.keys()].join(', ')}`, start);
    return { inside, negated: posix[1] === '^' };
  }
  if (cursor.take(/\[([.=])[^\]]+\1\]/y)) cursor.fail('RE2 has no collating classes; list the characters', start);
  return cursor.eat('\\') ? readEscape(cursor) : cursor.takeCode();
}

function readEscape(cursor: Cursor): number | CharSet {
  const start = cursor.at - 1;
  if (cursor.done) cursor.fail('a backslash ends the pattern; write \\\\ for the character', start);
  const perl = cursor.take(/[dsw]/iy)?.[0];
  if (perl) return { inside: PERL.get(perl.toLowerCase()) as string, negated: perl < 'a' };
  const property = cursor.take(/([pP])(?:([A-Z])|\{(\^?)([\w=]+)\})/y);
  if (property) {
    const inside =
      propertyNamed(property[2] ?? property[4]) ??
      cursor.fail(
        'this is an unknown Unicode class; use a category such as \\p{Lu} or a script such as \\p{Greek}',
        start,
      );
    return { inside, negated: (property[1] === 'P') !== (property[3] === '^') };
  }
  const number = cursor.take(/x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|[xuU]\{([\da-fA-F]+)\}/y);
  if (number) {
    const code = Number.parseInt(number.slice(1).join(''), 16);
    if (code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)) return code;
    cursor.fail('this is not a character; to find a JSON escape as text, double the backslash', start);
  }
  const octal = cursor.take(/0[0-7]{0,2}|[1-3][0-7]{2}/y);
  if (octal) return Number.parseInt(octal[0], 8);
  if (cursor.take(/[1-9]|[kg][<{]/y)) cursor.fail(`back-references cannot run in linear time; ${USE_WHERE}`, start);
  const control = cursor.take(/[afnrtv]/y);
  if (control) return CONTROLS[control[0]];
  if (cursor.take(/[A-Za-z]/y))
    cursor.fail('RE2 has no such escape; double the backslash, or use -F for plain text', start);
  return cursor.takeCode();
}
