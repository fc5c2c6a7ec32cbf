// Finds the least and greatest number and time of each top-level field in a frame, and of the keys that an option named.
// It also gathers the values of those keys.
//
// Records and values are read by the code that --where uses. The kernel (assembly/extremes.ts) only spares it work:
// it leaves out values that every comparison rejects, and those that lie between two others of the same spelling.
import {
  decodeString,
  Interpreter,
  JSON_NULL,
  JsonRecord,
  type Key,
  KeyReader,
  lookingIntoArrays,
  type Measure,
  measure,
  type TIME_RULES,
} from '../record';
import { kernelsFor, Lines, NO_BYTES, type Scope, wordsOf } from '../simd';
import { ALL_ODDITIES, type Bounds, emptyRange, type FieldRange, Oddity } from './format';
import { keysOutsideJson } from './loose-keys';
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
  /** The named keys that some record has. */
  present: Set<Key>;
}

/** `keys` are those that an option named. `text` ends in a newline. Returns undefined if it is not mostly JSON Lines. */
export function findFields(text: Buffer, keys: Key[], scope: Scope): Fields | undefined {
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
  const badLines: string[] = [];
  const addLine = (start: number, end: number): void => {
    const kind = record.open(text, start, end);
    if (kind === 'bad') badLines.push(text.toString('latin1', start, end));
    if (kind === 'record') record.eachMember(addMember);
  };
  // The kernel can watch one top-level key, and so spare a second reading of the records that repeat its value.
  const [step] = keys.length === 1 && isTopLevel(keys[0]) ? keys[0].steps : [];
  const watched = (step?.type === 'key' && step.bytes) || NO_BYTES;
  const changes = runKernel(text, watched, scope, addMember, addLine);
  if (!changes) lines.each([0, text.length], addLine);
  const mayHaveText = !changes || kernelsFor(text)?.takeText();
  const looseKeys = keysOutsideJson(lines, badLines, Boolean(mayHaveText));
  if (!looseKeys) return undefined;
  for (const key of looseKeys.names) rangeNamed(nameOfMember(key)).oddities |= ALL_ODDITIES;

  const present = new Set<Key>();
  const named = keys.map((key) => {
    const [name, values, needsRange] = [nameOf(key), new FrameValues(), nested.includes(key)];
    const range = rangeNamed(name);
    const add = lookingIntoArrays((block, start, end) => {
      if (block !== JSON_NULL) present.add(key);
      const value = needsRange && measure(block, start, end);
      // An array is no oddity here, since its elements follow.
      if (value && !value.isArray) widen(range, value);
      values.add(block, start, end);
      return false;
    });
    return { key, name, range, values, reader: new KeyReader(key, scope), add };
  });
  const toRead = changes && (watched.length > 0 || keys.length === 0) ? changes : [0, text.length];
  lines.each(toRead, (start, end) => {
    if (record.open(text, start, end) !== 'record') return;
    for (const { reader, add, values } of named) {
      reader.someOrNull(record, add);
      // A search must meet a time that is unread, which has no terms.
      if (record.interpreter.takeUnread()) values.isIncomplete = true;
    }
  });
  for (const { key, range, values } of named) {
    const parts = key.steps.flatMap((step) => (step.type === 'key' ? step.key : []));
    const isLoose = [...parts, parts.join('.')].some((name) => looseKeys.names.has(name));
    if (isLoose) present.add(key);
    if (isLoose) range.oddities |= ALL_ODDITIES;
    // A line of pairs may lack the key, and a torn record may have had any value.
    if (looseKeys.hasLines) values.add(JSON_NULL, 0, JSON_NULL.length);
    values.isIncomplete ||= isLoose || (looseKeys.hasLines && key.derived !== undefined);
    range.hasValues = !values.isIncomplete;
  }
  return { ranges, values: new Map(named.map(({ name, values }) => [name, values.hashes(name)])), present };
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
