// Lists what a query asks of records: each of its paths, with the kind of value that it needs there, and for = and
// in, the other spellings that its author may have meant. All inputs share the list, so it is made once for a query.

import { shellWord, type Warning } from '../../base';
import { BACKSLASH, decodeString, KEYWORDS, type Key, QUOTE, type ValueTest } from '../../record';
import { type Condition, parseCondition } from '../condition';
import { operatorOf } from '../operators/table';
import { type ValueKind, Wanted } from '../operators/value-kinds';
import { membershipTest, type ValueSet } from '../operators/value-set';
import type { Query } from '../query';

/** Another way to write a condition, and the test that it makes. */
export interface Respelling {
  /** Is given the JSON text of a value that passed the test. */
  remedy(value: string): string;
  test: ValueTest;
}

export interface Subject {
  key: Key;
  /** The option that gave it. Empty for what is written or grouped by. */
  option: string;
  condition?: Condition;
  kind: ValueKind;
  equality?: { test: ValueTest; respellings: Respelling[] };
  /** Whether a single selected line proves that it works. */
  isRequired: boolean;
  /** Whether it is written or grouped by. */
  isWritten: boolean;
}

const made = new WeakMap<Query, Subject[]>();

export function subjectsOf(query: Query): Subject[] {
  const subjects = made.get(query) ?? listSubjects(query);
  made.set(query, subjects);
  return subjects;
}

/** A path with no [] has one value, so two conditions cannot each find another there. */
export function contradictionIn({ conditions, invert }: Query): Warning | undefined {
  const equalities = conditions.filter(
    ({ operator, negated, path }) => operator[0] === '=' && !negated && path.steps.every(({ type }) => type !== 'each'),
  );
  for (const { path, operand } of invert ? [] : equalities) {
    const rivals = equalities.filter((other) => other.path.text === path.text);
    if (rivals.every((other) => other.operand === operand)) continue;
    const spelling = rivals.map(({ text }) => `--where-any ${shellWord(text)}`).join(' ');
    const text = `every --where must hold, and ${path.text} has only one value; for any of them write ${spelling}`;
    return { topic: text, text };
  }
  return undefined;
}

function listSubjects({ conditions, alternatives, inFields, fields, groupBy, invert }: Query): Subject[] {
  const ofCondition = (condition: Condition, option: string, isAlone: boolean): Subject => {
    const { path, comparison, negated, operator } = condition;
    const isRequired = isAlone && !invert && !negated && operator !== '!=';
    const subject = {
      key: path,
      option,
      condition,
      kind: operatorOf(comparison).wants(comparison),
      isRequired,
      isWritten: false,
    };
    if (!('set' in comparison)) return subject;
    const { set } = comparison;
    return { ...subject, equality: { test: membershipTest(set), respellings: respellingsOf(condition, option, set) } };
  };
  const isOnlyField = inFields.length === 1 && !invert;
  return [
    ...conditions.map((each) => ofCondition(each, each.negated ? '--where-not' : '--where', true)),
    ...alternatives.map((each) => ofCondition(each, '--where-any', alternatives.length === 1)),
    ...inFields.map((key) => ({
      key,
      option: '--in-field',
      kind: Wanted.string,
      isRequired: isOnlyField,
      isWritten: false,
    })),
    ...[...fields, ...groupBy].map((key) => ({
      key,
      option: '',
      kind: key.time ? Wanted.time : Wanted.anything,
      isRequired: false,
      isWritten: true,
    })),
  ];
}

/** The likeliest first. Each is parsed as the user's own would be, so its test is what that spelling does. */
function respellingsOf(
  { path, operator, operand, comparison }: Condition,
  option: string,
  set: ValueSet,
): Respelling[] {
  const respellings: Respelling[] = [];
  const add = (values: string, fold: boolean): void => {
    const text = `${path.text} in ${values}`;
    const changed = setOf(text, fold);
    const spelling = `${operator === '!=' ? (option === '--where' ? '--where-not' : '--where') : option} ${shellWord(text)}`;
    if (changed)
      respellings.push({
        remedy: () => `write ${fold > set.fold ? '-i ' : ''}${spelling}`,
        test: membershipTest(changed),
      });
  };
  const few = 'set' in comparison ? comparison.few : undefined;
  const isListed = !(operator === 'in' && operand.startsWith('@'));
  if (!set.fold) {
    // A long list is not built again. Looking up each value in lower case finds those that are listed that way.
    const quoted = few?.map(({ text }) => JSON.stringify(text));
    const folded = (quoted && setOf(`${path.text} in ${quoted}`, true)) ?? { ...set, fold: true };
    respellings.push({ remedy: () => 'one differs only in case, so add -i', test: membershipTest(folded) });
  }
  if (!few) return respellings;
  const looks = new Set(few.map(({ text }) => lookOf(text)));
  respellings.push({
    remedy: (value) => `one differs only in spaces or Unicode form, so write it as ${value}`,
    test: (block, start, end) => mayLookAlike(block, start, end) && looks.has(lookOf(decodeString(block, start, end))),
  });
  if (!isListed) return respellings;
  const parts = few.length === 1 && operator !== 'in' ? few[0].text.split('*') : [];
  // JavaScript's regular expressions backtrack, so one with many `.*` could take very long.
  if (parts.length > 1 && parts.length <= 4) {
    const regex = `^${parts.map((part) => part.replace(/[$()+.?[\\\]^{|}]/g, '\\$&')).join('.*')}$`;
    const text = `${path.text}${operator === '!=' ? '!~' : '~'}${regex.replace(/^\^\.\*(?=.{2})|\.\*\$$/g, '')}`;
    const shape = new RegExp(regex);
    respellings.push({
      remedy: () => `* is no wildcard in a value, so write ${option} ${shellWord(text)}`,
      test: (block, start, end) => block[start] === QUOTE && shape.test(decodeString(block, start, end)),
    });
  }
  const words = few
    .flatMap(({ text }) => text.split(operator === 'in' ? /\s*\|\s*|\s+/ : /\s*[,|]\s*/))
    .filter(Boolean);
  const bare = words.map(
    (word) => KEYWORDS.find((each) => each === word.toLowerCase().replace('none', 'null')) ?? word,
  );
  if (String(bare) === operand && (operator === 'in' || bare.length === 1)) return respellings;
  for (const fold of new Set([set.fold, true])) add(String(bare), fold);
  return respellings;
}

/** The same for texts that look the same. */
function lookOf(text: string): string {
  return text.normalize('NFKC').trim();
}

/** Spares most strings their decoding: those of plain ASCII with no space at either end. */
function mayLookAlike(block: Buffer, start: number, end: number): boolean {
  if (block[start] !== QUOTE) return false;
  for (let at = start; at < end; at++) if (block[at] >= 0x80 || block[at] === BACKSLASH) return true;
  return block[start + 1] === 0x20 || block[end - 2] === 0x20;
}

/** Undefined if the text is no list of values after all. */
function setOf(condition: string, fold: boolean): ValueSet | undefined {
  try {
    const { comparison } = parseCondition(condition, false, { fold, readList: () => [], warn() {} });
    return 'set' in comparison ? comparison.set : undefined;
  } catch {
    return undefined;
  }
}
