import { ZjError } from '../errors';
import { Expression } from './expression';
import type { Finder, Span } from './finder';
import { parsePattern } from './parse';
import { alternate, assertion, asserts, concat, literal, type Node, testsWordSides, textOf } from './syntax';
import { charWidth } from './unicode';
import { type Extent, WordList } from './word-list';

export interface Patterns {
  sources: string[];
  fixed: boolean;
  fold: boolean;
  extent: Extent;
}

/** RE2 stays fast on an alternation of about this many branches. */
const BRANCHES_PER_EXPRESSION = 64;

const made = new WeakMap<Patterns, Matcher>();

/** Compiles the patterns, once per thread. Only the first call warns. */
export function matcherFor(patterns: Patterns, warn: (message: string) => void = () => {}): Matcher {
  const matcher = made.get(patterns) ?? new Matcher(patterns, warn);
  made.set(patterns, matcher);
  return matcher;
}

/** The final word on whether a text matches any of the patterns, and where. */
export class Matcher {
  /** The plain texts among the patterns' alternatives, when they are all there is or too many for RE2. */
  readonly texts: string[];
  /** The other alternatives. */
  readonly branches: Node[];
  /** All the alternatives, in the order given. */
  private readonly all: (string | Node)[];
  private compiled?: Finder[];
  private ordered?: Finder[];

  constructor(
    readonly patterns: Patterns,
    warn: (message: string) => void,
  ) {
    const { fold } = patterns;
    const all = patterns.sources.flatMap((source): (string | Node)[] => {
      if (patterns.fixed || !/[\\.[()|*+?{^$]/.test(source)) return [source || concat([])];
      const node = parsePattern(source, fold, warn);
      return (node.type === 'alternate' ? node.items : [node]).map((branch) => textOf(branch, fold) || branch);
    });
    this.all = all;
    const texts = all.filter((item) => typeof item === 'string');
    this.texts = texts.length === all.length || texts.length > BRANCHES_PER_EXPRESSION ? texts : [];
    this.branches =
      this.texts.length > 0
        ? all.filter((item) => typeof item !== 'string')
        : all.map((item) => (typeof item === 'string' ? literal(item, fold) : item));
    // A pattern that RE2 refuses must fail now. Plain texts cannot, and the filter often decides them alone.
    if (this.branches.length > 0) this.finders();
  }

  /** Alternatives as one tree, held to whole words or lines as the patterns are. */
  tree(branches: Node[]): Node {
    const { extent } = this.patterns;
    const node = alternate(branches);
    if (extent === 'anywhere') return node;
    const [before, after] =
      extent === 'word' ? (['noWordBefore', 'noWordAfter'] as const) : (['textStart', 'textEnd'] as const);
    return concat([assertion(before), node, assertion(after)]);
  }

  /** Refuses the one combination that Expression gets right only for a text without newlines. */
  checkForFields(): void {
    const tree = this.tree(this.branches);
    if (!testsWordSides(tree) || !asserts(tree, ['lineStart', 'lineEnd'])) return;
    throw new ZjError('BAD_PATTERN', 'in a field, (?m) cannot go with -w, \\< or \\>; write \\b for them');
  }

  test(text: Buffer): boolean {
    for (const finder of this.finders()) if (finder.test(text)) return true;
    return false;
  }

  /** The non-empty matches in a text, from left to right. */
  *spans(text: Buffer): Generator<Span> {
    this.ordered ??= this.texts.length > 0 && this.branches.length > 0 ? this.compile(this.all) : this.finders();
    const searchers = this.ordered.map((finder) => finder.searcher(text));
    const upcoming = searchers.map((search) => search(0));
    for (let from = 0; from < text.length; ) {
      let first: Span | undefined;
      for (const [index, search] of searchers.entries()) {
        if ((upcoming[index]?.start ?? from) < from) upcoming[index] = search(from);
        const span = upcoming[index];
        if (span && (!first || span.start < first.start)) first = span;
      }
      if (!first) return;
      if (first.end > first.start) yield first;
      from = first.end > first.start ? first.end : first.end + (charWidth(text, first.end) || 1);
    }
  }

  /** The texts go together, which is fastest where their order does not matter. */
  private finders(): Finder[] {
    this.compiled ??= this.compile([...this.texts, ...this.branches]);
    return this.compiled;
  }

  /** Finders in the order of the alternatives. A run of texts that is too much for RE2 becomes a list. */
  private compile(alternatives: (string | Node)[]): Finder[] {
    const { fold, extent } = this.patterns;
    const finders: Finder[] = [];
    const nodes: Node[] = [];
    const compileNodes = (): void => {
      while (nodes.length > 0) finders.push(...this.expressions(nodes.splice(0, BRANCHES_PER_EXPRESSION)));
    };
    for (let start = 0, end = 0; start < alternatives.length; start = ++end) {
      while (typeof alternatives[end] === 'string') end++;
      const texts = alternatives.slice(start, end) as string[];
      if (texts.length > BRANCHES_PER_EXPRESSION || texts.some((text) => text.length > 1000)) {
        compileNodes();
        finders.push(new WordList(texts, fold, extent));
      } else nodes.push(...texts.map((text) => literal(text, fold)));
      if (end < alternatives.length) nodes.push(alternatives[end] as Node);
    }
    compileNodes();
    return finders;
  }

  /** Branches that are too large for RE2 together may fit apart. */
  private expressions(branches: Node[]): Expression[] {
    try {
      return [new Expression(this.tree(branches))];
    } catch (error) {
      if (branches.length === 1) throw error;
      const half = branches.length >> 1;
      return [...this.expressions(branches.slice(0, half)), ...this.expressions(branches.slice(half))];
    }
  }
}
