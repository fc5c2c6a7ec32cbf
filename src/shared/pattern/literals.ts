// Derives sets of literals such that every match of a pattern contains a member of each set, which is
// why a line that has none of a set can be passed over unread.
//
// A literal is a string with one code unit per byte. FOLDED is added to a lower-case ASCII letter that
// matches in either case. Two other characters fold to ASCII letters; see `FOLDED_STRAYS`.
import type { Node } from './syntax';
import { caseOrbit, isLetter, REPLACEMENT } from './unicode';

export const FOLDED = 0x100;

/** The Kelvin sign and the long s. A filter that looks for a folded k or s must also pass these. */
export const FOLDED_STRAYS = new Map([
  [String.fromCharCode(FOLDED + 0x6b), bytesOf('\u212a')],
  [String.fromCharCode(FOLDED + 0x73), bytesOf('\u017f')],
]);

/** Whether a character is sure to appear in the searched bytes as itself. */
export type Verbatim = (code: number) => boolean;

/** In a line, all but the terminators and what an invalid byte matches as. */
export const verbatimInLine: Verbatim = (code) => code !== 10 && code !== 13 && code !== REPLACEMENT;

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

export function bytesOf(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** The literal for a text that is ASCII, or is not folded. */
export function literalOf(text: string, fold: boolean): string {
  const bytes = bytesOf(text);
  return fold ? bytes.replace(/[a-z]/gi, (letter) => String.fromCharCode(FOLDED | 0x20 | letter.charCodeAt(0))) : bytes;
}

/** Sets of which one member begins every match. */
export function leadingSets(node: Node, verbatim: Verbatim): string[][] {
  return distinct(SIZE_LIMITS.map((limit) => leads(node, limit, verbatim).literals));
}

/** Sets of which one member is somewhere in every match, the most promising first. */
export function requiredSets(node: Node, verbatim: Verbatim): string[][] {
  const inner = (item: Node): string[][] => requiredSets(item, verbatim);
  let sets = leadingSets(node, verbatim);
  if (node.type === 'repeat' && node.min > 0) sets = sets.concat(inner(node.item));
  if (node.type === 'alternate') sets.push(node.items.flatMap((item) => inner(item)[0] ?? ['']));
  if (node.type === 'concat') {
    node.items.forEach((item, index, items) => {
      if (item.type !== 'char') sets.push(...inner(item));
      if (index === 0 || (items[index - 1].type === 'char' && leads(items[index - 1], 1, verbatim).whole)) return;
      sets.push(...leadingSets({ type: 'concat', items: items.slice(index, index + LONG_ENOUGH) }, verbatim));
    });
  }
  return distinct(sets)
    .sort((a, b) => promise(b) - promise(a))
    .slice(0, 6);
}

function leads(node: Node, limit: number, verbatim: Verbatim): Leads {
  const either = (parts: Leads[]): Leads => {
    const literals = [...new Set(parts.flatMap((part) => part.literals))];
    return literals.length > limit ? UNKNOWN : { literals, whole: parts.every((part) => part.whole) };
  };
  const of = (item: Node): Leads => leads(item, limit, verbatim);
  switch (node.type) {
    case 'char': {
      if (!verbatim(node.code)) return UNKNOWN;
      const codes = node.fold && node.code >= 0x80 ? caseOrbit(node.code) : [node.code];
      const spell = (code: number): string => literalOf(String.fromCodePoint(code), node.fold && isLetter(code));
      return either([{ literals: codes.map(spell), whole: true }]);
    }
    case 'class':
      return node.members ? either(node.members.map(of)) : UNKNOWN;
    case 'assert':
      return { literals: [''], whole: true };
    case 'alternate':
      return node.items.length > LONG_ENOUGH ? UNKNOWN : either(node.items.map(of));
    case 'concat':
      return chain(node.items, of, limit);
    case 'repeat': {
      const once = of(node.item);
      if (node.min === 0) return node.max === 1 ? either([once, { literals: [''], whole: true }]) : UNKNOWN;
      const { literals, whole } = chain(Array(node.min).fill(node.item), () => once, limit);
      return { literals, whole: whole && node.min === node.max };
    }
  }
}

function chain(items: Node[], of: (item: Node) => Leads, limit: number): Leads {
  let literals = [''];
  for (const item of items) {
    const next = of(item);
    if (literals.length * next.literals.length > limit || literals[0].length >= LONG_ENOUGH)
      return { literals, whole: false };
    literals = literals.flatMap((head) => next.literals.map((tail) => head + tail));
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
