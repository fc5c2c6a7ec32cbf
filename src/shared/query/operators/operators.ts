// The list of operators. Each row says how its operator is written, parsed and tested, and which shortcuts it allows.
import { allOf, EVERY_FRAME, framesForOrder, framesForPattern, framesForPatterns } from '../../index';
import { literal, type Matcher, matcherFor, type Patterns } from '../../pattern';
import { isNumeric, orderAgainst, QUOTE, type Relation, StringDecoder, type ValueTest } from '../../record';
import type { Scope } from '../../simd';
import { EQUALITY_METHODS, type Equality, equalityWith } from './equality';
import { readBound, readRegex, readValue, readValues } from './operands';
import type { Operator } from './operator';
import { VALUE_KINDS } from './value-kinds';

const row = <Operand>(operator: Operator<Operand>): Operator<Operand> => operator;

export const OPERATORS = {
  equals: row<Equality>({
    names: ['=', '!='],
    syntax: /==?|!=/y,
    parse: (cursor, name, { fold }) => equalityWith([readValue(cursor, /.*/sy)], name === '!=', fold),
    ...EQUALITY_METHODS,
  }),
  order: row<{ relation: Relation; bound: string }>({
    names: ['<', '<=', '>', '>='],
    syntax: /[<>]=?(?![<>=])/y,
    parse: (cursor, name) => ({ relation: name as Relation, bound: readBound(cursor, name) }),
    test: ({ relation, bound }) => orderTest(relation, bound),
    valueKind: ({ bound }) => (isNumeric(bound) ? VALUE_KINDS.number : VALUE_KINDS.time),
    frames: ({ relation, bound }, key) => framesForOrder(key, relation, bound),
  }),
  matches: row<{ opposite: boolean; patterns: Patterns }>({
    names: ['~', '!~'],
    syntax: /!?~/y,
    parse(cursor, name, { fold, warn }) {
      const patterns: Patterns = { sources: [readRegex(cursor)], fixed: false, fold, extent: 'anywhere' };
      // A bad pattern must be refused before any file is opened.
      matcherFor(patterns, warn);
      return { opposite: name === '!~', patterns };
    },
    test: ({ opposite, patterns }, scope) => stringTest(matcherFor(patterns), opposite, scope),
    valueKind: () => VALUE_KINDS.string,
    texts: ({ opposite, patterns }) => (opposite ? undefined : matcherFor(patterns).nodes()),
    frames: ({ opposite, patterns }) => (opposite ? EVERY_FRAME : framesForPatterns(patterns)),
  }),
  in: row<Equality>({
    names: ['in'],
    syntax: /in(?=\s|@|$)/y,
    parse: (cursor, _, context) => equalityWith(readValues(cursor, context), false, context.fold),
    ...EQUALITY_METHODS,
  }),
  exists: row<object>({
    names: ['exists'],
    syntax: /exists\b/y,
    parse: () => ({}),
    test: () => () => true,
    valueKind: () => VALUE_KINDS.anything,
    // A step may be part of a longer key with dots in it. That is sound, since a dot ends a word just as a quote does.
    frames: (_, { steps }) =>
      allOf(steps.flatMap((step) => (step.type === 'key' ? framesForPattern(literal(step.key, false), '"') : []))),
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

/** Returns a test of whether a value is a string that matches or, with `opposite`, a string that does not match. */
export function stringTest(matcher: Matcher, opposite: boolean, scope: Scope): ValueTest {
  const finder = matcher.finder(scope);
  const decoder = new StringDecoder(scope);
  return (block, start, end) => {
    if (block[start] !== QUOTE) return false;
    const { buffer, length } = decoder.decode(block, start, end);
    return finder.test(buffer, 0, length) !== opposite;
  };
}

/** Returns the test behind <, <=, > and >=. */
function orderTest(relation: Relation, bound: string): ValueTest {
  const compare = orderAgainst(bound);
  const wanted = relation[0] === '<' ? -1 : 1;
  const inclusive = relation.length === 2;
  return (block, start, end) => {
    const order = compare(block, start, end);
    return order * wanted > 0 || (inclusive && order === 0);
  };
}
