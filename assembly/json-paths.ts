// Checks a line of JSON, and puts the values at some paths into their columns. src/shared/record/spans/json-paths.ts
// makes the tree of steps, and `JsonRecord` is the plain version. Each function returns the end of what it has read,
// or 0 if the line is ill-formed or could give a column two values.
import { EACH_STEP, KEY_SLOT_BYTES, KEY_SLOTS, KEY_STEP, LIST_VALUES, TABLE_ROWS } from '../src/shared/simd/constants';
import { sameBytes, skipNonFinite, skipScalar, skipSpace, skipString } from './json';
import { LF } from './lines';
import { List } from './list';
import { Column, fillGaps, nextSerial, put, resumeSerial, serial, table } from './spans';
import { writeString } from './strings';
import { isSame, SPREAD } from './words';

const QUOTE: u32 = 0x22;
const COMMA: u32 = 0x2c;
const COLON: u32 = 0x3a;
const OPEN_ARRAY: u32 = 0x5b;
const CLOSE_ARRAY: u32 = 0x5d;
const OPEN_OBJECT: u32 = 0x7b;
const CLOSE_OBJECT: u32 = 0x7d;
const MAX_DEPTH = 64;
const MAX_KEY_BYTES: usize = 1024;
const KEPT_TEXT_BYTES: usize = 32;
const SLOTS_TO_TRY: usize = 4;

@unmanaged
export class JsonPaths {
  root: Step;
  /** KEY_SLOTS slots, which were zeros at first, and then room for a decoded key. */
  slots: usize;
  firstKey: u32;
  isExact: bool;
}

@unmanaged
class Step {
  /** The `serial` at which the step was last taken. */
  stamp: u64;
  /** KEY_STEP, EACH_STEP or an index. */
  index: i32;
  key: usize;
  keyLength: usize;
  /** Set if a path ends here. */
  column: Column | null;
  /** The steps that can follow, which are all of one kind. */
  children: List<Step>;
  /** For EACH_STEP, the columns whose paths lead through it. */
  lists: List<Column>;
}

/**
 * Most keys follow the same key as they did last time, and comparing is faster than scanning. So a slot has a key's
 * text with its spaces and its colon, and the offsets of the slots that came after it and inside its value.
 */
@unmanaged
class KeySlot {
  length: usize;
  /** One more than the address of the step to the key's object, so that an empty slot belongs to none. */
  owner: usize;
  step: Step | null;
  nextKey: u32;
  innerKey: u32;
}

const TEXT = offsetof<KeySlot>();

let slots: usize = 0;
let isExact = false;
/** The slot that `scanKey` has found or filled. */
let scannedSlot: usize = 0;

export function readJsonLine(paths: JsonPaths, start: usize): usize {
  slots = paths.slots;
  isExact = paths.isExact;
  let at = readObject(start + 1, paths.root, changetype<usize>(paths) + offsetof<JsonPaths>('firstKey'), 0);
  if (!at) return 0;
  // An array with a record on each line has a comma after each.
  if (load<u8>(at) !== LF) at = skipSpace(at + usize(load<u8>(at) === COMMA && !isExact));
  return load<u8>(at) === LF ? at + 1 : 0;
}

/** `link` is the address of the offset of the slot that is expected first. */
function readObject(at: usize, step: Step | null, link: usize, depth: i32): usize {
  const owner = changetype<usize>(step) + 1;
  while (true) {
    let slot = changetype<KeySlot>(slots + load<u32>(link));
    if (slot.owner === owner && inline.always(sameBytes(at, changetype<usize>(slot) + TEXT)) >= slot.length) {
      at += slot.length;
    } else {
      at = scanKey(at, step);
      if (!at) return 0;
      store<u32>(link, scannedSlot - slots);
      slot = changetype<KeySlot>(scannedSlot);
    }
    link = changetype<usize>(slot) + offsetof<KeySlot>('nextKey');
    const child = slot.step;
    at = inline.always(readValue(at, child, changetype<usize>(slot) + offsetof<KeySlot>('innerKey'), depth));
    if (!at) return 0;
    if (load<u8>(at) !== COMMA) {
      at = skipSpace(at);
      if (load<u8>(at) !== COMMA) return load<u8>(at) === CLOSE_OBJECT ? at + 1 : 0;
    }
    at++;
  }
}

