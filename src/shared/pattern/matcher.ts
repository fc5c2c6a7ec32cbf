// The patterns of a query, parsed and checked, from which each thread makes its finders.

import { formatCount, ZjError } from '../base';
import type { Scope } from '../simd';
import { classTest, hex } from './char-ranges';
import { type Finder, FirstOf } from './finder';
import { parsePattern } from './parse';
import { RegexFinder } from './regex-finder';
import {
  alternate,
  assertion,
  asserts,
  concat,
  hasPart,
  literal,
  type Node,
  sizeOf,
  textOf,
  withoutLeadingRepeats,
} from './syntax';
import { BACKSLASH, isAscii } from './unicode';
import { type Extent, WordList } from './word-list';

export interface Patterns {
  sources: string[];
  fixed: boolean;
  fold: boolean;
  extent: Extent;
  /** Whether a dot matches a line break too. */
  dotAll?: boolean;
}

/** A plain text, or any other pattern with no `|` at its top. */
export type Alternative = string | Node;

/** Up to this many texts are no list, and are treated as any other alternatives are. */
export const FEW_TEXTS = 64;
/** Beyond any of these, a list would make too large an automaton. */
const LIST_LIMITS = { characters: 400_000, distinctCharacters: 2000, textLength: 1000 };
/** In instructions, each of which takes about 60 bytes on each thread. */
const MAX_SIZE = 5_000_000;
const MAX_PATTERN_LENGTH = 1_000_000;

const made = new WeakMap<Patterns, Matcher>();

/** Parses the patterns, once per thread. Only the first call warns. */
export function matcherFor(patterns: Patterns, warn: (message: string) => void = () => {}): Matcher {
  const matcher = made.get(patterns) ?? new Matcher(patterns, warn);
  made.set(patterns, matcher);
  return matcher;
}

export class Matcher {
  /**
   * The plain texts among the alternatives, when they are all there is or are many. These and the `branches` decide
   * whether a text matches, but may match at other places than `all` do.
   */
  readonly texts: string[];
  /** The other alternatives. */
  readonly branches: Node[];
  /** All the alternatives, in the order given. */
  readonly all: Alternative[];
  /** The patterns, as given, that have a literal backslash. */
  private readonly withBackslash = new Set<string>();
  private parts?: Matcher[];

