// Tries one path or condition on the sampled records of one input. It asks three questions in turn. Is the path there?
// Is any value at the path of a kind that the test can be true for? Would another spelling match where the query's does
// not? A query that gives no cause for doubt in any of them gets no warning, however little it selects.
import { isUtf8 } from 'node:buffer';
import { excerpt, plural, shellWord, type Warning } from '../../base';
import type { Key, RecordReader, ValueTest } from '../../record';
import { VALUE_KINDS } from '../operators/value-kinds';
import { adviseOnDates } from './dates';
import { type Examples, parseLeniently, spellPath } from './paths';
import type { Subject } from './subjects';

const KEPT_VALUES = 12;
const KEPT_BYTES = 400;
const MAX_UNCOMPARED = 4000;
const NULL = 0x6e;
/** Matches an array or an object that is not empty. Some writers put an empty one where there is no value. */
const CONTAINER = /^[[{]\s*[^\]}\s]/;

export class Trial {
  hasPath = false;
  /** Whether some sampled value is of the kind that the test needs. */
  private hasRightKind = false;
  /** Whether some sampled value equals a value of the condition. */
  private isMet = false;
  /** The advice for the first sampled value that failed the condition only by its spelling. */
  private respelling?: string;
  /** The first value that is not of the needed kind, but that looks like that kind or may contain such a value. */
  private misfit?: string;
  /** Whether `warning` found the path that the user must have meant. */
  private isCorrected = false;
  private isMisencoded = false;
  /** The JSON text of the first values that are not null, each cut to KEPT_BYTES. */
  private readonly values: string[] = [];
  /** Values, as latin1, that await `compare`. Trying other spellings is slow, and needless if a line is selected. */
  private readonly uncompared: string[] = [];

  /** `isHandTyped` says that people wrote the values, so a near miss gets a warning even if other values match. */
  constructor(
    readonly subject: Subject,
    private readonly record: RecordReader,
    private readonly isHandTyped: boolean,
  ) {}

  private get isDone(): boolean {
    return this.isMet && !this.isHandTyped;
  }

  read(checksText: boolean): void {
    const { key, kind, equality, condition, isWritten } = this.subject;
    if (checksText && isWritten) this.isMisencoded ||= this.record.some(key.steps, isNotUtf8);
    const isSettled = this.hasRightKind && (this.isDone || !equality) && (this.misfit || kind === VALUE_KINDS.anything);
    if (isSettled && (!condition || this.values.length === KEPT_VALUES)) return;
    if (key.derived && this.record.find(key.steps)) this.hasPath = this.hasRightKind = true;
    else this.record.some((key.derived ?? key).steps, this.noteValue);
  }

  warning(hasSelected: boolean, records: number, examples: Examples): Warning | undefined {
    const { key, option, condition, isRequired, isWritten } = this.subject;
    if (this.isMisencoded) {
      const text = `${key.text} has text that is not UTF-8; name the input's encoding, as in --encoding windows-1252`;
      return { topic: 'not UTF-8', text };
    }
    const isProven = hasSelected && isRequired;
    if (this.hasPath) {
      for (const value of isProven && !this.isHandTyped ? [] : new Set(this.uncompared))
        this.compare(Buffer.from(value, 'latin1'), 0, value.length);
      const topic = `${option} ${condition?.text ?? key.text}`.trim();
      const text = this.judgeValues(isProven, hasSelected);
      return text === undefined ? undefined : { topic, text };
    }
    if (isProven) return undefined;
    const advice = examples.advise((key.derived ?? key).steps, records === 1);
    // It is normal for records to lack a path that is tested with `exists`, or one of several alternatives.
    const mayBeAbsent = condition?.operator === 'exists' || (hasSelected && !isWritten && option !== '--where-not');
    if (!advice || (mayBeAbsent && !advice.isSure)) return undefined;
    this.isCorrected = advice.isSure;
    return {
      // A very similar path in this input shows a typo, so the warning stands even if other inputs have the typed path.
      topic: advice.isSure ? key.text : absenceOf(key),
      text: `${key.text} occurs in none of the first ${plural(records, 'record')}; ${advice.remedy}`,
    };
  }

