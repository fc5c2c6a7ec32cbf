// What a class of characters holds, which is decided by running it as a JavaScript expression. So all classes come
// from Node's Unicode tables, and each character is in exactly one of a class and its opposite.

import { attempt } from '../base';
import type { CharClass, CharSet } from './syntax';

const PLANE = 0x10000;
const PLANES = 17;

export type Range = [low: number, high: number];

let everyCharacter: string | undefined;
const known = new Map<string, Range[]>();

export function hex(code: number): string {
  return `\\x{${code.toString(16)}}`;
}

/** The escape for a category, a binary property or a script, if there is one of this name. */
export function propertyNamed(name: string): string | undefined {
  return [`\\p{${name}}`, `\\p{Script=${name}}`].find((source) => attempt(() => toRegExp(source, 'u')));
}

export function classTest({ sets, negated, fold }: CharClass): (char: string) => boolean {
  const tests = sets.map((set) => toRegExp(bracketed(set), fold ? 'iu' : 'u'));
  return (char) => tests.some((test) => test.test(char)) !== negated;
}

/** A set's characters, in order. With `fold`, their other cases are among them. */
export function rangesOf(set: CharSet, fold: boolean): Range[] {
  const key = `${fold} ${bracketed(set)}`;
  const ranges = known.get(key) ?? listRanges(set, fold);
  known.set(key, ranges);
  return ranges;
}

function listRanges({ inside, negated }: CharSet, fold: boolean): Range[] {
  everyCharacter ??= charactersOfPlanes(PLANES);
  const text = everyCharacter;
  const [opening, closing] = [negated, !negated].map((isOutside) =>
    toRegExp(bracketed({ inside, negated: isOutside }), fold ? 'giu' : 'gu'),
  );
  const next = (edge: RegExp, from: number): number => {
    edge.lastIndex = from;
    return edge.exec(text)?.index ?? text.length;
  };
  const ranges: Range[] = [];
  for (let start = next(opening, 0), end = 0; start < text.length; start = next(opening, end)) {
    end = next(closing, start);
    ranges.push([text.codePointAt(start) as number, (text.codePointAt(end) ?? PLANES * PLANE) - 1]);
  }
  return ranges;
}

function bracketed({ inside, negated }: CharSet): string {
  return `[${negated ? '^' : ''}${inside}]`;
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
