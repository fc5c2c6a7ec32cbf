// The tree that a pattern is parsed into. Groups and flags are gone: each leaf says all that it means.

export type Assertion =
  'textStart' | 'textEnd' | 'lineStart' | 'lineEnd' | 'boundary' | 'notBoundary' | 'noWordBefore' | 'noWordAfter';

/** The characters that a text may have. Spelling a class out for all of Unicode takes tens of milliseconds. */
export type Alphabet = 'ascii' | 'unicode';

export type Node =
  | { type: 'char'; code: number; fold: boolean }
  /** One character, given as RE2 source for texts of an alphabet. `members` lists the characters of a small class. */
  | { type: 'class'; source: (alphabet: Alphabet) => string; members?: Node[] }
  | { type: 'assert'; kind: Assertion }
  | { type: 'concat' | 'alternate'; items: Node[] }
  | { type: 'repeat'; item: Node; min: number; max: number; greedy: boolean };

export function concat(items: Node[]): Node {
  const flat = items.flatMap((item) => (item.type === 'concat' ? item.items : [item]));
  return flat.length === 1 ? flat[0] : { type: 'concat', items: flat };
}

export function alternate(items: Node[]): Node {
  const flat = items.flatMap((item) => (item.type === 'alternate' ? item.items : [item]));
  return flat.length === 1 ? flat[0] : { type: 'alternate', items: flat };
}

export function assertion(kind: Assertion): Node {
  return { type: 'assert', kind };
}

export function literal(text: string, fold: boolean): Node {
  return concat(Array.from(text, (char): Node => ({ type: 'char', code: char.codePointAt(0) as number, fold })));
}

/** The text of a node that is nothing but characters with this `fold`. */
export function textOf(node: Node, fold: boolean): string | undefined {
  let text = '';
  for (const item of node.type === 'concat' ? node.items : [node]) {
    if (item.type !== 'char' || item.fold !== fold) return undefined;
    text += String.fromCodePoint(item.code);
  }
  return text;
}

export function asserts(node: Node, kinds: readonly Assertion[]): boolean {
  if (node.type === 'assert') return kinds.includes(node.kind);
  if (node.type === 'repeat') return asserts(node.item, kinds);
  return 'items' in node && node.items.some((item) => asserts(item, kinds));
}

/** Whether a node looks at one side of a word alone, as -w, \< and \> do. */
export function testsWordSides(node: Node): boolean {
  return asserts(node, ['noWordBefore', 'noWordAfter']);
}

export function testsWords(node: Node): boolean {
  return testsWordSides(node) || asserts(node, ['boundary', 'notBoundary']);
}
