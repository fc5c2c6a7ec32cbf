// What the index must say of a frame if a query is to select one of its lines. Whatever holds where something is absent
// (-v, --where-not, != and !~) rules out no frame, and neither does --strict, which must see every line.

import { allOf, anyOf, EVERY_FRAME, type FrameQuery, framesForPatterns } from '../index';
import type { Condition } from './condition';
import { FORMATS } from './formats/table';
import { operatorOf } from './operators/table';
import type { Query } from './query';

export function framesForQuery({ format, patterns, conditions, alternatives, invert, strict }: Query): FrameQuery {
  if (invert || strict || !FORMATS[format].hasIndexedFields) return EVERY_FRAME;
  return allOf([
    ...conditions.map(framesForCondition),
    alternatives.length > 0 ? anyOf(alternatives.map(framesForCondition)) : EVERY_FRAME,
    patterns ? framesForPatterns(patterns) : EVERY_FRAME,
  ]);
}

function framesForCondition({ path, comparison, negated }: Condition): FrameQuery {
  return (!negated && operatorOf(comparison).frames?.(comparison, path.steps)) || EVERY_FRAME;
}