  /** Returns the topic of the "path is absent" warning if this input has the path, or has shown what was meant. */
  refuted(hasSelected: boolean): string[] {
    return this.hasPath || this.isCorrected || (hasSelected && this.subject.isRequired)
      ? [absenceOf(this.subject.key)]
      : [];
  }

  private readonly noteValue: ValueTest = (block, start, end) => {
    const { kind, equality } = this.subject;
    this.hasPath = true;
    const isNull = block[start] === NULL;
    if (!isNull && this.values.length < KEPT_VALUES)
      this.values.push(block.toString('utf8', start, Math.min(end, start + KEPT_BYTES)));
    const other = this.record.otherReading?.(block, start, end);
    if (!isNull && (kind.accepts(block, start, end) || (other && kind.accepts(other, 0, other.length))))
      this.hasRightKind = true;
    else if (!isNull && !this.misfit) {
      const text = block.toString('utf8', start, Math.min(end, start + KEPT_BYTES));
      if (kind.lookAlike?.test(text) || (CONTAINER.test(text) && !this.subject.isExtended)) this.misfit = text;
    }
    if (!equality || this.isDone) return false;
    if (end - start > KEPT_BYTES || this.uncompared.length === MAX_UNCOMPARED) this.compare(block, start, end);
    else this.uncompared.push(block.toString('latin1', start, end));
    return false;
  };

  private compare(block: Buffer, start: number, end: number): void {
    const { equality } = this.subject;
    if (!equality || this.isDone) return;
    if (equality.test(block, start, end)) this.isMet = this.hasRightKind = true;
    else if (end - start <= KEPT_BYTES) this.respelling ??= equality.nearMiss(block, start, end);
  }

  private judgeValues(isProven: boolean, hasSelected: boolean): string | undefined {
    const { key, option, condition, kind, equality } = this.subject;
    if (this.hasRightKind && this.misfit)
      return `not every value of ${key.text} is ${kind.noun}, and those such as ${excerpt(this.misfit, 40)} count as none; ${this.adviseOnPart([this.misfit]) ?? kind.remedy}`;
    if (this.isMet && this.respelling && this.isHandTyped)
      return `not every spelling fits ${shellWord(excerpt(condition?.text ?? ''))}; ${this.respelling}`;
    if (this.isMet || (isProven && (equality || !this.hasRightKind))) return undefined;
    const [first = ''] = this.values;
    const dates = condition && adviseOnDates(condition, option, this.values.map(textOf));
    if (dates) return dates;
    if (this.respelling)
      return `no sampled value fits ${shellWord(excerpt(condition?.text ?? ''))}; ${this.respelling}`;
    if (this.hasRightKind || this.values.length === 0) return undefined;
    const part = this.adviseOnPart(this.values);
    if (!part && hasSelected && option === '--in-field') return undefined;
    return `no sampled value of ${key.text} is ${kind.noun}, and one is ${excerpt(first, 40)}; ${part ?? kind.remedy}`;
  }

  /** If the values are arrays or objects, returns advice to apply the same test to an element or a member. */
  private adviseOnPart(values: string[]): string | undefined {
    const { key, option, condition } = this.subject;
    const inside = values.map((value) => stepsInto(value)).reduce((a, b) => (b.length > a.length ? b : a));
    // A user who compares with a whole array or object would not be helped by a test of one element.
    if (inside.length === 0 || (/^[[{]/.test(condition?.operand ?? '') && this.subject.equality)) return undefined;
    const steps = spellPath(inside).replace(/^(?!\[)/, '.');
    if (key.derived) return `write ${shellWord(`${key.text.slice(0, -1).trimEnd()}${steps})`)}`;
    const rest = condition?.text.slice(key.text.length) ?? '';
    return `${inside.at(-1) === null ? 'for any element' : 'for a member'} write ${option} ${shellWord(key.text + steps + rest)}`;
  }
}

function absenceOf({ text }: Key): string {
  return `no ${text}`;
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

function isNotUtf8(block: Buffer, start: number, end: number): boolean {
  return !isUtf8(block.subarray(start, end));
}
