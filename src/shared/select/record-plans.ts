// Filters for JSON conditions, which look at raw bytes and must still pass every spelling of a wanted record.
//
// A character of a string is spelled as itself or as an escape. Needles are made only of characters that have no
// escape but \uXXXX, so a line either has a needle as it stands, or has a \uXXXX for one of its characters.
// Every plan looks for both. Other escapes, of which real dumps are full, pass nothing.
import type { Condition } from '../json/condition';
import { isJsonNumber } from '../json/decimal';
import type { ValueTest } from '../json/record';
import { OPEN_ARRAY, OPEN_OBJECT, readHex, skipScalar, skipSpace } from '../json/tokens';
import { Action } from '../kernels/layout';
import { bytesOf, FOLDED, FOLDED_STRAYS, requiredSets, type Verbatim } from '../pattern/literals';
import { type Matcher, matcherFor } from '../pattern/matcher';
import { alternate, literal, type Node } from '../pattern/syntax';
import { REPLACEMENT } from '../pattern/unicode';
import type { Plan } from './filter';

const verbatimInJson: Verbatim = (code) =>
  code >= 0x20 &&
  code !== REPLACEMENT &&
  (code < 0xd800 || code > 0xdfff) &&
  !'"\\/'.includes(String.fromCodePoint(code));

/** Plans that each pass every record in which the condition holds. */
export function plansForCondition({ path, comparison, negated }: Condition, test: ValueTest): Plan[] {
  if (negated) return [];
  const plans: Plan[] = [];
  const step = path.steps.findLast((each) => each.type === 'key');
  if (step && [...step.key].every((char) => verbatimInJson(char.codePointAt(0) as number))) {
    plans.push(keyPlan(bytesOf(step.key), step === path.steps.at(-1) ? test : () => true));
  }
  if (comparison.type === 'matches' && !comparison.opposite)
    plans.push(...plansForStrings(matcherFor(comparison.patterns)));
  // A number has endless spellings, so it makes no needle.
  if (
    comparison.type === 'equals' &&
    !comparison.opposite &&
    comparison.few?.every(({ text, quoted }) => quoted || !isJsonNumber(text))
  ) {
    plans.push(...plansForBranches(comparison.few.map(({ text }) => literal(text, comparison.set.fold))));
  }
  return plans;
}

/** Plans that each pass every record with a string that matches. */
export function plansForStrings({ texts, branches, patterns }: Matcher): Plan[] {
  return plansForBranches([...texts.map((text) => literal(text, patterns.fold)), ...branches]);
}

function plansForBranches(branches: Node[]): Plan[] {
  return requiredSets(alternate(branches), verbatimInJson).map((literals) => {
    const escapes = escapesOf(literals);
    return {
      needles: [...literals.map((literal) => ({ literal, action: Action.doubt })), escapes.needle],
      admits: escapes.admits,
    };
  });
}

/** Finds the key wherever it is, and tests the value beside it. Only the parse knows whether that key is on the path. */
function keyPlan(key: string, test: ValueTest): Plan {
  const escapes = escapesOf([key]);
  return {
    needles: [{ literal: `"${key}"`, action: Action.reportKey }, escapes.needle],
    admits(block, after, action) {
      if (action === Action.reportEscape) return escapes.admits(block, after);
      const colon = skipSpace(block, after);
      if (block[colon] !== 0x3a) return false;
      const start = skipSpace(block, colon + 1);
      if (block[start] === OPEN_OBJECT || block[start] === OPEN_ARRAY) return true;
      const end = skipScalar(block, start);
      return end < 0 || test(block, start, end);
    },
  };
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
