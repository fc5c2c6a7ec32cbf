// Finds the least and greatest number and time of each top-level field in a frame, and of the paths asked for.
//
// Records and values are read by the code that --where uses. The kernel (assembly/extremes.ts) only spares it work:
// it leaves out values that are no number or time, and those that lie between two others of the same spelling.
import {
  BACKSLASH,
  decodeString,
  isNonFinite,
  isNumeric,
  JsonRecord,
  MEMBER_WORDS,
  Members,
  OPEN_OBJECT,
  QUOTE,
  type Step,
  skipScalar,
  smallInteger,
  startsNumber,
  type TIME_RULES,
  timeOf,
} from '../record';
import { kernelsFor, Lines, type Scope, wordsOf } from '../simd';
import { type Bounds, emptyRange, type FieldRange } from './format';

/** The rules for times that the kernel knows. Under others it could leave out a time, so this then fails to compile. */
2 satisfies typeof TIME_RULES;
/** The kernel's table, and its list of one record's members. */
const KERNEL_WORK_BYTES = 64 * 1024;
const KERNEL_LIST_BYTES = 256 * 1024;
const [PLUS, DOT] = Buffer.from('+.');

/** The one spelling of a path under which its range is stored. It is itself a PATH. */
export function nameOfPath(steps: Step[]): string {
  const isJoined = (step?: Step): boolean => step?.type === 'key' && step.dotted.length > 0;
  const spell = (step: Step, index: number): string => {
    if (step.type !== 'key') return step.type === 'each' ? '[]' : `[${step.index}]`;
    return isJoined(step) || isJoined(steps[index - 1]) ? `.${step.key}` : nameOfKey(step.key);
  };
  return steps.map(spell).join('');
}

export function isTopLevel(steps: Step[]): boolean {
  return steps.length === 1 && steps[0].type === 'key';
}

/**
 * The ranges by name. Each of `paths` has one, even if it is empty. `text` ends in a newline. With `coversBadLines`,
 * they also cover what looks like a member in a line that is not JSON, so that a search still meets it, and warns.
 */
export function findRanges(
  text: Buffer,
  paths: Step[][],
  scope: Scope,
  coversBadLines = false,
): Map<string, FieldRange> {
  const ranges = new Map(paths.map((steps) => [nameOfPath(steps), emptyRange()]));
  const lines = new Lines(text);
  const record = new JsonRecord(scope);
  const members = new Members(scope, false);

  const nested = paths.filter((steps) => !isTopLevel(steps));
  const widenNamed = (name: string): void => {
    if (!ranges.has(name)) ranges.set(name, emptyRange());
    widen(ranges.get(name) as FieldRange);
  };
  /** `words` has a member at `at`, as Members lists it. */
  const addMember = (words: Int32Array, at: number): void => {
    if (readValue(text, words[at + 2], words[at + 3]))
      widenNamed(nameOfKey(decodeString(text, words[at] - 1, words[at] + Math.abs(words[at + 1]) + 1)));
  };
  const addBadLine = (start: number, end: number): void => {
    const line = text.toString('latin1', start, end);
    for (const { 0: lead, 1: bytes, index } of line.includes('{') ? line.matchAll(/"([^"\\]{1,200})"\s*:\s*/g) : []) {
      const valueStart = start + index + lead.length;
      const valueEnd = skipScalar(text, valueStart);
      if (valueEnd < 0 || !readValue(text, valueStart, valueEnd)) continue;
      const key = Buffer.from(bytes, 'latin1').toString();
      widenNamed(nameOfKey(key));
      for (const steps of nested)
        if (steps.some((step) => step.type === 'key' && step.key === key)) widenNamed(nameOfPath(steps));
    }
  };
  const addLine = (start: number, end: number): void => {
    const kind = record.open(text, start, end);
    if (kind === 'bad' && coversBadLines) addBadLine(start, end);
    if (kind !== 'record' || text[record.start] !== OPEN_OBJECT) return;
    members.read(text, record.start, record.end, kernelsFor(text));
    for (let index = 0; index < members.count; index++) addMember(members.words, index * MEMBER_WORDS);
  };
  if (!runKernel(text, scope, addMember, addLine)) lines.each([0, text.length], addLine);

  const tests = nested.map((steps) => {
    const range = ranges.get(nameOfPath(steps)) as FieldRange;
    return (block: Buffer, start: number, end: number): boolean => {
      if (readValue(block, start, end)) widen(range);
      return false;
    };
  });
  lines.each(nested.length > 0 ? [0, text.length] : [], (start, end) => {
    if (record.open(text, start, end) !== 'record') return;
    for (let index = 0; index < nested.length; index++) record.some(nested[index], tests[index]);
  });
  return ranges;
}

