// Lists what a query asks of records: each of its paths, the kind of value that it needs there and, for = and in, the
// other spellings that its author may have meant. All inputs share the list, so it is made once for each query.
import { BACKSLASH, decodeString, type Key, QUOTE, timeUnitOf, type ValueTest } from '../../record';
import type { Condition } from '../condition';
import type { Equality } from '../operators/equality';
import { operatorOf } from '../operators/operators';
import { VALUE_KINDS, type ValueKind } from '../operators/value-kinds';
import { buildValueSet, membershipTest } from '../operators/value-set';
import { pathsOf, type Query } from '../query';

/** Returns advice if a value fails a condition only because of its spelling. */
type NearMiss = (block: Buffer, start: number, end: number) => string | undefined;

export interface Subject {
  key: Key;
  /** The option that named the key, such as --where. Empty for a key that is written or grouped by. */
  option: string;
  condition?: Condition;
  /** For `a!=x` or `a!~x`, the condition `a=x` or `a~x`, if the user may have meant that one with --where-not. */
  opposite?: Condition;
  kind: ValueKind;
  equality?: { test: ValueTest; nearMiss: NearMiss };
  /** Whether one selected line proves that this test works, because every selected record has to pass it. */
  isRequired: boolean;
  /** Whether the key is written or grouped by, rather than tested. */
  isWritten: boolean;
  /** Whether the query also has a longer path that begins with this key, and so expects arrays or objects here. */
  isExtended: boolean;
}

const subjectsByQuery = new WeakMap<Query, Subject[]>();

export function subjectsOf(query: Query): Subject[] {
  const subjects = subjectsByQuery.get(query) ?? listSubjects(query);
  subjectsByQuery.set(query, subjects);
  return subjects;
}

function listSubjects(query: Query): Subject[] {
  const { conditions, alternatives, inFields, fields, groupBy, invert } = query;
  const keys = pathsOf(query);
  const subject = (key: Key, option: string, kind: ValueKind, isRequired: boolean): Subject => {
    const isExtended = keys.some(({ text }) => text.startsWith(`${key.text}[`) || text.startsWith(`${key.text}.`));
    return { key, option, kind, isRequired: isRequired && !invert, isWritten: option === '', isExtended };
  };
  const ofCondition = (condition: Condition, option: string, isAlone: boolean): Subject => {
    const { path, comparison, negated, operator } = condition;
    const asked = { condition, opposite: isAlone && !invert ? oppositeOf(condition, conditions) : undefined };
    if (path.derived) return { ...subject(path, option, kindFor(path), false), ...asked };
    const kind = operatorOf(comparison).valueKind(comparison);
    const equality =
      'set' in comparison ? { test: membershipTest(comparison.set), nearMiss: nearMissOf(comparison) } : undefined;
    return { ...subject(path, option, kind, isAlone && !negated && operator !== '!='), ...asked, equality };
  };
  return [
    ...conditions.map((each) => ofCondition(each, each.negated ? '--where-not' : '--where', true)),
    ...alternatives.map((each) => ofCondition(each, '--where-any', alternatives.length === 1)),
    ...inFields.map((key) => subject(key, '--in-field', VALUE_KINDS.string, inFields.length === 1)),
    ...[...fields, ...groupBy].map((key) => subject(key, '', kindFor(key), false)),
  ];
}

function oppositeOf(condition: Condition, conditions: Condition[]): Condition | undefined {
  const { text, path, operator, operand, comparison, negated } = condition;
  if (negated || !('opposite' in comparison && comparison.opposite)) return undefined;
  // These ask for a value, and so does a query that needs the path for another of its conditions.
  const asksForValue = operator === '!=' && ['', '""', 'null'].includes(operand);
  const needsPath = (other: Condition): boolean =>
    other.path.text === path.text && !other.negated && !other.operator.startsWith('!');
  if (asksForValue || conditions.some(needsPath)) return undefined;
  const spelling = path.text + text.slice(path.text.length).replace('!', '');
  return { ...condition, text: spelling, operator: operator[1], comparison: { ...comparison, opposite: false } };
}

function kindFor(key: Key): ValueKind {
  return timeUnitOf(key) ? VALUE_KINDS.time : key.derived ? VALUE_KINDS.measurable : VALUE_KINDS.anything;
}

/** Detects the differences that are hard to see in a few values: case, surrounding spaces and Unicode form. */
function nearMissOf({ set, shortList }: Equality): NearMiss {
  const texts = shortList?.map(({ text }) => ({ text, quoted: true }));
  // A long list is not rebuilt. Looking each value up in lower case finds the entries that are listed in lower case.
  const isInAnyCase = membershipTest(texts ? buildValueSet(texts, true) : { ...set, fold: true });
  const appearances = new Set(texts?.map(({ text }) => appearanceOf(text)));
  return (block, start, end) => {
    if (!set.fold && isInAnyCase(block, start, end)) return 'one differs only in case, so add -i';
    if (!shortList || !mayLookAlike(block, start, end)) return undefined;
    return appearances.has(appearanceOf(decodeString(block, start, end)))
      ? `one differs only in spaces or Unicode form, so write it as ${block.toString('utf8', start, end)}`
      : undefined;
  };
}

/** Returns a form of the text that is equal for texts that look the same. */
function appearanceOf(text: string): string {
  return text.normalize('NFKC').trim();
}

/** Whether a value is a string with non-ASCII text, an escape or an outer space. Other strings need no decoding. */
function mayLookAlike(block: Buffer, start: number, end: number): boolean {
  if (block[start] !== QUOTE) return false;
  for (let at = start; at < end; at++) if (block[at] >= 0x80 || block[at] === BACKSLASH) return true;
  return block[start + 1] === 0x20 || block[end - 2] === 0x20;
}
