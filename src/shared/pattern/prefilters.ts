// Works out the prefilters for patterns: quick scans that each pass at least every line that matches.

import type { Scope } from '../simd';
import type { Automaton, Direction } from './automaton';
import type { Finder } from './finder';
import { inLine, literalOf, promisingSplits, requiredSets, type Speller, straysOf } from './literals';
import { type Alternative, FEW_TEXTS, type Matcher, matcherFor } from './matcher';
import { RegexFinder } from './regex-finder';
import { Action, leadingNeedles, type Needle, needlesOf, type Prefilter } from './scans';
import { alternate, literal, type Node } from './syntax';
import { isAscii } from './unicode';

const ACTIONS = { anywhere: Action.match, word: Action.matchWord, line: Action.matchLine };

/** Some of a matcher's alternatives, and the ways to find the lines that match them. */
export interface LineMatcher {
  alternatives: Alternative[];
  finder: Finder;
  /** Returns the same list at each call, until the prefilters have to change. */
  prefilters(): Prefilter[];
}

/** A line matches the patterns if it matches any of the results. Plain texts and regexes are searched apart. */
export function lineMatchersFor(matcher: Matcher, scope: Scope): LineMatcher[] {
  return [matcher.texts, matcher.branches]
    .filter((alternatives) => alternatives.length > 0)
    .map((alternatives) => lineMatcherFor(alternatives, matcher, scope));
}

function lineMatcherFor(alternatives: Alternative[], matcher: Matcher, scope: Scope): LineMatcher {
  const finder = matcher.finder(scope, alternatives);
  const regex = finder instanceof RegexFinder ? finder : undefined;
  const needles = alternatives === matcher.texts ? needlesForTexts(matcher, regex !== undefined) : undefined;
  const automata = regex && ((): [Automaton, Automaton] => [regex.forward, regex.forward]);
  const runsAutomaton = needles?.some(({ action }) => action === Action.runOverHit);
  const usual: Prefilter[] = needles ? [{ needles, automata: runsAutomaton ? automata : undefined }] : [];
  const isDecidedByNeedles = needles?.every(({ action }) => action === Action.match || action === Action.matchLine);
  // If a few needles decide every line, no automaton is built. Only the lane scan can beat the needles of a long list.
  const isList = needles && alternatives.length > FEW_TEXTS;
  if (regex && !isList && !isDecidedByNeedles) usual.push(...prefiltersWithAutomata(regex));
  if (regex && (isList || !isDecidedByNeedles)) usual.push({ automata });

  let forRe2: Prefilter[] | undefined;
  const prefilters = (): Prefilter[] => {
    if (!regex?.usesRe2) return usual;
    // The kernels cannot call RE2, so while it stands in for the automaton, they only find candidate lines.
    forRe2 ??= requiredNeedles(regex.tree, Action.doubt).map((each) => ({ needles: each }));
    return forRe2;
  };
  return { alternatives, finder, prefilters };
}

/** Returns prefilters that each pass every line that matches any of `sources`, a few simple regexes of our own. */
export function prefiltersForRegex(sources: string[], scope: Scope): Prefilter[] {
  const matcher = matcherFor({ sources, fixed: false, fold: false, extent: 'anywhere' });
  return prefiltersWithAutomata(new RegexFinder(() => matcher.tree(matcher.all), scope));
}

/** Returns needles for the plain texts, or undefined if some text has none. Exact literals' hits need no verifying. */
function needlesForTexts({ texts, patterns: { fold, extent } }: Matcher, hasAutomaton: boolean): Needle[] | undefined {
  const needles = new Map<string, Needle>();
  const add = (literal: string, action: number): void => void needles.set(action + literal, { literal, action });
  for (const text of texts) {
    const whole = literalOf(text, fold);
    const literals = whole ? [whole.literal] : requiredSets(literal(text, fold), inLine)[0];
    if (!literals) return undefined;
    // The kernels know the edges of words only in ASCII.
    const needsAutomaton = whole && hasAutomaton && !isAscii(text) && (!whole.isExact || extent === 'word');
    const action = needsAutomaton ? Action.runOverHit : whole?.isExact ? ACTIONS[extent] : Action.doubt;
    for (const each of literals) add(each, action);
  }
  const characters = fold ? [...new Set(texts.join(''))].join('') : '';
  for (const stray of straysOf(literal(characters, fold), inLine)) add(stray, Action.doubt);
  return [...needles.values()];
}

/**
 * Returns four kinds of prefilter. The first runs the automaton over each line that has a literal that every match
 * contains. The others run only a part of the pattern from each hit of a literal, which mostly ends within a few bytes.
 * A literal may begin the pattern. Or it may begin a tail, and then either the tail is run forwards or the head
 * backwards. Where that part matches, the whole pattern is run.
 */
function prefiltersWithAutomata(regex: RegexFinder): Prefilter[] {
  const { tree } = regex;
  const strays = needlesOf(straysOf(tree, inLine), Action.runLine);
  const prefilters = (sets: Needle[][], part?: Node, direction?: Direction): Prefilter[] => {
    let forHits: Automaton | undefined;
    const automata = (): [Automaton, Automaton] => {
      forHits ??= part ? regex.automatonFor(part, direction) : regex.forward;
      return [regex.forward, forHits];
    };
    return sets.map((needles) => ({ needles, automata }));
  };
  return [
    ...prefilters(requiredNeedles(tree, Action.runLine)),
    ...promisingSplits(tree, inLine).flatMap(({ head, tail }) => [
      ...prefilters(leadingNeedles(tail, Action.runFromHit, strays), tail),
      ...prefilters(leadingNeedles(tail, Action.runBackFromHit, strays), head, 'backward'),
    ]),
    ...prefilters(leadingNeedles(tree, Action.runFromHit, strays)),
  ];
}

function requiredNeedles(tree: Node, action: number): Needle[][] {
  return literalSets([tree], inLine).map((set) => needlesOf(set, action));
}

/** Returns sets of literals. Every text that matches one of the branches contains a literal from each set. */
export function literalSets(branches: Node[], spell: Speller): string[][] {
  const node = alternate(branches);
  const strays = straysOf(node, spell);
  return requiredSets(node, spell).map((set) => [...set, ...strays]);
}
