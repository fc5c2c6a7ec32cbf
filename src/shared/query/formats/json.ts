// JSON Lines as a record format. Its prefilters look at raw bytes and must still pass every spelling of a wanted record.
//
// A character of a string is spelled as itself or as an escape. Needles are made only of characters that have no
// escape but \uXXXX. Most writers spell all that is beyond ASCII in one way, so each prefilter expects one: as it is, or
// escaped. A line then either has a needle, or has one of its characters in the unexpected way. Every prefilter looks for
// both. Other escapes, of which real dumps are full, pass nothing.

import { EVERY_FRAME } from '../../index';
import { bytesOf, merge, type Needle, type Node, REPLACEMENT, type Speller } from '../../pattern';
import {
  BACKSLASH,
  JsonRecord,
  OPEN_ARRAY,
  OPEN_OBJECT,
  readHex,
  skipScalar,
  skipSpace,
  type ValueTest,
} from '../../record';
import { Action } from '../../simd';
import type { TestedCondition } from '../condition';
import type { Prefilter } from '../filter';
import { operatorOf } from '../operators/operators';
import type { ValueSet } from '../operators/value-set';
import { literalSets, needlesOf } from '../text-search';
import type { Demands, RecordFormat } from './format';

/** A character that has no escape but \uXXXX, as itself. */
export const spellUnescaped: Speller = (code) => {
  const char = String.fromCodePoint(code);
  const hasOtherSpellings = code < 0x20 || code === REPLACEMENT || code >> 11 === 0x1b || '"\\/'.includes(char);
  return hasOtherSpellings ? undefined : bytesOf(char);
};

/** As Python's json.dumps writes it. The digits of an escape may be in either case. */
const spellEscaped: Speller = (code) => {
  if (code < 0x80 || !spellUnescaped(code)) return spellUnescaped(code);
  const hexOf = (unit: string): string => unit.charCodeAt(0).toString(16).padStart(4, '0');
  const units = String.fromCodePoint(code).split('').map(hexOf);
  return units.map((digits) => `\\u${merge([digits, digits.toUpperCase()])}`).join('');
};

const ANY_ESCAPE = '\\u';
const ASCII_ESCAPE = merge(['\\u000', '\\u007']);
/** The first byte of any character beyond ASCII. */
const NON_ASCII_LEAD = merge(['\xc0', '\xff']);

/** What a wanted record is sure to have, if it is spelled as expected: one of these literals, or one of these keys. */
interface Evidence {
  literals: string[];
  keys: KeyEvidence[];
}

/** A key anywhere in the line, whose value passes the test. Only the parse knows whether that key is on the path. */
interface KeyEvidence {
  /** With its closing quote, and its opening one unless it may be the end of a key with dots. */
  literal: string;
  test: ValueTest;
  /** Set if no string passes the test but these. */
  values?: ValueSet;
}

export const jsonFormat: RecordFormat = {
  reader: (_, scope, exact) => new JsonRecord(scope, exact),
  prefilters,
  frames: ({ path, comparison }) => operatorOf(comparison).frames?.(comparison, path.steps) ?? EVERY_FRAME,
};

function prefilters({ conditions, alternatives, fieldMatcher }: Demands): Prefilter[] {
  const evidence = (spell: Speller): Evidence[] => [
    ...conditions.flatMap((condition) => evidenceOfCondition(condition, spell)),
    ...evidenceOfAny(alternatives, spell),
    ...(fieldMatcher ? evidenceOfTexts(fieldMatcher.nodes(), spell) : []),
  ];
  const plain = evidence(spellUnescaped);
  const escapes = plain.some(isBeyondAscii)
    ? evidence(spellEscaped).filter((each) => unitsOf(each).includes(BACKSLASH))
    : [];
  return [
    ...plain.map((each) =>
      prefilterFor(each, [{ literal: isBeyondAscii(each) ? ANY_ESCAPE : ASCII_ESCAPE, action: Action.reportEscape }]),
    ),
    ...escapes.map((each) =>
      prefilterFor(each, [
        { literal: ASCII_ESCAPE, action: Action.reportEscape },
        { literal: NON_ASCII_LEAD, action: Action.doubt },
      ]),
    ),
  ];
}