/** The kernel lists members, and lines that it cannot read, which have 0 for a key. False if it cannot run. */
function runKernel(
  text: Buffer,
  scope: Scope,
  addMember: (words: Int32Array, at: number) => void,
  addLine: (start: number, end: number) => void,
): boolean {
  const work = scope.allocate(KERNEL_WORK_BYTES);
  const list = scope.allocate(KERNEL_LIST_BYTES);
  const simd = kernelsFor(work) && kernelsFor(list) && kernelsFor(text);
  if (!simd) return false;
  const words = wordsOf(list);
  const base = text.byteOffset;
  for (let from = 0; from < text.length; from = words[0]) {
    const listEnd = simd.listExtremes(base, from, text.length, work.byteOffset, list.byteOffset, list.length);
    for (let at = MEMBER_WORDS; at < (listEnd - list.byteOffset) / 4; at += MEMBER_WORDS) {
      if (words[at] === 0) addLine(words[at + 2], words[at + 3]);
      else addMember(words, at);
    }
  }
  return true;
}

function nameOfKey(key: string): string {
  return `[${JSON.stringify(key)}]`;
}

/** What `readValue` last read. NaN is "not one". The number lies between `low` and `high`. */
const value = { low: NaN, high: NaN, time: NaN, hasExponent: false };

/** Whether the JSON value is a number or a time. */
function readValue(block: Buffer, start: number, end: number): boolean {
  const quoted = block[start] === QUOTE;
  const first = block[quoted ? start + 1 : start];
  value.time = timeOf(block, start, end);
  value.low = value.high = quoted ? smallInteger(block, start + 1, end - 1) : smallInteger(block, start, end);
  value.hasExponent = false;
  if (isNonFinite(block, start)) value.low = value.high = Number(block.toString('latin1', start, end));
  else if (Number.isNaN(value.low) && (startsNumber(first) || first === PLUS || first === DOT || first === BACKSLASH)) {
    const text = quoted ? decodeString(block, start, end) : block.toString('latin1', start, end);
    const rounded = isNumeric(text) ? Number(text) : NaN;
    value.low = below(rounded);
    value.high = -below(-rounded);
    value.hasExponent = !quoted && /e/i.test(text);
  }
  return !Number.isNaN(value.low) || !Number.isNaN(value.time);
}

/** Less than every number that rounds to this double. */
function below(rounded: number): number {
  const finite = Math.min(rounded, Number.MAX_VALUE);
  return finite - Math.max(Math.abs(finite) * Number.EPSILON, Number.MIN_VALUE);
}

function widen(range: FieldRange): void {
  include(range.numbers, value.low, value.high);
  include(range.times, Math.floor(value.time), Math.ceil(value.time));
  range.exponents ||= value.hasExponent;
}

function include(bounds: Bounds, low: number, high: number): void {
  // Adding 0 turns -0 into 0, so that the order of the values cannot matter.
  if (low < bounds[0]) bounds[0] = low + 0;
  if (high > bounds[1]) bounds[1] = high + 0;
}
