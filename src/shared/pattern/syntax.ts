// The tree that a pattern is parsed into. Groups and flags are gone: each leaf says all that it means.

export type Assertion =
  'textStart' | 'textEnd' | 'lineStart' | 'lineEnd' | 'boundary' | 'notBoundary' | 'noWordBefore' | 'noWordAfter';

/** The inside of a bracket class of JavaScript, and whether it is the characters outside it that are meant. */
export interface CharSet {
  inside: string;
  negated: boolean;
}

/** One character of any of the sets or, if negated, of none. */
export interface CharClass {
  type: 'class';
  sets: CharSet[];
  negated: boolean;
  fold: boolean;
  /** The characters of a small class. */
  members?: Node[];
}

export interface Char {
  type: 'char';
  code: number;
  fold: boolean;
}

export interface Repeat {
  type: 'repeat';
  item: Node;
  min: number;
  max: number;
  greedy: boolean;
}

export type Leaf = Char | CharClass;

export type Node =
  Leaf | Repeat | { type: 'assert'; kind: Assertion } | { type: 'concat' | 'alternate'; items: Node[] };

/** What a node matches one after another. */
export function itemsOf(node: Node): Node[] {
  return node.type === 'concat' ? node.items : [node];
}

export function concat(items: Node[]): Node {
  const flat = items.flatMap(itemsOf);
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
  for (const item of itemsOf(node)) {
    if (item.type !== 'char' || item.fold !== fold) return undefined;
    text += String.fromCodePoint(item.code);
  }
  return text;
}

/**
 * A node that is found in just the texts that this one is found in, though perhaps not at the same places. A repeat
 * that begins a match need not go beyond its least count, and one that may go further multiplies the automaton's states.
 */
export function withoutLeadingRepeats(node: Node): Node {
  if (node.type === 'alternate') return alternate(node.items.map(withoutLeadingRepeats));
  if (node.type === 'repeat') {
    if (node.min === 0) return concat([]);
    return node.min === 1 ? withoutLeadingRepeats(node.item) : { ...node, max: node.min };
  }
  if (node.type !== 'concat') return node;
  for (const [index, item] of node.items.entries()) {
    const lead = withoutLeadingRepeats(item);
    if (itemsOf(lead).length > 0) return lead === node.items[0] ? node : concat([lead, ...node.items.slice(index + 1)]);
  }
  return concat([]);
}

/** Whether any character, class or assertion in a node passes the test. */
export function hasPart(node: Node, test: (part: Node) => boolean): boolean {
  if (node.type === 'repeat') return hasPart(node.item, test);
  return 'items' in node ? node.items.some((item) => hasPart(item, test)) : test(node);
}

export function asserts(node: Node, kinds: readonly Assertion[]): boolean {
  return hasPart(node, (part) => part.type === 'assert' && kinds.includes(part.kind));
}

export function testsWords(node: Node): boolean {
  return asserts(node, ['boundary', 'notBoundary', 'noWordBefore', 'noWordAfter']);
}

/** How many times a repetition's item is written out in a program. */
export function copiesOf({ min, max }: Repeat): number {
  return Math.max(1, max === Infinity ? min : max);
}

/** About how many instructions a node makes. */
export function sizeOf(node: Node): number {
  if (node.type === 'repeat') return (sizeOf(node.item) + 1) * copiesOf(node);
  return 'items' in node ? node.items.reduce((sum, item) => sum + sizeOf(item), 1) : 1;
}
