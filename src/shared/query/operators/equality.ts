// What `=`, `!=` and `in` share: a value is looked up in a set.
import { anyOf, EVERY_FRAME, framesForList, framesForValue } from '../../index';
import { literal } from '../../pattern';
import { isJsonNumber } from '../../record';
import type { Operator } from './operator';
import { VALUE_KINDS } from './value-kinds';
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
  shortList?: Value[];
}

const FEW_VALUES = 64;

export function equalityWith(values: ListedValue[], opposite: boolean, fold: boolean): Equality {
  return {
    opposite,
    set: buildValueSet(values, fold),
    shortList: values.length <= FEW_VALUES ? values.map(toValue) : undefined,
  };
}

export const EQUALITY_METHODS: Omit<Operator<Equality>, 'names' | 'syntax' | 'parse'> = {
  test({ set, opposite }) {
    const isMember = membershipTest(set);
    return opposite ? (block, start, end) => !isMember(block, start, end) : isMember;
  },
  // A field of any kind may be null in another record.
  valueKind: ({ shortList: list }) =>
    list?.length === 1 && list[0].text === 'null' && !list[0].quoted ? VALUE_KINDS.anything : VALUE_KINDS.scalar,
  // A number has endless spellings, so it has no one text.
  texts: ({ opposite, shortList, set }) =>
    !opposite && shortList?.every(({ text, quoted }) => quoted || !isJsonNumber(text))
      ? shortList.map(({ text }) => literal(text, set.fold))
      : undefined,
  stringSet: ({ opposite, set }) => (opposite ? undefined : set),
  // The set has from four to eight words for each value.
  frames: ({ opposite, set }, steps) =>
    opposite
      ? EVERY_FRAME
      : framesForList(set.slots.length / 8, () =>
          anyOf(textsOf(set).map((text) => framesForValue(steps, text, set.fold))),
        ),
};
