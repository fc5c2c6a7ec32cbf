// What `=`, `!=` and `in` share: a value is looked up in a set.
import { anyOf, EVERY_FRAME, framesForList, framesForValue } from '../../index';
import { literal } from '../../pattern';
import { isJsonNumber } from '../../record';
import type { Operator } from './operator';
import { Wanted } from './value-kinds';
import {
  buildValueSet,
  type ListedValue,
  membershipTest,
  textsOf,
  toValue,
  type Value,
  type ValueSet,
} from './value-set';

export interface Equality {
  opposite: boolean;
  set: ValueSet;
  /** Repeats a short list. */
  few?: Value[];
}

const FEW_VALUES = 64;

export function equalityWith(values: ListedValue[], opposite: boolean, fold: boolean): Equality {
  return {
    opposite,
    set: buildValueSet(values, fold),
    few: values.length <= FEW_VALUES ? values.map(toValue) : undefined,
  };
}

export const EQUALITY: Omit<Operator<Equality>, 'names' | 'syntax' | 'parse'> = {
  test({ set, opposite }) {
    const isMember = membershipTest(set);
    return opposite ? (block, start, end) => !isMember(block, start, end) : isMember;
  },
  // A field of any kind may be null in another record.
  wants: ({ few }) => (few?.length === 1 && few[0].text === 'null' && !few[0].quoted ? Wanted.anything : Wanted.scalar),
  // A number has endless spellings, so it has no one text.
  texts: ({ opposite, few, set }) =>
    !opposite && few?.every(({ text, quoted }) => quoted || !isJsonNumber(text))
      ? few.map(({ text }) => literal(text, set.fold))
      : undefined,
  strings: ({ opposite, set }) => (opposite ? undefined : set),
  // The set has from four to eight words for each value.
  frames: ({ opposite, set }, steps) =>
    opposite
      ? EVERY_FRAME
      : framesForList(set.slots.length / 8, () =>
          anyOf(textsOf(set).map((text) => framesForValue(steps, text, set.fold))),
        ),
};