/** Every record in which the condition holds has each of these. */
function evidenceOfCondition({ path: { steps }, comparison, test }: TestedCondition, spell: Speller): Evidence[] {
  const found: Evidence[] = [];
  const depth = steps.findLastIndex((each) => each.type === 'key');
  const [step, before] = [steps[depth], steps[depth - 1]];
  const chars = step?.type === 'key' ? Array.from(step.key, (char) => spell(char.codePointAt(0) as number)) : undefined;
  if (chars?.every((char) => char !== undefined)) {
    const opening = before?.type === 'key' && before.dotted.length > 0 ? '' : '"';
    const literal = `${opening}${chars.join('')}"`;
    const values = operatorOf(comparison).stringSet?.(comparison);
    found.push({
      literals: [],
      keys: [depth === steps.length - 1 ? { literal, test, values } : { literal, test: () => true }],
    });
  }
  const texts = operatorOf(comparison).texts?.(comparison);
  return texts ? [...found, ...evidenceOfTexts(texts, spell)] : found;
}

/** Every record in which any of the conditions holds has each of these: by keys where possible, and by literals. */
function evidenceOfAny(conditions: TestedCondition[], spell: Speller): Evidence[] {
  const choices = conditions.map((condition) => evidenceOfCondition(condition, spell));
  if (choices.length === 0 || choices.some((each) => each.length === 0)) return [];
  const byKeys = choices.map((each) => each[0]);
  const byLiterals = choices.map((each) => each.find(({ keys }) => keys.length === 0) ?? each[0]);
  return [byKeys, byLiterals].map((parts) => ({
    literals: [...new Set(parts.flatMap(({ literals }) => literals))],
    keys: parts.flatMap(({ keys }) => keys),
  }));
}

/** Every record with a string that matches has each of these. */
function evidenceOfTexts(branches: Node[], spell: Speller): Evidence[] {
  return literalSets(branches, spell).map((literals) => ({ literals, keys: [] }));
}

function unitsOf({ literals, keys }: Evidence): number[] {
  const text = [...literals, ...keys.map((key) => key.literal.replaceAll('"', ''))].join('');
  return Array.from(new Set(text), (unit) => unit.charCodeAt(0));
}

function isBeyondAscii(evidence: Evidence): boolean {
  return unitsOf(evidence).some((unit) => unit & 0x80);
}

/** Passes every line that has the evidence, or one of the `unexpected` spellings where that could hide it. */
function prefilterFor(evidence: Evidence, unexpected: Needle[]): Prefilter {
  const { literals, keys } = evidence;
  const keyLiterals = [...new Set(keys.map((key) => key.literal))];
  const units = unitsOf(evidence);
  const isWantedAscii = Array.from({ length: 128 }, (_, code) => units.some((unit) => matchesUnit(code, unit)));
  const escapeLength = unexpected[0].literal.length;
  const hasOneKey = keyLiterals.length === 1;
  return {
    needles: [
      ...needlesOf(literals, Action.doubt),
      ...keyLiterals.map((literal) => {
        const [{ values }, other] = keys.filter((key) => key.literal === literal);
        return { literal, action: Action.reportKey, values: other ? undefined : values };
      }),
      ...unexpected,
    ],
    admits(block, after, action) {
      if (action === Action.reportEscape) return isWantedAscii[readHex(block, after - escapeLength + 2)] ?? true;
      const colon = skipSpace(block, after);
      if (block[colon] !== 0x3a) return false;
      const start = skipSpace(block, colon + 1);
      if (block[start] === OPEN_OBJECT || block[start] === OPEN_ARRAY) return true;
      const end = skipScalar(block, start);
      if (end < 0) return true;
      for (const key of keys)
        if ((hasOneKey || endsWith(block, after, key.literal)) && key.test(block, start, end)) return true;
      return false;
    },
  };
}

function endsWith(block: Buffer, end: number, literal: string): boolean {
  for (let back = 1; back <= literal.length; back++)
    if (!matchesUnit(block[end - back], literal.charCodeAt(literal.length - back))) return false;
  return true;
}

/** Whether a byte is one of those that a unit of a literal stands for. */
function matchesUnit(byte: number, unit: number): boolean {
  return (byte | (unit >> 8)) === (unit & 0xff);
}
