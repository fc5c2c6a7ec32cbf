// The code that `=`, `!=` and `in` share. Each of them looks a value up in a set.
import { EVERY_FRAME, framesForValues } from '../../index';
import { literal } from '../../pattern';
import { canonicalScalar, isJsonNumber } from '../../record';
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
  /** Set for `!=`. */
  opposite: boolean;
  set: ValueSet;
  /** The same values as `set` has, if there are at most FEW_VALUES of them. */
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
  // A test for null suits a field of any kind, since any field may be null in some records.
  valueKind: ({ shortList: list }) =>
    list?.length === 1 && list[0].text === 'null' && !list[0].quoted ? VALUE_KINDS.anything : VALUE_KINDS.scalar,
  // A number has endless spellings (1, 1.0, 1e0), so a list with a number gives no texts to look for.
  texts: ({ opposite, shortList, set }) =>
    !opposite && shortList?.every(({ text, quoted }) => quoted || !isJsonNumber(text))
      ? shortList.map(({ text }) => literal(text, set.fold))
      : undefined,
  isWholeString: ({ shortList }) =>
    shortList?.every(({ text, quoted }) => quoted || canonicalScalar(text) === undefined) ?? false,
  stringSet: ({ opposite, set }) => (opposite ? undefined : set),
  // `slots` has four to eight words for each value, so an eighth of its length estimates the number of values.
  frames: ({ opposite, set }, key) =>
    opposite ? EVERY_FRAME : framesForValues(key, set.slots.length / 8, () => textsOf(set), set.fold),
};
