// Runs a pattern's tree on RE2.
//
// RE2's word boundary is ASCII, and it has no look-around to build a Unicode one from. So a pattern that tests
// for words runs on marked text (see `rewrite`), where each character stands between two ASCII marks that say
// whether it is a word character. Between two such triples, \b sees exactly the Unicode boundary. RE2's multi-line
// anchors can do one of two jobs there. If only LF is marked with LF, they are themselves. If all that is no word
// character is, they say "no word before" and "no word after", and the pattern's own stand for the ends of the text.
import { isAscii } from 'node:buffer';
import type RE2 from 're2';
import { ZjError } from '../errors';
import { LF } from '../lines/newlines';
import { re2 } from '../native';
import { hex } from './char-ranges';
import type { Finder, Span } from './finder';
import { type Alphabet, type Assertion, type Node, testsWordSides, testsWords } from './syntax';
import { caseOrbit, offsetMapper, rewrite } from './unicode';

const ASSERTIONS: Record<Assertion, string> = {
  textStart: '\\A',
  textEnd: '\\z',
  lineStart: '(?m:^)',
  lineEnd: '(?m:$)',
  boundary: '\\b',
  notBoundary: '\\B',
  noWordBefore: '(?m:^)',
  noWordAfter: '(?m:$)',
};
const SIDE_ASSERTIONS = { ...ASSERTIONS, lineStart: '\\A', lineEnd: '\\z' };
/** RE2 has room for about 300 copies of \w. */
const FEW_CLASSES = 50;
const SPACE = 0x20;
const MARK = '[_\\n ]';
/** Keeps a match from starting inside a triple. */
const ANY_TRIPLES = `(?:${MARK}(?s:.)${MARK})*?`;

export class Expression implements Finder {
  /** Set if the text is marked. */
  private readonly otherMark?: number;
  /** ASCII, until a text has more. */
  private alphabet: Alphabet;
  private tester: RE2;
  private locator?: RE2;

  constructor(private readonly node: Node) {
    if (testsWords(node)) this.otherMark = testsWordSides(node) ? LF : SPACE;
    // A pattern that may be too large for RE2 must be refused now.
    this.alphabet = classesIn(node) > FEW_CLASSES ? 'unicode' : 'ascii';
    this.tester = this.compileTester();
  }

  test(text: Buffer): boolean {
    this.prepareFor(text);
    return this.tester.test(rewrite(text, this.otherMark));
  }

  searcher(text: Buffer): (from: number) => Span | undefined {
    this.prepareFor(text);
    const marked = this.otherMark !== undefined;
    this.locator ??= marked ? compile(`${ANY_TRIPLES}(${this.source()})`, 'uy') : compile(this.source(), 'gu');
    const { locator } = this;
    const rewritten = rewrite(text, this.otherMark);
    const offsets = offsetMapper(text, (width) => width + (marked ? 2 : 0));
    return (from) => {
      locator.lastIndex = offsets.forward(from);
      const match = locator.exec(rewritten) as Buffer[] | null;
      if (!match) return undefined;
      const end = locator.lastIndex;
      return { start: offsets.back(end - match[marked ? 1 : 0].length), end: offsets.back(end) };
    };
  }

  private prepareFor(text: Buffer): void {
    if (this.alphabet === 'unicode' || isAscii(text)) return;
    this.alphabet = 'unicode';
    this.tester = this.compileTester();
    this.locator = undefined;
  }

  private compileTester(): RE2 {
    return compile(this.otherMark ? `\\A${ANY_TRIPLES}${this.source()}` : this.source(), 'u');
  }

  private source(): string {
    return write(this.node, this.alphabet, this.otherMark);
  }
}

function classesIn(node: Node): number {
  if (node.type === 'repeat') return classesIn(node.item) * (node.max === Infinity ? node.min + 1 : node.max);
  return 'items' in node ? node.items.reduce((sum, item) => sum + classesIn(item), 0) : Number(node.type === 'class');
}

function compile(source: string, flags: string): RE2 {
  const Regex = re2();
  try {
    return new Regex(source, flags);
  } catch {
    throw new ZjError(
      'BAD_PATTERN',
      'the pattern is too large for RE2; lower its counts (nested ones may multiply to 1000), write [A-Za-z0-9_] for \\w, or give a list of words with -f',
    );
  }
}

function write(node: Node, alphabet: Alphabet, otherMark?: number): string {
  const character = (source: string): string => (otherMark ? `${MARK}${source}${MARK}` : source);
  switch (node.type) {
    case 'char':
      if (!node.fold) return character(hex(node.code));
      return character(node.code < 0x80 ? `(?i:${hex(node.code)})` : `[${caseOrbit(node.code).map(hex).join('')}]`);
    case 'class':
      return character(node.source(alphabet));
    case 'assert':
      return (otherMark === LF ? SIDE_ASSERTIONS : ASSERTIONS)[node.kind];
    case 'concat':
    case 'alternate':
      return `(?:${node.items.map((item) => write(item, alphabet, otherMark)).join(node.type === 'concat' ? '' : '|')})`;
    case 'repeat':
      return `(?:${write(node.item, alphabet, otherMark)}){${node.min},${node.max === Infinity ? '' : node.max}}${node.greedy ? '' : '?'}`;
  }
}
