// Judges one path or condition by the census. Is the path there? Is any value at the path of a kind that the test can
// be true for? Would another spelling select what the query's does not? A query that gives no cause for doubt in any of
// these gets no warning, however little it selects.
import { excerpt, formatCount, plural, shellWord, type Warning } from '../../base';
import type { Census } from './census';
import { adviseOnDates } from './dates';
import type { Facts } from './facts';
import { parseLeniently, spellPath } from './paths';
import type { Subject } from './subjects';

/** Nearly any file has a few odd records, so `!=` gets a warning only if it may surprise in this share of them. */
const NOTABLE_SHARE = 1 / 20;
/** Matches a number that is too small for an epoch, and is no year. Years among such numbers are seconds too. */
const SOME_SECONDS = /^"?[1-9](?:\d{0,2}|\d{4})(?:\.\d+)?"?$/;

export interface Verdict {
  warnings: Warning[];
  /** The topic of the "path is absent" warning, if this input has the path or has shown what was meant. */
  refuted: string[];
}

export function judge(facts: Facts, census: Census, hasSelected: boolean): Verdict {
  const { key, option, condition, isRequired, isWritten } = facts.subject;
  const isProven = hasSelected && isRequired;
  const absence = `no ${key.text}`;
  const topic = `${option} ${condition?.text ?? key.text}`.trim();
  const advice =
    facts.hasPath || isProven ? undefined : census.examples.advise((key.derived ?? key).steps, census.records === 1);
  const refuted = facts.hasPath || isProven || advice?.isSure ? [absence] : [];
  if (facts.isMisencoded) {
    const text = `${key.text} has text that is not UTF-8; name the input's encoding, as in --encoding windows-1252`;
    return { warnings: [{ topic: 'not UTF-8', text }], refuted };
  }
  const warnings: Warning[] = [];
  // It is normal for records to lack a path that is tested with `exists`, or one of several alternatives.
  const mayBeAbsent = condition?.operator === 'exists' || (hasSelected && !isWritten && option !== '--where-not');
  if (advice && (advice.isSure || !mayBeAbsent))
    warnings.push({
      // A very similar path in this input shows a typo, so the warning stands even if other inputs have the typed path.
      topic: advice.isSure ? key.text : absence,
      text: `${key.text} occurs in none of the first ${plural(census.records, 'record')}; ${advice.remedy}`,
    });
  const onValues = facts.hasPath ? judgeValues(facts, census.records, isProven, hasSelected) : undefined;
  const text = onValues ?? (advice?.isSure ? undefined : judgeOpposite(facts.subject, census));
  return { warnings: text === undefined ? warnings : [...warnings, { topic, text }], refuted };
}

function judgeValues(facts: Facts, records: number, isProven: boolean, hasSelected: boolean): string | undefined {
  if (!isProven || facts.isHandTyped) facts.compareAll();
  const { subject, values, isMet, respelling, hasRightKind } = facts;
  const { key, option, condition, kind, equality } = subject;
  const typed = shellWord(excerpt(condition?.text ?? ''));
  const oddities = describeOddities(facts);
  if (hasRightKind && oddities) return `not every value of ${key.text} is ${kind.noun}, and ${oddities}`;
  if (isMet && respelling && facts.isHandTyped) return `not every spelling fits ${typed}; ${respelling}`;
  if (isMet || (isProven && equality)) return undefined;
  const dates = condition && !key.derived && adviseOnDates(condition, option, values.map(textOf), records);
  if (dates) return dates;
  if (respelling) return `no sampled value fits ${typed}; ${respelling}`;
  if (hasRightKind || values.length === 0) return undefined;
  if (facts.misread) return `no sampled value of ${key.text} is ${kind.noun}, and ${oddities}`;
  const part = adviseOnPart(subject, values);
  if (isProven || (!part && hasSelected && option === '--in-field')) return undefined;
  return `no sampled value of ${key.text} is ${kind.noun}, and one is ${excerpt(values[0], 40)}; ${part ?? kind.remedy}`;
}

/** Quotes each sort of value that is not read as it looks, says how it is read, and gives a remedy. */
function describeOddities({ subject, values, misfit, misread }: Facts): string | undefined {
  const { key, kind } = subject;
  const isMisread = misread && !values.some((value) => SOME_SECONDS.test(value));
  const fates = [
    ...(isMisread ? [`those such as ${misread} ${kind.misread?.fate}`] : []),
    ...(misfit ? [`those such as ${excerpt(misfit, 40)} count as none`] : []),
  ];
  if (fates.length === 0) return undefined;
  const [, year] = (kind.misread && /^"(\d{4})/.exec((isMisread ? misread : misfit) ?? '')) || [];
  const byYear = year && `for a year write --where ${shellWord(`${spelledPath(key)}~^${year}`)}; otherwise `;
  return `${fates.join(', and ')}; ${(misfit && adviseOnPart(subject, [misfit])) || (byYear ?? '') + kind.remedy}`;
}

/** `!=` and `!~` need some value that differs. People often mean that no value is the same. */
function judgeOpposite({ key, condition, opposite }: Subject, census: Census): string | undefined {
  const { records, differing } = census.dissentOn(condition) ?? {};
  if (!condition || !opposite || !records || !differing || differing < records * NOTABLE_SHARE) return undefined;
  const cause = key.steps.some(({ type }) => type === 'each')
    ? 'holds if any one element differs, and never for an empty array'
    : `is false where ${key.text} is missing${condition.operator === '!~' ? ' or is no string' : ''}`;
  const count = `${formatCount(differing)} of ${plural(records, 'sampled record')}`;
  return `${shellWord(excerpt(condition.text))} ${cause}, which decides ${count}; to drop only the records that match, write --where-not ${shellWord(opposite.text)}`;
}

/** If the values are arrays or objects, returns advice to apply the same test to an element or a member. */
function adviseOnPart({ key, option, condition, equality }: Subject, values: string[]): string | undefined {
  const inside = values.map((value) => stepsInto(value)).reduce((a, b) => (b.length > a.length ? b : a));
  // A user who compares with a whole array or object would not be helped by a test of one element.
  if (inside.length === 0 || (/^[[{]/.test(condition?.operand ?? '') && equality)) return undefined;
  const steps = spellPath(inside).replace(/^(?!\[)/, '.');
  if (key.derived) return `write ${shellWord(`${key.text.slice(0, -1).trimEnd()}${steps})`)}`;
  const rest = condition?.text.slice(key.text.length) ?? '';
  return `${inside.at(-1) === null ? 'for any element' : 'for a member'} write ${option} ${shellWord(key.text + steps + rest)}`;
}

/** Returns the path of a key as it was typed: `t` for `day(t)`. */
function spelledPath({ text, derived }: Subject['key']): string {
  return derived ? text.slice(text.indexOf('(') + 1, -1).trim() : text;
}

/** Returns the steps from an array or object to the first single value inside it. `json` may be cut short. */
function stepsInto(json: string): (string | null)[] {
  return Array.from(json.matchAll(/\s*(?:\[|\{\s*("(?:[^"\\]|\\.)*")\s*:)/gy), ([, key]) =>
    key ? JSON.parse(key) : null,
  );
}

function textOf(json: string): string {
  return json.startsWith('"') ? String(parseLeniently(json)) : json;
}
