// Finds the least and greatest number and time of each top-level field in a frame, and of the keys that an option named.
// It also gathers the values of those keys.
//
// Records and values are read by the code that --where uses. The kernel (assembly/extremes.ts) only spares it work:
// it leaves out values that every comparison rejects, and those that lie between two others of the same spelling.
import {
  decodeString,
  Interpreter,
  JsonRecord,
  type Key,
  KeyReader,
  lookingIntoArrays,
  type Measure,
  measure,
  QUOTE,
  skipScalar,
  type TIME_RULES,
} from '../record';
import { kernelsFor, Lines, NO_BYTES, type Scope, wordsOf } from '../simd';
import { type Bounds, emptyRange, type FieldRange, Oddity } from './format';
import { isTopLevel, nameOf, nameOfMember } from './names';
import { FrameValues } from './values';

/** The rules for times that the kernel knows. Under others it could leave out a time, so this then fails to compile. */
3 satisfies typeof TIME_RULES;
/** The kernel's table, and its list of one record's members. */
const KERNEL_WORK_BYTES = 64 * 1024;
const KERNEL_LIST_BYTES = 256 * 1024;
/** An entry of that list has the four arguments of `AddMember`. */
const LISTED_WORDS = 4;

type AddMember = (keyStart: number, keyLength: number, valueStart: number, valueEnd: number) => void;

export interface Fields {
  /** By name. Each named key has one, even if it is empty. */
  ranges: Map<string, FieldRange>;
  /** For the name of each named key, the hashes of its values' terms. */
  values: Map<string, Int32Array>;
}

/**
 * `keys` are those that an option named. `text` ends in a newline. The ranges also cover what looks like a member in a
 * line that is not JSON, so that a search meets that line as it would without the index.
 */
export function findFields(text: Buffer, keys: Key[], scope: Scope): Fields {
  const ranges = new Map(keys.map((key) => [nameOf(key), emptyRange()]));
  const lines = new Lines(text);
  const record = new JsonRecord(scope);
  record.interpreter = new Interpreter({ dateOrder: 'none' });

  const nested = keys.filter((key) => !key.derived && !isTopLevel(key));
  const rangeNamed = (name: string): FieldRange => {
    if (!ranges.has(name)) ranges.set(name, emptyRange());
    return ranges.get(name) as FieldRange;
  };
  const addMember: AddMember = (keyStart, keyLength, start, end) => {
    const value = measure(text, start, end);
    if (value)
      widen(rangeNamed(nameOfMember(decodeString(text, keyStart - 1, keyStart + Math.abs(keyLength) + 1))), value);
  };
  const addBadLine = (start: number, end: number): void => {
    const line = text.toString('latin1', start, end);
    for (const { 0: lead, 1: bytes, index } of line.includes('{') ? line.matchAll(/"([^"\\]{1,200})"\s*:\s*/g) : []) {
      const valueStart = start + index + lead.length;
      const valueEnd = skipScalar(text, valueStart);
      const value = valueEnd >= 0 && measure(text, valueStart, valueEnd);
      if (!value) continue;
      const key = Buffer.from(bytes, 'latin1').toString();
      widen(rangeNamed(nameOfMember(key)), value);
      for (const path of nested)
        if (path.steps.some((step) => step.type === 'key' && step.key === key)) widen(rangeNamed(nameOf(path)), value);
    }
  };
  const addLine = (start: number, end: number): void => {
    const kind = record.open(text, start, end);
    if (kind === 'bad') addBadLine(start, end);
    if (kind === 'record') record.eachMember(addMember);
  };
  // The kernel can watch one top-level key, and so spare a second reading of the records that repeat its value.
  const [step] = keys.length === 1 && isTopLevel(keys[0]) ? keys[0].steps : [];
  const watched = (step?.type === 'key' && step.bytes) || NO_BYTES;
  const changes = runKernel(text, watched, scope, addMember, addLine);
  if (!changes) lines.each([0, text.length], addLine);

  const named = keys.map((key) => {
    const [name, values, needsRange] = [nameOf(key), new FrameValues(), nested.includes(key)];
    const range = rangeNamed(name);
    const add = lookingIntoArrays((block, start, end) => {
      const value = needsRange && measure(block, start, end);
      // An array is no oddity here, since its elements follow.
      if (value && !value.isArray) widen(range, value);
      values.add(block, start, end);
      return false;
    });
    return { name, range, values, reader: new KeyReader(key, scope), add };
  });
  const toRead = changes && (watched.length > 0 || keys.length === 0) ? changes : [0, text.length];
  lines.each(toRead, (start, end) => {
    const kind = record.open(text, start, end);
    const isTorn = kind !== 'record' && text.subarray(start, end).includes(QUOTE);
    for (const { reader, add, values } of named) {
      if (kind === 'record') reader.someOrNull(record, add);
      // A search must meet a torn record, which may have any value, and a time that is unread. Neither has terms.
      if (isTorn || record.interpreter.takeUnread()) values.isIncomplete = true;
    }
  });
  for (const { range, values } of named) range.hasValues = !values.isIncomplete;
  return { ranges, values: new Map(named.map(({ name, values }) => [name, values.hashes(name)])) };
}

/**
 * The kernel lists members, and lines that it cannot read. Returns the ranges of the lines in which the `watched` key
 * may have a new value, or undefined if the kernel cannot run.
 */
function runKernel(
  text: Buffer,
  watched: Uint8Array,
  scope: Scope,
  addMember: AddMember,
  addLine: (start: number, end: number) => void,
): number[] | undefined {
  const work = scope.allocate(KERNEL_WORK_BYTES);
  const list = scope.allocate(KERNEL_LIST_BYTES);
  const key = scope.allocate(watched.length);
  const simd = kernelsFor(work) && kernelsFor(list) && kernelsFor(key) && kernelsFor(text);
  if (!simd) return undefined;
  key.set(watched);
  const changes: number[] = [];
  const words = wordsOf(list);
  const base = text.byteOffset;
  for (let from = 0; from < text.length; from = words[0]) {
    const listEnd = simd.listExtremes(
      base,
      from,
      text.length,
      work.byteOffset,
      list.byteOffset,
      list.length,
      key.byteOffset,
      key.length,
    );
    for (let at = LISTED_WORDS; at < (listEnd - list.byteOffset) / 4; at += LISTED_WORDS) {
      if (words[at] === 0) addLine(words[at + 2], words[at + 3]);
      else if (words[at] === 1) changes.push(words[at + 2], words[at + 3]);
      else addMember(words[at], words[at + 1], words[at + 2], words[at + 3]);
    }
  }
  return changes;
}

function widen(range: FieldRange, value: Measure): void {
  include(range.numbers, value.low, value.high);
  include(range.times, value.first, value.last);
  if (value.hasExponent) range.oddities |= Oddity.exponent;
  if (value.isOtherThanNumber) range.oddities |= Oddity.otherThanNumber;
  if (value.isOtherThanTime) range.oddities |= Oddity.otherThanTime;
  if (value.isArray) range.oddities |= Oddity.array;
}

function include(bounds: Bounds, low: number, high: number): void {
  // Adding 0 turns -0 into 0, so that the order of the values cannot matter.
  if (low < bounds[0]) bounds[0] = low + 0;
  if (high > bounds[1]) bounds[1] = high + 0;
}