/** Passes a key that was not expected, with its colon and spaces, and sets `scannedSlot`. */
function scanKey(start: usize, step: Step | null): usize {
  const key = skipSpace(start);
  const keyEnd = load<u8>(key) === QUOTE ? inline.always(skipString(key)) : 0;
  if (!keyEnd || keyEnd - key > MAX_KEY_BYTES) return 0;
  const colon = skipSpace(keyEnd);
  if (load<u8>(colon) !== COLON) return 0;
  const end = skipSpace(colon + 1);
  const length = end - start;
  const owner = changetype<usize>(step) + 1;
  const head = load<u64>(key) << (64 - 8 * min<u64>(8, keyEnd - key));
  const tail = keyEnd - key > 8 ? load<u64>(keyEnd - 8) : 0;
  const hash = usize(((head ^ rotl<u64>(tail, 29) ^ u64(owner + length)) * SPREAD) >> 40);
  // A new key takes an empty slot near its own, or else the last that was tried.
  for (let place = hash; place < hash + SLOTS_TO_TRY; place++) {
    scannedSlot = slots + (place % KEY_SLOTS) * KEY_SLOT_BYTES;
    const tried = changetype<KeySlot>(scannedSlot);
    if (!tried.owner) break;
    if (tried.owner === owner && tried.length === length && sameBytes(start, scannedSlot + TEXT) >= length) return end;
  }
  const slot = changetype<KeySlot>(scannedSlot);
  v128.store(scannedSlot, v128.load(start), TEXT);
  v128.store(scannedSlot, v128.load(start, 16), TEXT + 16);
  slot.length = min(length, KEPT_TEXT_BYTES + 1);
  slot.owner = owner;
  slot.step = step ? stepForKey(step, key + 1, keyEnd - 1) : null;
  return end;
}

function stepForKey(step: Step, start: usize, end: usize): Step | null {
  const decoded = slots + KEY_SLOTS * KEY_SLOT_BYTES;
  const length = writeString(start, end, 0, decoded, decoded) - decoded;
  for (let index = 0; index < step.children.length; index++) {
    const child = step.children.at(index);
    if (child.index === KEY_STEP && child.keyLength === length && isSame(child.key, decoded, length)) return child;
  }
  return null;
}

function readValue(start: usize, step: Step | null, link: usize, depth: i32): usize {
  if (load<u8>(start) <= 0x20) start = skipSpace(start);
  let end = load<u8>(start) === QUOTE ? inline.always(skipString(start)) : inline.always(skipScalar(start));
  if (!end) end = readOtherValue(start, step, link, depth);
  if (!step || !end) return end;
  if (step.stamp === serial) return 0;
  step.stamp = serial;
  const column = step.column;
  if (!column) return end;
  if (column.stamp === serial) return 0;
  inline.always(put(column, start, end));
  return end;
}

/** Reads an object, an array, NaN or Infinity. */
function readOtherValue(start: usize, step: Step | null, link: usize, depth: i32): usize {
  const first = u32(load<u8>(start));
  if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return isExact ? 0 : skipNonFinite(start);
  if (depth === MAX_DEPTH) return 0;
  if (first === OPEN_ARRAY) return readArray(skipSpace(start + 1), step, link, depth + 1);
  const inside = skipSpace(start + 1);
  return load<u8>(inside) === CLOSE_OBJECT ? inside + 1 : readObject(inside, step, link, depth + 1);
}

function readArray(at: usize, step: Step | null, link: usize, depth: i32): usize {
  const first = step && step.children.length > 0 ? step.children.at(0) : null;
  // A condition would look for a key in each element.
  if (first && first.index === KEY_STEP) return 0;
  const each = first && first.index === EACH_STEP ? first : null;
  const outer = serial;
  if (each) for (let list = 0; list < each.lists.length; list++) if (each.lists.at(list).stamp >= outer) return 0;
  const isEmpty = load<u8>(at) === CLOSE_ARRAY;
  for (let index = 0; !isEmpty; index++) {
    if (each) {
      if (++table.elements > u32(LIST_VALUES - TABLE_ROWS)) return 0;
      nextSerial();
    }
    const child = each ? each : step ? stepForIndex(step, index) : null;
    at = readValue(at, child, link, depth);
    if (!at) return 0;
    if (each) fillGaps(each.lists);
    if (load<u8>(at) !== COMMA) at = skipSpace(at);
    if (load<u8>(at++) !== COMMA) break;
  }
  resumeSerial(outer);
  if (each) fillGaps(each.lists);
  return isEmpty ? at + 1 : load<u8>(at - 1) === CLOSE_ARRAY ? at : 0;
}

function stepForIndex(step: Step, wanted: i32): Step | null {
  for (let index = 0; index < step.children.length; index++)
    if (step.children.at(index).index === wanted) return step.children.at(index);
  return null;
}
