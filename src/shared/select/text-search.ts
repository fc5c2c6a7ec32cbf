// Finds the lines whose raw text matches the patterns.
import { Action } from '../kernels/layout';
import type { Scope } from '../kernels/memory';
import { type Lines, textEnd } from '../lines/newlines';
import type { Automaton } from '../pattern/automaton';
import { inLine, literalOf, promisingTails, requiredSets, straysOf } from '../pattern/literals';
import { type Alternative, FEW_TEXTS, type Matcher } from '../pattern/matcher';
import { RegexFinder } from '../pattern/regex-finder';
import { leadingNeedles, type Needle } from '../pattern/scans';
import { literal, type Node } from '../pattern/syntax';
import { Filter, type FilterPlan, type Found, unite } from './filter';

type Search = (lines: Lines) => Found;

const ACTIONS = { anywhere: Action.match, word: Action.matchWord, line: Action.matchLine };

export function textSearch(matcher: Matcher, scope: Scope): Search {
  const searches = [matcher.texts, matcher.branches]
    .filter((alternatives) => alternatives.length > 0)
    .map((alternatives) => searchFor(alternatives, matcher, scope));
  return (lines) =>
    unite(
      searches.map((search) => search(lines)),
      lines,
    );
}

function searchFor(alternatives: Alternative[], matcher: Matcher, scope: Scope): Search {
  const finder = matcher.finder(scope, alternatives);
  const filterWith = (plans: FilterPlan[]): Filter =>
    new Filter(plans, (block, start, end) => finder.test(block, start, textEnd(block, start, end)), scope);
  const regex = finder instanceof RegexFinder ? finder : undefined;
  const needles = alternatives === matcher.texts ? needlesForTexts(matcher) : undefined;
  const plans: FilterPlan[] = needles ? [{ needles }] : [];
  const isDecidedByNeedles = needles?.every(({ action }) => action === Action.match || action === Action.matchLine);
  if (regex && !isDecidedByNeedles && !(needles && alternatives.length > FEW_TEXTS))
    plans.push(...plansWithAutomata(regex));
  if (regex) plans.push({ automata: () => [regex.forward, regex.forward] });

  let filter = filterWith(plans);
  let hasSwitched = false;
  return (lines) => {
    // The kernels cannot call RE2, so once it has taken over they only find the candidates.
    if (!hasSwitched && regex?.usesRe2) {
      filter = filterWith(requiredNeedles(regex.tree, Action.doubt).map((each) => ({ needles: each })));
      hasSwitched = true;
    }
    return filter.find(lines);
  };
}

/** A text whose literal is exact is its own needle, and a hit needs no verifying. Undefined if a text has no needle. */
function needlesForTexts({ texts, patterns: { fold, extent } }: Matcher): Needle[] | undefined {
  const needles = new Map<string, Needle>();
  const add = (literal: string, action: number): void => void needles.set(action + literal, { literal, action });
  for (const text of texts) {
    const whole = literalOf(text, fold);
    const literals = whole ? [whole.literal] : requiredSets(literal(text, fold), inLine)[0];
    if (!literals) return undefined;
    for (const each of literals) add(each, whole?.isExact ? ACTIONS[extent] : Action.doubt);
  }
  const characters = fold ? [...new Set(texts.join(''))].join('') : '';
  for (const stray of straysOf(literal(characters, fold), inLine)) add(stray, Action.doubt);
  return [...needles.values()];
}

/**
 * A line with a required literal is run through the automaton. Where a literal leads the pattern or a tail of it, only
 * that is run, from the hit on, which is mostly over within a few bytes. A tail that matches has its line run too.
 */
function plansWithAutomata(regex: RegexFinder): FilterPlan[] {
  const { tree } = regex;
  const strays = strayNeedles(tree, Action.runLine);
  const plans = (sets: Needle[][], tail?: Node): FilterPlan[] => {
    let forHits: Automaton | undefined;
    const automata = (): [Automaton, Automaton] => {
      forHits ??= tail ? regex.automatonFor(tail) : regex.forward;
      return [regex.forward, forHits];
    };
    return sets.map((needles) => ({ needles, automata }));
  };
  return [
    ...plans(requiredNeedles(tree, Action.runLine)),
    ...promisingTails(tree, inLine).flatMap((tail) => plans(leadingNeedles(tail, Action.runFromHit, strays), tail)),
    ...plans(leadingNeedles(tree, Action.runFromHit, strays)),
  ];
}

function requiredNeedles(tree: Node, action: number): Needle[][] {
  const strays = strayNeedles(tree, action);
  return requiredSets(tree, inLine).map((set) => [...set.map((literal) => ({ literal, action })), ...strays]);
}

function strayNeedles(tree: Node, action: number): Needle[] {
  return straysOf(tree, inLine).map((literal) => ({ literal, action }));
}
