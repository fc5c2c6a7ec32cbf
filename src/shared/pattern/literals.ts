// Derives sets of literals such that every match of a pattern contains a member of each set, which is
// why a line that has none of a set can be passed over unread.
//
// A literal is a string with one code unit for each byte. The unit's high half is a mask of the bits that the byte may
// have or lack, and they are set in its low half. So one literal stands for all the cases of a text, in any script. It
// may stand for some other texts too, unless it is exact.
//
// A few cases are longer in UTF-8 than the usual ones, such as the Kelvin sign beside K. These are strays. No literal
// covers them, so whatever looks for a pattern's literals must look for its strays too.
import { classTest, rangesOf } from './char-ranges';
import { type Char, type CharClass, concat, type Node } from './syntax';
import { caseOrbit, REPLACEMENT, widthOf } from './unicode';

/** The literal for a character as it stands in the searched bytes. Undefined if it may stand there in other ways. */
export type Speller = (code: number) => string | undefined;

/** In a line, all is itself but the terminators and what an invalid byte matches as. */
export const inLine: Speller = (code) =>
  code === 10 || code === 13 || code === REPLACEMENT ? undefined : bytesOf(String.fromCodePoint(code));

interface Leads {
  /** Every match begins with one of these. */
  literals: string[];
  /** Every match is one of them, so what follows the node extends them. */
  whole: boolean;
}

const UNKNOWN: Leads = { literals: [''], whole: false };
/** Each limit on a set's size gives its own trade of fewer literals against longer ones. */
const SIZE_LIMITS = [1, 8, 64];
const LONG_ENOUGH = 64;
/** Of a longer sequence, only the first so many runs of literal text are considered. */
const MAX_RUNS = 100;
/** The characters of two, three and four bytes. */
const WIDE_RANGES = [
  [0x80, 0x7ff],
  [0x800, 0xffff],
  [0x10000, 0x10ffff],
];
const NOT_WIDE = [...Array(0x80).keys(), REPLACEMENT].map((code) => String.fromCharCode(code));

