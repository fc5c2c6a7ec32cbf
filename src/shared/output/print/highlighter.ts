// Chooses the matches that -o prints or that colour shows.

import { isRequired, type Query } from '../../query';
import type { Scope } from '../../simd';
import { type EachMatch, inOrder, matchesInFields, matchesInLines } from './matches';

export interface Highlighter {
  /** Whether it is the selected lines that have matches or, under -v, the others. */
  inSelected: boolean;
  /** Visits the matches in a record. Those in the block come from left to right. */
  eachMatch: EachMatch;
}

/** -o prints the matches of the main patterns. Colour also shows those of --and, and of each condition with `~`. */
export function highlighterFor(query: Query, onlyMatching: boolean, scope: Scope): Highlighter | undefined {
  const { clauses, inFields, conditions, alternatives } = query;
  const parts = clauses
    .filter((clause) => (onlyMatching ? clause.role === 'main' : isRequired(clause)))
    .map((clause) =>
      inFields.length > 0
        ? matchesInFields(clause, inFields, query, onlyMatching, scope)
        : matchesInLines(clause, query, scope),
    );
  for (const { comparison, negated, path } of onlyMatching ? [] : [...conditions, ...alternatives])
    if ('patterns' in comparison && !negated && !path.derived)
      parts.push(matchesInFields(comparison.patterns, [path], query, false, scope));
  if (parts.length === 0) return undefined;
  const isInOrder = onlyMatching || (parts.length === 1 && clauses.some(isRequired) && inFields.length === 0);
  return { inSelected: !query.invert, eachMatch: isInOrder ? parts[0] : inOrder(parts) };
}
