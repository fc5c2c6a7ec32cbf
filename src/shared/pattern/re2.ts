// Tests texts with RE2, which can be faster than our automaton on a pattern that has too many states to keep.
// RE2 never sees the user's text. It gets our tree, with each class spelled out, since its Unicode tables are not Node's.

import { attempt, re2 } from '../base';
import { hex, rangesOf } from './char-ranges';
import { type Assertion, type Node, testsWords } from './syntax';
import { caseOrbit, validUtf8 } from './unicode';

/** Undefined when the text may match, and only our automaton can tell. */
type Re2Test = (text: Buffer) => boolean | undefined;

/** RE2's word boundary is ASCII, so those assertions are left out. It can then only rule texts out. */
const ASSERTIONS: Partial<Record<Assertion, string>> = {
  textStart: '\\A',
  textEnd: '\\z',
  lineStart: '(?m:^)',
  lineEnd: '(?m:$)',
};
/** A longer alternation slows RE2 a thousandfold. */
const MAX_BRANCHES = 64;
/** A surrogate, which no text has. RE2 cannot spell an empty class. */
const NO_CHARACTER = hex(0xd800);

/** Undefined if RE2 is not installed, or is no use for this pattern. */
export function re2Test(tree: Node): Re2Test | undefined {
  const Regex = mostBranches(tree) <= MAX_BRANCHES && re2();
  if (!Regex) return undefined;
  const ifFound = testsWords(tree) ? undefined : true;
  // This fails if the pattern is too large. RE2 has room for about 300 copies of \w.
  const regex = attempt(() => new Regex(sourceOf(tree), 'u'));
  return regex && ((text) => regex.test(validUtf8(text)) && ifFound);
}

function mostBranches(node: Node): number {
  if (node.type === 'repeat') return mostBranches(node.item);
  if (!('items' in node)) return 0;
  const own = node.type === 'alternate' ? node.items.length : 0;
  return node.items.reduce((most, item) => Math.max(most, mostBranches(item)), own);
}

function sourceOf(node: Node): string {
  switch (node.type) {
    case 'char':
      return `[${(node.fold ? caseOrbit(node.code) : [node.code]).map(hex).join('')}]`;
    case 'class': {
      const ranges = node.sets.flatMap((set) => rangesOf(set, node.fold)).map((range) => range.map(hex).join('-'));
      return `[${node.negated ? '^' : ''}${ranges.join('') || NO_CHARACTER}]`;
    }
    case 'assert':
      return ASSERTIONS[node.kind] ?? '';
    case 'concat':
    case 'alternate':
      return `(?:${node.items.map(sourceOf).join(node.type === 'concat' ? '' : '|')})`;
    case 'repeat':
      return `(?:${sourceOf(node.item)}){${node.min},${node.max === Infinity ? '' : node.max}}`;
  }
}
