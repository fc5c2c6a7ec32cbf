// Prefilters and index queries for the flat formats (all but JSON), whose values stand in the input as nearly plain text.

import { anyOf, EVERY_FRAME, type FrameQuery, framesForPattern } from '../../index';
import {
  Action,
  concat,
  literal,
  literalSets,
  merge,
  type Node,
  needlesOf,
  type Prefilter,
  prefiltersForRegex,
  type Speller,
} from '../../pattern';
import { canonicalScalar, fieldNameOf, isJsonNumber, type Key, type Relation, type Step } from '../../record';
import type { Scope } from '../../simd';
import type { Condition } from '../condition';
import { operatorOf } from '../operators/operators';
import type { Value } from '../operators/value-set';
import type { Demands } from './format';
import { spellUnescaped } from './json-escapes';

interface FlatSyntax {
  /** Spells a character for a needle, unless the format may write it in another way. Default: `spellUnescaped`. */
  spell?: Speller;
  /** Set if a field may also be found in JSON within a record. */
  holdsJson?: boolean;
  /** Set if `=` also reads numbers with an exponent or with groups of digits. */
  isTable?: boolean;
  /** Texts that begin an escape which may hide a needle. */
  escapes?: string[];
  /** Whether a field may have a value of which its text shows nothing. */
  isRewritten?(key: Key): boolean;
  /** For a format that names each field: returns what stands around the value. Each result gives prefilters. */
  around?(name: string): Surroundings[];
}

export interface Surroundings {
  /** A regex for the text before the value. */
  before: string;
  /** A text that is sure to end a value of digits. If it is empty, only the line's end is. */
  after: string;
  /** Texts of which a line has one, if it has the field in other surroundings. */
  others?: string[];
}

/** These stand in a pattern for the last byte of a mark between digits, in ASCII and beyond. No character has their codes. */
const MARKS = [merge([' ', '/']), merge(['\x80', '\xbf'])];
const [ASCII_MARK, WIDE_MARK] = MARKS.map((_, index): Node => ({ type: 'char', code: -1 - index, fold: false }));

export function flatPrefilters(demands: Demands, syntax: FlatSyntax, scope: Scope): Prefilter[] {
  const { conditions, alternatives, fieldMatchers, inFields } = demands;
  const { holdsJson, isTable, around, isRewritten = () => false } = syntax;
  const spell: Speller = (code) => (code < 0 ? MARKS[-1 - code] : (syntax.spell ?? spellUnescaped)(code));
  // In JSON, a \u escape may hide any character, so every prefilter passes the lines that have such an escape. A search
  // for a number's digits or for `key=` says nothing about JSON, so it also passes every line with that key of JSON.
  const escapes = [...(syntax.escapes ?? []), ...(holdsJson ? ['\\u'] : [])];
  const signsOfJson = (steps: Step[]): string[] => {
    const key = steps.findLast((step) => step.type === 'key')?.key;
    return holdsJson ? [key === undefined ? '[' : `${/[\w.@-]*$/.exec(key.slice(-40))}"`] : [];
  };
  const setsOf = (condition: Condition): string[][] => {
    const { comparison, path } = condition;
    const texts = isRewritten(path) ? undefined : flatTextsOf(condition, isTable);
    const others = operatorOf(comparison).texts?.(comparison) ? [] : signsOfJson(path.steps);
    return texts ? literalSets(texts, spell).map((set) => [...set, ...others]) : [];
  };
  const prefiltersByKey = ({ path, comparison }: Condition): Prefilter[] => {
    const name = fieldNameOf(path.steps)?.text ?? '';
    return ((/^[\w.@/-]+$/.test(name) && around?.(name)) || []).flatMap(({ before, after, others = [] }) => {
      const value = 'bound' in comparison ? regexForOrder(comparison.relation, comparison.bound.number, after) : '';
      const signs = [...escapes, ...signsOfJson(path.steps), ...others].map(escapeRegex);
      return prefiltersForRegex([`${before}(?:${value})`, ...signs], scope);
    });
  };
  const choices = alternatives.map((condition) => setsOf(condition)[0]);
  const sets = [
    ...conditions.flatMap(setsOf),
    ...(choices.length > 0 && choices.every(Boolean) ? [choices.flat()] : []),
    ...(inFields.some(isRewritten) ? [] : fieldMatchers.flatMap((matcher) => literalSets(matcher.nodes(), spell))),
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

/** Returns patterns such that every value that the condition does not reject matches one. */
function flatTextsOf({ comparison, negated }: Condition, isTable = false): Node[] | undefined {
  if (negated) return undefined;
  if (!('set' in comparison)) return operatorOf(comparison).texts?.(comparison);
  const { shortList, set, periods, hasNull } = comparison;
  if (hasNull || periods.length > 0) return undefined;
  const spellings = shortList?.map((value) => spellingsOf(value, set.fold, isTable));
  return spellings?.every((each) => each !== undefined) ? spellings.flat() : undefined;
}

/** Returns patterns for the texts that equal a value. A fraction has too many spellings to list. */
function spellingsOf({ text, quoted }: Value, fold: boolean, isTable: boolean): Node[] | undefined {
  const scalar = quoted ? undefined : canonicalScalar(text);
  if (scalar === undefined || !isJsonNumber(text)) return [literal(text, fold || scalar !== undefined)];
  const digits = /^-?(\d+)$/.exec(scalar)?.[1];
  if (digits === undefined) return undefined;
  const plain = [...new Set([text, digits])].map((each) => literal(each, fold));
  if (!isTable || digits.length === 1) return plain;
  const scientific = [literal('e+', true), literal(`${digits[0]}.${digits.slice(1).replace(/0+$/, '') || 0}`, false)];
  const lastGroup = literal(digits.slice(-3), false);
  const grouped = digits.length > 3 ? [ASCII_MARK, WIDE_MARK].map((mark) => concat([mark, lastGroup])) : [];
  return [...plain, ...scientific, ...grouped];
}

/**
 * Returns a regex that matches the start of every value but plain digits on the wrong side of the bound, which most
 * values of such a field are. `after` is the text that ends such digits.
 */
function regexForOrder(relation: Relation, bound: string | undefined, after: string): string {
  const isAbove = relation[0] === '>';
  const digits = String(isAbove ? Math.floor(Number(bound)) : Math.ceil(Number(bound)));
  if (!/^[1-9]\d{0,14}$/.test(digits)) return '';
  const sameLength = Array.from(digits, (digit, at) => {
    const beyond = isAbove ? '0123456789'.slice(Number(digit) + 1) : '0123456789'.slice(0, Number(digit));
    return beyond && `${digits.slice(0, at)}[${beyond}][0-9]{${digits.length - at - 1}}`;
  });
  const otherLength = isAbove
    ? `[0-9]{${digits.length + 1}}`
    : `0|[0-9][0-9]{0,${Math.max(0, digits.length - 2)}}(?:[^0-9]|$)`;
  const ends = Array.from(after, (char) => `\\x{${(char.codePointAt(0) as number).toString(16)}}`);
  const notEnded = [
    `[^0-9${ends[0] ?? ''}]`,
    ...ends.slice(1).map((end, at) => `${ends.slice(0, at + 1).join('')}(?:[^${end}]|$)`),
  ];
  return ['[^0-9]', `[0-9]+(?:${notEnded.join('|')})`, digits, otherLength, ...sameLength].filter(Boolean).join('|');
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
