// The list of operators. Each row says how its operator is written, parsed and tested, and which shortcuts it allows.
import { framesForOrder, framesForPatterns, framesWithKey } from '../../index';
import { type Matcher, matcherFor, type Patterns } from '../../pattern';
import {
  type Bound,
  dividingTime,
  hasText,
  orderTest,
  type Relation,
  StringDecoder,
  type ValueTest,
} from '../../record';
import type { Scope } from '../../simd';
import { EQUALITY_METHODS, type Equality, equalityWith } from './equality';
import { readBound, readRegex, readValue, readValues } from './operands';
import type { Operator } from './operator';

const row = <Operand>(operator: Operator<Operand>): Operator<Operand> => operator;

export const OPERATORS = {
  equals: row<Equality>({
    names: ['=', '!='],
    syntax: /==?|!=/y,
    parse: (cursor, context, _, key) => equalityWith([readValue(cursor, /.*/sy)], key, context),
    ...EQUALITY_METHODS,
  }),
  order: row<{ relation: Relation; bound: Bound }>({
    names: ['<', '<=', '>', '>='],
    syntax: /[<>]=?(?![<>=])/y,
    parse: (cursor, { interpreter }, name) => ({
      relation: name as Relation,
      bound: readBound(cursor, name, interpreter),
    }),
    test: ({ relation, bound }, { interpreter }) => orderTest(relation, bound, interpreter),
    passingRanges({ relation, bound: { number, period } }) {
      const edge = number === undefined && period ? dividingTime(relation, period) : Number(number);
      return {
        of: number === undefined ? 'times' : 'numbers',
        edges: relation[0] === '<' ? [-Infinity, edge] : [edge, Infinity],
      };
    },
    frames: ({ relation, bound }, key, hasZone) => framesForOrder(key, relation, bound, hasZone),
  }),
  matches: row<{ patterns: Patterns }>({
    names: ['~', '!~'],
    syntax: /!?~/y,
    parse(cursor, { fold, warn }) {
      const patterns: Patterns = { sources: [readRegex(cursor)], fixed: false, fold, extent: 'anywhere' };
      // A bad pattern must be refused before any file is opened.
      matcherFor(patterns, warn);
      return { patterns };
    },
    test: ({ patterns }, _, scope) => textTest(matcherFor(patterns), scope),
    texts: ({ patterns }) => matcherFor(patterns).nodes(),
    frames: ({ patterns }) => framesForPatterns(patterns),
  }),
  in: row<Equality>({
    names: ['in'],
    syntax: /in(?=\s|@|$)/y,
    parse: (cursor, context, _, key) => equalityWith(readValues(cursor, context), key, context),
    ...EQUALITY_METHODS,
  }),
  exists: row<object>({
    names: ['exists'],
    syntax: /exists\b/y,
    parse: () => ({}),
    test: () => () => true,
    frames: (_, key) => framesWithKey(key),
  }),
};

type Rows = typeof OPERATORS;

/** A parsed operator: its key in OPERATORS, as `type`, together with the fields of its operand. */
export type Comparison = { [Type in keyof Rows]: { type: Type } & ReturnType<Rows[Type]['parse']> }[keyof Rows];

export const OPERATOR_NAMES = Object.values(OPERATORS)
  .flatMap(({ names }) => names)
  .join(' ');

export function operatorOf({ type }: Comparison): Operator<Comparison> {
  return OPERATORS[type] as unknown as Operator<Comparison>;
}

/** Returns a test of whether a value's text matches. */
export function textTest(matcher: Matcher, scope: Scope): ValueTest {
  const finder = matcher.finder(scope);
  const decoder = new StringDecoder(scope);
  return (block, start, end) => {
    if (!hasText(block, start)) return false;
    const { buffer, length } = decoder.decode(block, start, end);
    return finder.test(buffer, 0, length);
  };
}
