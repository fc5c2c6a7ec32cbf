// Filters for JSON conditions, which look at raw bytes and must still pass every spelling of a wanted record.
//
// A character of a string is spelled as itself or as an escape. Needles are made only of characters that have no
// escape but \uXXXX, so a line either has a needle as it stands, or has a \uXXXX for one of its characters.
// Every plan looks for both. Other escapes, of which real dumps are full, pass nothing.

import type { Condition } from '../json/condition';
import { isJsonNumber } from '../json/decimal';
import type { ValueTest } from '../json/record';
import { OPEN_ARRAY, OPEN_OBJECT, readHex, skipScalar, skipSpace } from '../json/tokens';
import type { ValueSet } from '../json/value-set';
import { Action } from '../kernels/layout';
import { bytesOf, FOLDED, FOLDED_STRAYS, requiredSets, type Verbatim } from '../pattern/literals';
import { type Matcher, matcherFor } from '../pattern/matcher';
import { alternate, literal, type Node } from '../pattern/syntax';
import { REPLACEMENT } from '../pattern/unicode';
import type { FilterPlan } from './filter';

const verbatimInJson: Verbatim = (code) =>
  code >= 0x20 &&
  code !== REPLACEMENT &&
  (code < 0xd800 || code > 0xdfff) &&
  !'"\\/'.includes(String.fromCodePoint(code));

/** What a wanted record is sure to have, unless it is escaped: one of these literals, or one of these keys. */
export interface Evidence {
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

export interface TestedCondition extends Condition {
  test: ValueTest;
}

/** Every record in which the condition holds has each of these. */
export function evidenceOfCondition({ path: { steps }, comparison, negated, test }: TestedCondition): Evidence[] {
  if (negated) return [];
  const found: Evidence[] = [];
  const depth = steps.findLastIndex((each) => each.type === 'key');
  const [step, before] = [steps[depth], steps[depth - 1]];
  if (step?.type === 'key' && [...step.key].every((char) => verbatimInJson(char.codePointAt(0) as number))) {
    const opening = before?.type === 'key' && before.dotted.length > 0 ? '' : '"';
    const literal = `${opening}${bytesOf(step.key)}"`;
    const values = comparison.type === 'equals' && !comparison.opposite ? comparison.set : undefined;
    found.push({
      literals: [],
      keys: [depth === steps.length - 1 ? { literal, test, values } : { literal, test: () => true }],
    });
  }
  if (comparison.type === 'matches' && !comparison.opposite)
    found.push(...evidenceOfStrings(matcherFor(comparison.patterns)));
  // A number has endless spellings, so it makes no needle.
  if (
    comparison.type === 'equals' &&
    !comparison.opposite &&
    comparison.few?.every(({ text, quoted }) => quoted || !isJsonNumber(text))
  ) {
    found.push(...evidenceOfBranches(comparison.few.map(({ text }) => literal(text, comparison.set.fold))));
  }
  return found;
}

/** Every record in which any of the conditions holds has each of these: by keys where possible, and by literals. */
export function evidenceOfAny(conditions: TestedCondition[]): Evidence[] {
  const choices = conditions.map(evidenceOfCondition);
  if (choices.length === 0 || choices.some((each) => each.length === 0)) return [];
  const byKeys = choices.map((each) => each[0]);
  const byLiterals = choices.map((each) => each.find(({ keys }) => keys.length === 0) ?? each[0]);
  return [byKeys, byLiterals].map((parts) => ({
    literals: [...new Set(parts.flatMap(({ literals }) => literals))],
    keys: parts.flatMap(({ keys }) => keys),
  }));
}

/** Every record with a string that matches has each of these. */
export function evidenceOfStrings({ texts, branches, patterns }: Matcher): Evidence[] {
  return evidenceOfBranches([...texts.map((text) => literal(text, patterns.fold)), ...branches]);
}

function evidenceOfBranches(branches: Node[]): Evidence[] {
  return requiredSets(alternate(branches), verbatimInJson).map((literals) => ({ literals, keys: [] }));
}

/** Passes every line that has the evidence, or an escape that could hide it. */
export function planFor({ literals, keys }: Evidence): FilterPlan {
  const keyLiterals = [...new Set(keys.map((key) => key.literal))];
  const escapes = escapesOf([...literals, ...keyLiterals.map((key) => key.replaceAll('"', ''))]);
  const hasOneKey = keyLiterals.length === 1;
  return {
    needles: [
      ...literals.map((literal) => ({ literal, action: Action.doubt })),
      ...keyLiterals.map((literal) => {
        const [{ values }, other] = keys.filter((key) => key.literal === literal);
        return { literal, action: Action.reportKey, values: other ? undefined : values };
      }),
      escapes.needle,
    ],
    admits(block, after, action) {
      if (action === Action.reportEscape) return escapes.admits(block, after);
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

function endsWith(block: Buffer, end: number, bytes: string): boolean {
  for (let back = 1; back <= bytes.length; back++)
    if (block[end - back] !== bytes.charCodeAt(bytes.length - back)) return false;
  return true;
}

function escapesOf(literals: string[]): {
  needle: { literal: string; action: number };
  admits(block: Buffer, after: number): boolean;
} {
  const wanted = new Uint8Array(128);
  let beyondAscii = false;
  for (const unit of new Set(literals.join(''))) {
    const code = unit.charCodeAt(0);
    if (code & FOLDED) wanted[code & 0x7f] = wanted[code & 0x5f] = 1;
    else if (code < 0x80) wanted[code] = 1;
    beyondAscii ||= (code & 0x80) !== 0 || FOLDED_STRAYS.has(unit);
  }
  const literal = beyondAscii ? '\\u' : '\\u00';
  return {
    needle: { literal, action: Action.reportEscape },
    admits(block, after) {
      const code = readHex(block, after - literal.length + 2);
      return code >= 0x80 ? beyondAscii : wanted[code] === 1;
    },
  };
}