export function bytesOf(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** The literal that covers all of these, which are equally long. */
export function merge([first, ...others]: string[]): string {
  const units = Array.from(first, (_, at) => {
    const unit = first.charCodeAt(at);
    let mask = unit >> 8;
    for (const other of others) mask |= (other.charCodeAt(at) >> 8) | ((other.charCodeAt(at) ^ unit) & 0xff);
    return (mask << 8) | mask | (unit & 0xff);
  });
  return String.fromCharCode(...units);
}

const foldedInLine = new Map<string, { literal: string; isExact: boolean }>();

/** The literal for a plain text in a line, if `inLine` can spell all of it. */
export function literalOf(text: string, fold: boolean): { literal: string; isExact: boolean } | undefined {
  if (/[\r\n\ufffd]/.test(text)) return undefined;
  const whole = { literal: fold ? '' : bytesOf(text), isExact: true };
  for (const char of fold ? text : '') {
    let part = foldedInLine.get(char);
    if (!part) {
      const cases = usualCases({ type: 'char', code: char.codePointAt(0) as number, fold });
      const literal = merge(cases.map(inLine) as string[]);
      const maskBits = Array.from(literal, (unit) => (unit.charCodeAt(0) >> 8).toString(2).replaceAll('0', '')).join(
        '',
      );
      part = { literal, isExact: 2 ** maskBits.length === cases.length };
      foldedInLine.set(char, part);
    }
    whole.literal += part.literal;
    whole.isExact &&= part.isExact;
  }
  return whole;
}

/** Literals for the strays of all of a node's characters. Those that begin alike are merged, to keep them few. */
export function straysOf(node: Node, spell: Speller): string[] {
  const codes = new Set<number>();
  const visit = (item: Node): void => {
    if (item.type === 'repeat') visit(item.item);
    else if ('items' in item) item.items.forEach(visit);
    else if (item.type === 'class') item.members?.forEach(visit);
    else if (item.type === 'char' && item.fold) codes.add(item.code);
  };
  visit(node);
  const byBlock = new Map<number, string[]>();
  for (const code of codes) {
    for (const stray of caseOrbit(code).slice(usualCases({ type: 'char', code, fold: true }).length))
      byBlock.set(stray >> 6, [...(byBlock.get(stray >> 6) ?? []), spell(stray) as string]);
  }
  return [...byBlock.values()].map(merge);
}

/** A character's cases, less its strays, which come last in its orbit. */
function usualCases({ code, fold }: Char): number[] {
  if (!fold) return [code];
  const orbit = caseOrbit(code);
  return orbit.filter((other) => widthOf(other) === widthOf(orbit[0]));
}

/** Sets of which one member begins every match. */
export function leadingSets(node: Node, spell: Speller): string[][] {
  return distinct(SIZE_LIMITS.map((limit) => leads(node, limit, spell).literals));
}

/** Sets of which one member is somewhere in every match, the most promising first. */
export function requiredSets(node: Node, spell: Speller): string[][] {
  const inner = (item: Node): string[][] => requiredSets(item, spell);
  let sets = leadingSets(node, spell);
  if (node.type === 'class' && !node.members) sets.push(literalsOfClass(node, spell));
  if (node.type === 'repeat' && node.min > 0) sets = sets.concat(inner(node.item));
  if (node.type === 'alternate') sets.push(node.items.flatMap((item) => inner(item)[0] ?? ['']));
  if (node.type === 'concat') {
    for (const item of node.items) if (item.type !== 'char' && item.type !== 'assert') sets.push(...inner(item));
    for (const index of runStarts(node.items, spell))
      sets.push(...leadingSets({ type: 'concat', items: node.items.slice(index, index + LONG_ENOUGH) }, spell));
  }
  return distinct(sets)
    .sort((a, b) => promise(b) - promise(a))
    .slice(0, 6);
}

/** Literals that cover a class with no ASCII in it, one for its characters of each width. Others give an empty one. */
function literalsOfClass(node: CharClass, spell: Speller): string[] {
  if (node.negated || NOT_WIDE.some(classTest(node))) return [''];
  const ranges = node.sets.flatMap((set) => rangesOf(set, node.fold));
  return WIDE_RANGES.flatMap(([least, most]) => {
    const codes = ranges.filter(([low, high]) => low <= most && high >= least).flat();
    if (codes.length === 0) return [];
    const ends = [Math.max(least, Math.min(...codes)), Math.min(most, Math.max(...codes))];
    const [low, high] = ends.map((code) => bytesOf(String.fromCodePoint(code)));
    return spell(ends[0]) === low && spell(ends[1]) === high ? between(low, high) : '';
  });
}

/** The literal for the characters from one to another of its width. From their first difference, any bit goes. */
function between(low: string, high: string): string {
  const at = Array.from(low).findIndex((byte, index) => byte !== high[index]);
  if (at < 0) return low;
  const free = 2 ** (32 - Math.clz32(low.charCodeAt(at) ^ high.charCodeAt(at))) - 1;
  const first = String.fromCharCode((free << 8) | free | low.charCodeAt(at));
  return low.slice(0, at) + first + merge(['\x80', '\xbf']).repeat(low.length - at - 1);
}

/** The few ways to split a sequence in two where the tail begins with the most promising literals. */
export function promisingSplits(node: Node, spell: Speller): { head: Node; tail: Node }[] {
  if (node.type !== 'concat') return [];
  const { items } = node;
  const firstRead = items.findIndex(({ type }) => type !== 'assert');
  const rated = runStarts(items, spell).map((index) => {
    const sets = leadingSets({ type: 'concat', items: items.slice(index, index + LONG_ENOUGH) }, spell);
    return { index, rating: Math.max(...sets.map(promise)) };
  });
  return rated
    .filter(({ index, rating }) => rating > -Infinity && index > firstRead)
    .sort((a, b) => b.rating - a.rating)
    .slice(0, 3)
    .map(({ index }) => ({ head: concat(items.slice(0, index)), tail: concat(items.slice(index)) }));
}

/** The indexes, after the first, of the items that do not just continue a literal. */
function runStarts(items: Node[], spell: Speller): number[] {
  const continues = (before: Node): boolean =>
    before.type === 'assert' || (before.type === 'char' && leadsOfChar(before, spell).whole);
  return [...items.keys()].filter((index) => index > 0 && !continues(items[index - 1])).slice(0, MAX_RUNS);
}

function leads(node: Node, limit: number, spell: Speller): Leads {
  const of = (item: Node): Leads => leads(item, limit, spell);
  switch (node.type) {
    case 'char':
      return leadsOfChar(node, spell);
    case 'class':
      return node.members ? either(node.members.map(of), limit) : UNKNOWN;
    case 'assert':
      return { literals: [''], whole: true };
    case 'alternate':
      return node.items.length > LONG_ENOUGH ? UNKNOWN : either(node.items.map(of), limit);
    case 'concat':
      return chain(node.items, of, limit);
    case 'repeat': {
      const once = of(node.item);
      if (node.min === 0) return node.max === 1 ? either([once, { literals: [''], whole: true }], limit) : UNKNOWN;
      const { literals, whole } = chain(Array(node.min).fill(node.item), () => once, limit);
      return { literals, whole: whole && node.min === node.max };
    }
  }
}

/** A long list of patterns asks for the same few characters very many times. */
const knownChars = new WeakMap<Speller, Map<number, Leads>>();

function leadsOfChar(char: Char, spell: Speller): Leads {
  const known = knownChars.get(spell) ?? new Map<number, Leads>();
  const key = 2 * char.code + Number(char.fold);
  if (!known.has(key)) {
    const cases = usualCases(char).map(spell);
    known.set(key, cases.every((each) => each !== undefined) ? { literals: [merge(cases)], whole: true } : UNKNOWN);
    knownChars.set(spell, known);
  }
  return known.get(key) as Leads;
}

function either(parts: Leads[], limit: number): Leads {
  const literals = new Set<string>();
  for (const part of parts) for (const literal of part.literals) literals.add(literal);
  return literals.size > limit ? UNKNOWN : { literals: [...literals], whole: parts.every((part) => part.whole) };
}

function chain(items: Node[], of: (item: Node) => Leads, limit: number): Leads {
  let literals = [''];
  for (const item of items) {
    const next = of(item);
    if (literals.length * next.literals.length > limit || literals[0].length >= LONG_ENOUGH)
      return { literals, whole: false };
    const heads = literals;
    literals = [];
    for (const head of heads) for (const tail of next.literals) literals.push(head + tail);
    if (!next.whole) return { literals, whole: false };
  }
  return { literals, whole: true };
}

/** Drops repeated sets, and any with an empty member, which every line contains. */
function distinct(sets: string[][]): string[][] {
  const useful = sets.filter((set) => !set.includes('')).map((set) => [...new Set(set)]);
  return [...new Map(useful.map((set) => [set.join('\n'), set])).values()];
}

function promise(set: string[]): number {
  return set.reduce((shortest, { length }) => Math.min(shortest, length), 12) - Math.log2(set.length) / 2;
}
