// Spells a class of characters out as ranges, by running it as a JavaScript expression over every character.
// A class and its opposite then come from the same Unicode tables, so each character is in exactly one of them.
import type { Alphabet } from './syntax';

const PLANE = 0x10000;
/** After these, the characters of a plane are alike but for its last two, and for the tags of plane 14. */
const FULL_PLANES = 4;
const TAGS = 14 * PLANE;
/** A surrogate, which no text has. RE2 cannot spell an empty class. */
const NOTHING = hex(0xd800);

export const ASCII = String.fromCharCode(...Array(128).keys());

let everyKind: string | undefined;
const known = new Map<string, string>();

export function hex(code: number): string {
  return `\\x{${code.toString(16)}}`;
}

/** The escape for a category, a binary property or a script, if there is one of this name. */
export function propertyNamed(name: string): string | undefined {
  return [`\\p{${name}}`, `\\p{Script=${name}}`].find((source) => {
    try {
      return toRegExp(source, 'u');
    } catch {
      return false;
    }
  });
}

/** The inside of a class with no names in it. With `fold`, the other cases of its characters count as inside. */
export function rangesOf(inside: string, negated: boolean, fold: boolean, alphabet: Alphabet): string {
  const key = `${negated} ${fold} ${alphabet} ${inside}`;
  const ranges = known.get(key) ?? listRanges(inside, negated, fold ? 'giu' : 'gu', alphabet);
  known.set(key, ranges);
  return ranges;
}

export function toRegExp(re2Source: string, flags: string): RegExp {
  return new RegExp(re2Source.replaceAll('\\x{', '\\u{'), flags);
}

/** The characters of the first few planes, in order. */
export function charactersOfPlanes(count: number): string {
  // A word holds two UTF-16 units: two characters of the first plane, or one of the others.
  const words = new Int32Array(PLANE / 2 + (count - 1) * PLANE);
  let at = 0;
  for (let code = 0; code < PLANE; code += 0x800)
    if (code !== 0xd800) at = fillRow(words, at, ((code + 1) << 16) | code, 0x20002);
  for (let high = 0; high < (count - 1) * 64; high++)
    at = fillRow(words, at, (0xdc00 << 16) | (0xd800 + high), 0x10000);
  return Buffer.from(words.buffer, 0, 4 * at).toString('utf16le');
}

/** V8 optimises a small function that is called often much sooner than one long loop, and this runs at start-up. */
function fillRow(words: Int32Array, at: number, first: number, step: number): number {
  for (let index = 0; index < 0x400; index++) words[at + index] = first + index * step;
  return at + 0x400;
}

function listRanges(inside: string, negated: boolean, flags: string, alphabet: Alphabet): string {
  if (alphabet === 'unicode') everyKind ??= oneOfEveryKind();
  const text = alphabet === 'ascii' ? ASCII : (everyKind as string);
  const [opening, closing] = (negated ? ['^', ''] : ['', '^']).map((sign) => toRegExp(`[${sign}${inside}]`, flags));
  const next = (edge: RegExp, from: number): number => {
    edge.lastIndex = from;
    return edge.exec(text)?.index ?? text.length;
  };
  let ranges = '';
  for (let start = next(opening, 0), end = 0; start < text.length; start = next(opening, end)) {
    end = next(closing, start);
    ranges += `${hex(text.codePointAt(start) as number)}-${hex((text.codePointAt(end) ?? (alphabet === 'ascii' ? ASCII.length : 17 * PLANE)) - 1)}`;
  }
  return ranges || NOTHING;
}

/** Every character in order, less those that have the same properties as the last one that is there. */
function oneOfEveryKind(): string {
  const codes: number[] = [];
  for (let first = FULL_PLANES * PLANE; first < 17 * PLANE; first += PLANE) {
    for (let code = first; code <= (first === TAGS ? first + 0x1000 : first); code++) codes.push(code);
    codes.push(first + PLANE - 2);
  }
  return charactersOfPlanes(FULL_PLANES) + String.fromCodePoint(...codes);
}
