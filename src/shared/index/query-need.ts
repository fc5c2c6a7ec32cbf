// Works out what a frame needs if a query is to select one of its lines. Whatever holds where something is absent
// (-v, --where-not, != and !~) needs nothing, and neither does --strict, which must see every line.
import type { Condition } from '../json/condition';
import { canonicalNumber, isNumeric } from '../json/decimal';
import type { Relation } from '../json/order';
import type { Step } from '../json/path';
import { timeOfText } from '../json/time';
import { textsOf } from '../json/value-set';
import { matcherFor, type Patterns } from '../pattern/matcher';
import { literal } from '../pattern/syntax';
import type { Query } from '../select/query';
import { type FieldRange, Flag } from './format';
import type { IndexedFrame } from './groups';
import { all, any, listNeed, MAX_ALTERNATIVES, type Need, NOTHING, term } from './need';
import { patternNeed } from './pattern-need';
import { isTopLevel, nameOfPath } from './ranges';

export function queryNeed({ patterns, conditions, alternatives, invert, strict }: Query): Need {
  if (invert || strict) return NOTHING;
  return all([
    ...conditions.map(conditionNeed),
    alternatives.length > 0 ? any(alternatives.map(conditionNeed)) : NOTHING,
    patterns ? patternsNeed(patterns) : NOTHING,
  ]);
}

function patternsNeed(patterns: Patterns): Need {
  if (patterns.sources.length > MAX_ALTERNATIVES) return NOTHING;
  const matcher = matcherFor(patterns);
  const { texts, branches } = matcher;
  return listNeed(texts.length + branches.length, () => {
    const nodes = [...texts.map((text) => literal(text, patterns.fold)), ...branches];
    return any(nodes.map((node) => patternNeed(matcher.tree([node]))));
  });
}

function conditionNeed({ path: { steps }, comparison, negated }: Condition): Need {
  if (negated) return NOTHING;
  switch (comparison.type) {
    case 'exists':
      // A key may be part of one with dots in it, which ends its words as a quote does.
      return all(steps.map((step) => (step.type === 'key' ? stringNeed(step.key, false) : NOTHING)));
    case 'order':
      return orderNeed(steps, comparison.relation, comparison.bound);
    case 'matches':
      return comparison.opposite ? NOTHING : patternsNeed(comparison.patterns);
    case 'equals': {
      const { set, opposite } = comparison;
      if (opposite) return NOTHING;
      // The table has from four to eight words for each value.
      return listNeed(set.slots.length / 8, () => any(textsOf(set).map((text) => valueNeed(steps, text, set.fold))));
    }
  }
}

/** A string between its quotes. A keyword, too, stands between bytes that end its word. */
function stringNeed(text: string, fold: boolean): Need {
  return patternNeed(literal(text, fold), '"');
}

/** A number has endless spellings, but those of an integer that have no exponent all have its digits as a word. */
function valueNeed(steps: Step[], text: string, fold: boolean): Need {
  if (!isNumeric(text)) return stringNeed(text, fold);
  const value = Number(text);
  const inRange = rangeNeed(steps, (range) => !range || (range.numbers[0] <= value && value <= range.numbers[1]));
  const digits = /^-?(\d+)$/.exec(canonicalNumber(text))?.[1];
  if (digits === undefined) return inRange;
  const hasExponents = rangeNeed(steps, (range, { flags }) => range?.exponents ?? (flags & Flag.exponents) !== 0);
  const spellings = [hasExponents, term(0, digits), ...(text === digits ? [] : [stringNeed(text, fold)])];
  return all([inRange, any(spellings)]);
}

function orderNeed(steps: Step[], relation: Relation, bound: string): Need {
  const kind = isNumeric(bound) ? 'numbers' : 'times';
  const limit = kind === 'numbers' ? Number(bound) : timeOfText(bound);
  // A bound that was rounded may lie on either side of a value that equals the result.
  const isExact = kind === 'times' || /^-?\d{1,15}$/.test(bound);
  const passesTie = relation.length === 2 || !isExact;
  return rangeNeed(steps, (range) => {
    if (!range) return true;
    const [least, greatest] = range[kind];
    if (relation[0] === '<') return least < limit || (passesTie && least === limit);
    return greatest > limit || (passesTie && greatest === limit);
  });
}

/** The test gets no range where the index does not know it. */
function rangeNeed(steps: Step[], test: (range: FieldRange | undefined, frame: IndexedFrame) => boolean): Need {
  const [name, isTop] = [nameOfPath(steps), isTopLevel(steps)];
  return { type: 'entry', test: (frame, group) => test(group.rangeOf(frame, name, isTop), frame) };
}
