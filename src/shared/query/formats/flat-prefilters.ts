// Prefilters and index queries for the flat formats (all but JSON), whose values stand in the input as nearly plain text.

import { anyOf, EVERY_FRAME, type FrameQuery, framesForPattern } from '../../index';
import {
  Action,
  literal,
  literalSets,
  type Node,
  needlesOf,
  type Prefilter,
  prefiltersForRegex,
  type Speller,
} from '../../pattern';
import { fieldNameOf, isNumeric, type Relation, type Step } from '../../record';
import type { Scope } from '../../simd';
import type { Condition, TestedCondition } from '../condition';
import { operatorOf } from '../operators/operators';
import type { Demands } from './format';
import { spellUnescaped } from './json';

interface FlatSyntax {
  /** Spells a character for a needle, unless the format may write it in another way. Default: `spellUnescaped`. */
  spell?: Speller;
  /** Set if a field may also be found in JSON within a record. */
  holdsJson?: boolean;
  /** For a format that names each field: returns a regex for the text before the value, with any opening quote. */
  keyRegex?(name: string): string | undefined;
}

const EMPTY_STRING = Buffer.from('""');

export function flatPrefilters(demands: Demands, syntax: FlatSyntax, scope: Scope): Prefilter[] {
  const { conditions, alternatives, fieldMatcher } = demands;
  const { spell = spellUnescaped, holdsJson, keyRegex } = syntax;
  // In JSON, a \u escape may hide any character, so every prefilter passes the lines that have such an escape. A search
  // for a number's digits or for `key=` says nothing about JSON, so it also passes every line that may hold JSON.
  const escapes = holdsJson ? ['\\u'] : [];
  const jsonOpeners = (steps: Step[]): string[] => (holdsJson ? [steps[0].type === 'key' ? '{' : '['] : []);
  const setsOf = (condition: TestedCondition): string[][] => {
    const { comparison, path } = condition;
    // An empty cell passes `=null` without containing that text, so a test that accepts "" gives no literals.
    const texts = condition.test(EMPTY_STRING, 0, EMPTY_STRING.length) ? undefined : flatTextsOf(condition);
    const others = operatorOf(comparison).texts?.(comparison) ? [] : jsonOpeners(path.steps);
    return texts ? literalSets(texts, spell).map((set) => [...set, ...others]) : [];
  };
  const prefiltersByKey = ({ path, comparison }: Condition): Prefilter[] => {
    const name = fieldNameOf(path.steps)?.text;
    const before = name && /^[\w.@/-]+$/.test(name) && keyRegex?.(name);
    if (!before) return [];
    const value = comparison.type === 'order' ? regexForOrder(comparison.relation, comparison.bound) : '';
    const signsOfJson = [...escapes, ...jsonOpeners(path.steps)].map(escapeRegex);
    return prefiltersForRegex([`${before}(?:${value})`, ...signsOfJson], scope);
  };
  const choices = alternatives.map((condition) => setsOf(condition)[0]);
  const sets = [
    ...conditions.flatMap(setsOf),
    ...(choices.length > 0 && choices.every(Boolean) ? [choices.flat()] : []),
    ...(fieldMatcher ? literalSets(fieldMatcher.nodes(), spell) : []),
  ];
  const byLiterals = sets.map((set) => ({ needles: needlesOf([...new Set([...set, ...escapes])], Action.doubt) }));
  return [...byLiterals, ...conditions.flatMap(prefiltersByKey)];
}

/**
 * Returns what an index must say of a frame in which the condition holds, for a value with no word characters beside it.
 * This is sound for escaped values too, because an index has each line's words both raw and with JSON's escapes undone.
 */
export function flatFrames(condition: Condition): FrameQuery {
  const texts = flatTextsOf(condition);
  // `=` and `in` match a whole value, and the bytes around a value end its words just as quotes would.
  const around = 'set' in condition.comparison ? '"' : undefined;
  return texts ? anyOf(texts.map((text) => framesForPattern(text, around))) : EVERY_FRAME;
}

/** Returns patterns such that every passing value matches one. A number is text here, but its point may be a comma. */
function flatTextsOf({ comparison }: Condition): Node[] | undefined {
  if (!('set' in comparison)) return operatorOf(comparison).texts?.(comparison);
  const { opposite, shortList, set } = comparison;
  const isExact = !opposite && shortList?.every(({ text }) => !(isNumeric(text) && text.includes('.')));
  return isExact ? shortList?.map(({ text }) => literal(text, set.fold)) : undefined;
}

/**
 * Returns a regex that matches the start of every value that may stand in this relation to the bound. It rules out only
 * plain digits on the wrong side of the bound, but most values of such a field are plain digits.
 */
function regexForOrder(relation: Relation, bound: string): string {
  const isAbove = relation[0] === '>';
  const digits = String(isAbove ? Math.floor(Number(bound)) : Math.ceil(Number(bound)));
  if (!isNumeric(bound) || !/^[1-9]\d{0,14}$/.test(digits)) return '';
  const sameLength = Array.from(digits, (digit, at) => {
    const beyond = isAbove ? '0123456789'.slice(Number(digit) + 1) : '0123456789'.slice(0, Number(digit));
    return beyond && `${digits.slice(0, at)}[${beyond}][0-9]{${digits.length - at - 1}}`;
  });
  const otherLength = isAbove
    ? `[0-9]{${digits.length + 1}}`
    : `0|[0-9][0-9]{0,${Math.max(0, digits.length - 2)}}(?:[^0-9]|$)`;
  return ['[^0-9"]', '[0-9]+[.eE]', digits, otherLength, ...sameLength].filter(Boolean).join('|');
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