  constructor(
    readonly patterns: Patterns,
    warn: (message: string) => void,
  ) {
    const { fold, dotAll } = patterns;
    const all = patterns.sources.flatMap((source): Alternative[] => {
      if (source.length > MAX_PATTERN_LENGTH)
        throw new ZjError(
          'BAD_PATTERN',
          `a pattern may have ${formatCount(MAX_PATTERN_LENGTH)} characters at most; put each alternative on its own line of a file for -f`,
        );
      const isText = patterns.fixed || !/[\\.[()|*+?{^$]/.test(source);
      const node = isText ? undefined : parsePattern(source, fold, warn, dotAll);
      if (source.includes('\\') && (!node || hasPart(node, namesBackslash))) this.withBackslash.add(source);
      return node ? alternativesOf(node, fold) : [source || concat([])];
    });
    this.all = all;
    const shorten = (item: Alternative): Alternative[] =>
      typeof item === 'string' ? [item] : alternativesOf(withoutLeadingRepeats(item), fold);
    const hasRegex = all.some((item) => typeof item !== 'string');
    const deciding = hasRegex && patterns.extent === 'anywhere' ? all.flatMap(shorten) : all;
    const texts = deciding.filter((item) => typeof item === 'string');
    this.texts = texts.length === deciding.length || texts.length > FEW_TEXTS ? texts : [];
    const branchesOf = (some: Alternative[]): Node[] =>
      this.nodes(this.texts.length > 0 ? some.filter((item) => typeof item !== 'string') : some);
    this.branches = branchesOf(deciding);
    if (branchesOf(all).reduce((sum, branch) => sum + sizeOf(branch), 0) > MAX_SIZE)
      throw new ZjError(
        'BAD_PATTERN',
        'the patterns are too large; lower their counts, or pass -F if they are plain text',
      );
  }

  /** Whether a pattern has a literal backslash, and so spells JSON's escapes itself. */
  get spellsEscapes(): boolean {
    return this.withBackslash.size > 0;
  }

  /** Whether the patterns may match a text otherwise if its line breaks are made vertical tabs. */
  get tellsLineBreaks(): boolean {
    return this.all.some((item) => (typeof item === 'string' ? /[\n\v]/.test(item) : hasPart(item, tellsLineBreak)));
  }

  /** Divides the patterns into those that spell escapes and those that do not. The first pattern's kind comes first. */
  split(): Matcher[] {
    const { patterns, withBackslash } = this;
    const kinds = [...new Set(patterns.sources.map((source) => withBackslash.has(source)))];
    const ofKind = (kind: boolean): Matcher =>
      matcherFor({ ...patterns, sources: patterns.sources.filter((source) => withBackslash.has(source) === kind) });
    this.parts ??= kinds.length > 1 ? kinds.map(ofKind) : [this];
    return this.parts;
  }

  /** Alternatives as one tree, held to whole words or lines as the patterns are. */
  tree(alternatives: Alternative[]): Node {
    const { extent } = this.patterns;
    const node = alternate(this.nodes(alternatives));
    if (extent === 'anywhere') return node;
    const [before, after] =
      extent === 'word' ? (['noWordBefore', 'noWordAfter'] as const) : (['textStart', 'textEnd'] as const);
    return concat([assertion(before), node, assertion(after)]);
  }

  /** The default alternatives are the fastest for `test`. To find where the matches are, pass `all`. */
  finder(scope: Scope, alternatives: Alternative[] = [...this.texts, ...this.branches]): Finder {
    const { fold, extent } = this.patterns;
    const regex = (some: Alternative[]): Finder => new RegexFinder(() => this.tree(some), scope);
    if (!isLarge(alternatives.filter((item) => typeof item === 'string'))) return regex(alternatives);
    // Each long run of texts becomes a list, and what lies between two of them becomes an automaton.
    const finders: Finder[] = [];
    let done = 0;
    for (let start = 0, end = 0; start < alternatives.length; start = ++end) {
      while (typeof alternatives[end] === 'string') end++;
      const texts = alternatives.slice(start, end) as string[];
      if (texts.length <= FEW_TEXTS && !isLarge(texts)) continue;
      if (done < start) finders.push(regex(alternatives.slice(done, start)));
      finders.push(new WordList(texts, fold, extent));
      done = end;
    }
    if (done < alternatives.length) finders.push(regex(alternatives.slice(done)));
    return finders.length === 1 ? finders[0] : new FirstOf(finders);
  }

  nodes(alternatives = this.all): Node[] {
    return alternatives.map((item) => (typeof item === 'string' ? literal(item, this.patterns.fold) : item));
  }
}

function alternativesOf(node: Node, fold: boolean): Alternative[] {
  return (node.type === 'alternate' ? node.items : [node]).map((branch) => textOf(branch, fold) || branch);
}

function namesBackslash(part: Node): boolean {
  if (part.type === 'class') return part.sets.some(({ inside }) => inside.includes(hex(BACKSLASH)));
  return part.type === 'char' && part.code === BACKSLASH;
}

function tellsLineBreak(part: Node): boolean {
  if (part.type === 'class') return classTest(part)('\n') !== classTest(part)('\v');
  return part.type === 'char'
    ? /[\n\v]/.test(String.fromCodePoint(part.code))
    : asserts(part, ['lineStart', 'lineEnd']);
}

function isLarge(texts: string[]): boolean {
  const { characters, distinctCharacters, textLength } = LIST_LIMITS;
  if (texts.length > characters || texts.some((text) => text.length > textLength)) return true;
  const joined = texts.join('');
  return joined.length > characters || (!isAscii(joined) && new Set(joined).size > distinctCharacters);
}
