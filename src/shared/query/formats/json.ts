// JSON Lines as a record format. Its prefilters look at raw bytes, yet must pass every spelling of a wanted record.
//
// A character in a string is written as itself or as an escape. Needles use only characters whose sole escape is
// \uXXXX. Most writers either escape all non-ASCII characters or escape none, so each prefilter expects one of those
// two spellings. A wanted line then either contains a needle, or has one of the needle's characters in the unexpected
// spelling, and every prefilter looks for both. Other escapes, which are common in real dumps, make no line pass.

import { EVERY_FRAME } from '../../index';
import {
  Action,
  bytesOf,
  concat,
  literalSets,
  merge,
  type Needle,
  type Node,
  needlesOf,
  type Prefilter,
  REPLACEMENT,
  type Speller,
} from '../../pattern';
import { BACKSLASH, JsonRecord, readHex, skipScalar, skipSpace, startsContainer, type ValueTest } from '../../record';
import type { TestedCondition } from '../condition';
import { operatorOf } from '../operators/operators';
import type { ValueSet } from '../operators/value-set';
import type { Demands, RecordFormat } from './format';

/** Spells a character as its UTF-8 bytes, provided that \uXXXX is the only other way in which JSON can write it. */
export const spellUnescaped: Speller = (code) => {
  const char = String.fromCodePoint(code);
  const hasOtherSpellings = code < 0x20 || code === REPLACEMENT || code >> 11 === 0x1b || '"\\/'.includes(char);
  return hasOtherSpellings ? undefined : bytesOf(char);
};

/** Spells non-ASCII characters as \uXXXX, as Python's json.dumps does. The hex digits may be in either case. */
const spellEscaped: Speller = (code) => {
  if (code < 0x80 || !spellUnescaped(code)) return spellUnescaped(code);
  const hexOf = (unit: string): string => unit.charCodeAt(0).toString(16).padStart(4, '0');
  const units = String.fromCodePoint(code).split('').map(hexOf);
  return units.map((digits) => `\\u${merge([digits, digits.toUpperCase()])}`).join('');
};

const ANY_ESCAPE = '\\u';
const ASCII_ESCAPE = merge(['\\u000', '\\u007']);
/** A literal that matches the first byte of any non-ASCII character. */
const NON_ASCII_LEAD = merge(['\xc0', '\xff']);

/** Stands in a pattern for the quote that opens or closes a string. No character has its code. */
const STRING_EDGE = { type: 'char', code: -1, fold: false } as const;

/** Text that every wanted record has, if it is spelled as expected: one of the `literals`, or one of the `keys`. */
interface Evidence {
  literals: string[];
  keys: KeyEvidence[];
}

/** A key anywhere in the line whose value passes `test`. Only parsing can tell whether that key is on the path. */
interface KeyEvidence {
  /** The key with its closing quote. The opening quote is left out if the key may be the end of a key with dots. */
  literal: string;
  test: ValueTest;
  /** If set, no string outside this set passes `test`. */
  values?: ValueSet;
}

export const jsonFormat: RecordFormat = {
  noun: 'JSON',
  reader: (_, scope, exact) => new JsonRecord(scope, exact),
  holdsJson: true,
  prefilters,
  frames: ({ path, comparison }, hasZone) => operatorOf(comparison).frames?.(comparison, path, hasZone) ?? EVERY_FRAME,
};

function prefilters({ conditions, alternatives, fieldMatcher, hasWholeLines }: Demands): Prefilter[] {
  const evidence = (spell: Speller): Evidence[] => [
    ...conditions.flatMap((condition) => evidenceOfCondition(condition, spell, hasWholeLines)),
    ...evidenceOfAny(alternatives.map((condition) => evidenceOfCondition(condition, spell, hasWholeLines))),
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

/** Returns pieces of evidence, each of which is in every record that the condition does not reject. */
function evidenceOfCondition(condition: TestedCondition, spell: Speller, hasWholeLines: boolean): Evidence[] {
  const { path, comparison, negated, mayPass: test } = condition;
  const { steps } = path;
  const found: Evidence[] = [];
  const depth = steps.findLastIndex((each) => each.type === 'key');
  const [step, before] = [steps[depth], steps[depth - 1]];
  const chars = step?.type === 'key' ? Array.from(step.key, (char) => spell(char.codePointAt(0) as number)) : undefined;
  if (chars?.every((char) => char !== undefined)) {
    const opening = before?.type === 'key' && before.dotted.length > 0 ? '' : '"';
    const literal = `${opening}${chars.join('')}"`;
    const values = negated ? undefined : operatorOf(comparison).stringSet?.(comparison);
    found.push({
      literals: [],
      keys: [depth === steps.length - 1 ? { literal, test, values } : { literal, test: () => true }],
    });
  }
  const texts = !negated && operatorOf(comparison).texts?.(comparison);
  if (!texts) return found;
  if (!operatorOf(comparison).isWholeString?.(comparison)) return [...found, ...evidenceOfTexts(texts, spell)];
  // A value may be a common word, and yet be rare between quotes.
  const quoted = texts.map((text) => concat([STRING_EDGE, text, ...(hasWholeLines ? [STRING_EDGE] : [])]));
  return [...found, ...evidenceOfTexts(quoted, (code) => (code === STRING_EDGE.code ? '"' : spell(code)))];
}

/** Joins the evidence of several conditions, of which any may hold. One piece prefers keys, and one literals. */
function evidenceOfAny(choices: Evidence[][]): Evidence[] {
  if (choices.length === 0 || choices.some((each) => each.length === 0)) return [];
  const byKeys = choices.map((each) => each[0]);
  const byLiterals = choices.map((each) => each.find(({ keys }) => keys.length === 0) ?? each[0]);
  return [byKeys, byLiterals].map((parts) => ({
    literals: [...new Set(parts.flatMap(({ literals }) => literals))],
    keys: parts.flatMap(({ keys }) => keys),
  }));
}

/** Returns pieces of evidence, each of which is in every record that has a string that matches a branch. */
function evidenceOfTexts(branches: Node[], spell: Speller): Evidence[] {
  return literalSets(branches, spell).map((literals) => ({ literals, keys: [] }));
}

function unitsOf({ literals, keys }: Evidence): number[] {
  const text = [...literals, ...keys.map((key) => key.literal)].join('').replaceAll('"', '');
  return Array.from(new Set(text), (unit) => unit.charCodeAt(0));
}

function isBeyondAscii(evidence: Evidence): boolean {
  return unitsOf(evidence).some((unit) => unit & 0x80);
}

/** Makes a prefilter that passes every line with the evidence, or with an `unexpected` spelling that may hide it. */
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
      if (startsContainer(block[start])) return true;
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

/** Whether a byte matches one code unit of a literal. The unit's high half is a mask of the bits to ignore. */
function matchesUnit(byte: number, unit: number): boolean {
  return (byte | (unit >> 8)) === (unit & 0xff);
}
