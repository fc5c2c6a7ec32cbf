// JSON Lines as a record format. Its prefilters look for a key or a value, in the spellings of json-escapes.ts.

import { isAscii } from 'node:buffer';
import { EVERY_FRAME } from '../../index';
import { Action, concat, literalSets, type Node, needlesOf, type Prefilter, type Speller } from '../../pattern';
import { JsonRecord, skipScalar, skipSpace, startsContainer, type ValueTest } from '../../record';
import type { TestedCondition } from '../condition';
import { operatorOf } from '../operators/operators';
import type { ValueSet } from '../operators/value-set';
import type { Demands, RecordFormat } from './format';
import { guardNeedles, hasEscapes, spellEscaped, spellUnescaped } from './json-escapes';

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

function prefilters({ conditions, alternatives, fieldMatchers, hasWholeLines }: Demands): Prefilter[] {
  const evidence = (spell: Speller): Evidence[] => [
    ...conditions.flatMap((condition) => evidenceOfCondition(condition, spell, hasWholeLines)),
    ...evidenceOfAny(alternatives.map((condition) => evidenceOfCondition(condition, spell, hasWholeLines))),
    ...fieldMatchers.flatMap((matcher) => evidenceOfTexts(matcher.nodes(), spell)),
  ];
  const plain = evidence(spellUnescaped);
  const isBeyondAscii = !isAscii(Buffer.from(plain.flatMap(literalsOf).join(''), 'latin1'));
  const escaped = isBeyondAscii ? evidence(spellEscaped).filter((each) => hasEscapes(literalsOf(each))) : [];
  return [...plain, ...escaped].map((each) => guardNeedles(prefilterFor(each), literalsOf(each)));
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

/** The quotes are left out, since they are JSON's own and cannot be escaped. */
function literalsOf({ literals, keys }: Evidence): string[] {
  return [...literals, ...keys.map((key) => key.literal)].map((literal) => literal.replaceAll('"', ''));
}

/** Makes a prefilter that passes every line that has the evidence as it is spelled. */
function prefilterFor({ literals, keys }: Evidence): Prefilter {
  const keyLiterals = [...new Set(keys.map((key) => key.literal))];
  const hasOneKey = keyLiterals.length === 1;
  return {
    needles: [
      ...needlesOf(literals, Action.doubt),
      ...keyLiterals.map((literal) => {
        const [{ values }, other] = keys.filter((key) => key.literal === literal);
        return { literal, action: Action.reportKey, values: other ? undefined : values };
      }),
    ],
    admits(block, after) {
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
