// Finds the lines whose raw text matches the patterns.
import { Action } from '../kernels/layout';
import type { Scope } from '../kernels/memory';
import { type Lines, textEnd } from '../lines/newlines';
import { Automaton } from '../pattern/automaton';
import { FOLDED_STRAYS, leadingSets, literalOf, requiredSets, verbatimInLine } from '../pattern/literals';
import type { Matcher } from '../pattern/matcher';
import { literal, type Node } from '../pattern/syntax';
import { isAscii } from '../pattern/unicode';
import { Filter, type FilterPlan, type Found, unite } from './filter';
import { MAX_PAIRED, type Needle } from './scans';

const ACTIONS = { anywhere: Action.match, word: Action.matchWord, line: Action.matchLine };

export function textSearch(matcher: Matcher, scope: Scope): (lines: Lines) => Found {
  const verify = (block: Buffer, start: number, end: number): boolean =>
    matcher.test(block.subarray(start, textEnd(block, start, end)));
  const filters: Filter[] = [];
  if (matcher.texts.length > 0) filters.push(new Filter(plansForTexts(matcher), verify, scope));
  if (matcher.branches.length > 0) {
    const tree = matcher.tree(matcher.branches);
    const automaton = Automaton.build(tree, scope);
    filters.push(new Filter(plansForTree(tree, automaton !== undefined), verify, scope, automaton));
  }
  return (lines) =>
    unite(
      filters.map((filter) => filter.find(lines)),
      lines,
    );
}

/** A text whose bytes are certain is its own needle, and a hit needs no verifying. */
function plansForTexts({ texts, patterns: { fold, extent } }: Matcher): FilterPlan[] {
  const needles: Needle[] = [];
  for (const text of new Set(texts)) {
    if (!/[\r\n\ufffd]/.test(text) && (!fold || isAscii(text))) {
      needles.push({ literal: literalOf(text, fold), action: ACTIONS[extent] });
      continue;
    }
    const node = literal(text, fold);
    const set =
      (texts.length > 1 ? leadingSets(node, verbatimInLine).at(-1) : undefined) ??
      requiredSets(node, verbatimInLine)[0];
    if (!set) return [];
    needles.push(...set.map((literal) => ({ literal, action: Action.doubt })));
  }
  return [{ needles: [...new Map(needles.map((needle) => [needle.action + needle.literal, needle])).values()] }];
}

function plansForTree(tree: Node, hasAutomaton: boolean): FilterPlan[] {
  const plans = (sets: string[][], action: number): FilterPlan[] =>
    sets.map((set) => ({ needles: set.map((literal) => ({ literal, action })) }));
  const required = requiredSets(tree, verbatimInLine);
  if (!hasAutomaton) return plans(required, Action.doubt);
  // Running from a hit needs the hits in order of their starts, which only the pair scan gives.
  const leading = leadingSets(tree, verbatimInLine).filter((set) => set.length + FOLDED_STRAYS.size <= MAX_PAIRED);
  return [{}, ...plans(required, Action.runLine), ...plans(leading, Action.runFromHit)];
}
