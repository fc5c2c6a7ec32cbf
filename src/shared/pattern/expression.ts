// Runs a pattern's tree on RE2.
//
// RE2's word boundary is ASCII, and it has no look-around to build a Unicode one from. So a pattern that tests
// for words runs on marked text (see `rewrite`), where each character stands between two ASCII marks that say
// whether it is a word character. Between two such triples, \b sees exactly the Unicode boundary, and the
// multi-line anchors see "no word before" and "no word after".
import type RE2 from 're2';
import { ZjError } from '../errors';
import { LF } from '../kernels/layout';
import { re2 } from '../native';
import { excerpt } from '../wording';
import type { Finder, Span } from './finder';
import { type Assertion, asserts, type Node, testsWords } from './syntax';
import { hex, offsetMapper, rewrite } from './unicode';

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
const MARKED_ASSERTIONS = { ...ASSERTIONS, lineStart: '\\A', lineEnd: '\\z' };
const MARK = '[_\\n]';
/** Keeps a match from starting inside a triple. */
const ANY_TRIPLES = `(?:${MARK}(?s:.)${MARK})*?`;

export class Expression implements Finder {
  private readonly marked: boolean;
  /** In marked text, LF is a mark, so the multi-line anchors of a field's text are tested a line at a time. */
  private readonly splitsLines: boolean;
  private readonly source: string;
  private readonly tester: RE2;
  private locator?: RE2;

  constructor(node: Node) {
    this.marked = testsWords(node);
    this.splitsLines = this.marked && asserts(node, ['lineStart', 'lineEnd']);
    this.source = write(node, this.marked);
    this.tester = compile(this.marked ? `\\A${ANY_TRIPLES}${this.source}` : this.source, 'u');
  }

  test(text: Buffer): boolean {
    if (this.tester.test(rewrite(text, this.marked))) return true;
    if (!this.splitsLines || !text.includes(LF)) return false;
    const lines = text.toString('latin1').split('\n');
    return lines.some((line) => this.test(Buffer.from(line, 'latin1')));
  }

  searcher(text: Buffer): (from: number) => Span | undefined {
    const { marked } = this;
    this.locator ??= marked ? compile(`${ANY_TRIPLES}(${this.source})`, 'uy') : compile(this.source, 'gu');
    const { locator } = this;
    const rewritten = rewrite(text, marked);
    const offsets = offsetMapper(text, (width) => width + (marked ? 2 : 0));
    return (from) => {
      locator.lastIndex = offsets.forward(from);
      const match = locator.exec(rewritten) as Buffer[] | null;
      if (!match) return undefined;
      const end = locator.lastIndex;
      return { start: offsets.back(end - match[marked ? 1 : 0].length), end: offsets.back(end) };
    };
  }
}

function compile(source: string, flags: string): RE2 {
  const Regex = re2();
  try {
    return new Regex(source, flags);
  } catch (error) {
    const { message } = error as Error;
    const cause = message.includes('character class')
      ? `names an unknown Unicode class (${excerpt(message.replace(/^.*?: /, ''))}); use a category such as \\p{Lu} or a script such as \\p{Greek}`
      : 'is too large for RE2; lower its counts (nested ones may multiply to 1000), or write [A-Za-z0-9_] for \\w';
    throw new ZjError('BAD_PATTERN', `the pattern ${cause}`);
  }
}

function write(node: Node, marked: boolean): string {
  const character = (source: string): string => (marked ? `${MARK}${source}${MARK}` : source);
  switch (node.type) {
    case 'char':
      return character(node.fold ? `(?i:${hex(node.code)})` : hex(node.code));
    case 'class':
      return character(node.source);
    case 'assert':
      return (marked ? MARKED_ASSERTIONS : ASSERTIONS)[node.kind];
    case 'concat':
    case 'alternate':
      return `(?:${node.items.map((item) => write(item, marked)).join(node.type === 'concat' ? '' : '|')})`;
    case 'repeat':
      return `(?:${write(node.item, marked)}){${node.min},${node.max === Infinity ? '' : node.max}}${node.greedy ? '' : '?'}`;
  }
}
