// What the index must say of a frame if a query is to select one of its lines. Whatever holds where something is absent
// (-v, --where-not, != and !~) rules out no frame, and neither does --strict, which must see every line.

import { allOf, anyOf, EVERY_FRAME, type FrameQuery, framesForPatterns } from '../index';
import type { Condition } from './condition';
import { FORMATS } from './formats/formats';
import type { Query } from './query';

export function framesForQuery(query: Query): FrameQuery {
  const { layout, recordStart, patterns, conditions, alternatives, invert, strict } = query;
  const { frames } = FORMATS[layout.format];
  if (invert || strict || recordStart || !frames) return EVERY_FRAME;
  const framesFor = (condition: Condition): FrameQuery =>
    condition.negated || condition.path.derived ? EVERY_FRAME : frames(condition);
  return allOf([
    ...conditions.map(framesFor),
    alternatives.length > 0 ? anyOf(alternatives.map(framesFor)) : EVERY_FRAME,
    patterns ? framesForPatterns(patterns) : EVERY_FRAME,
  ]);
}
