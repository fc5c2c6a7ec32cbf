// The values of `=` and `in`, as a hash table in shared memory. Even a million values are stored once and read by every
// thread, and an ordinary field is looked up in place, without becoming a JavaScript string.

import { foldCase } from '../../pattern';
import {
  BACKSLASH,
  canonicalScalar,
  decodeString,
  isCanonicalScalar,
  QUOTE,
  scalarText,
  startsContainer,
  type ValueTest,
} from '../../record';

export interface Value {
  text: string;
  /** A quoted value equals only a string. An unquoted one also equals the number or keyword that it spells, and '' null. */
  quoted: boolean;
}

/** An unquoted value may be given as just its text, which saves a long list one object for each value. */
export type ListedValue = Value | string;

export function toValue(listed: ListedValue): Value {
  return typeof listed === 'string' ? { text: listed, quoted: false } : listed;
}

export interface ValueSet {
  /** The table, with open addressing. A slot is two words: a hash, and the entry's offset in `entries` plus one. */
  slots: Int32Array;
  /** Each entry is a byte of flags (STRING, NON_STRING or both), then UTF-8 text, then END. */
  entries: Uint8Array;
  /** Has a bit set for each hash in `slots`. It is small enough to stay in the cache, and rejects most misses. */
  sieve: Int32Array;
  fold: boolean;
  /** Whether a number or a keyword is among the values. */
  hasNonStrings: boolean;
}

const STRING = 1;
const NON_STRING = 2;
/** Ends an entry. No UTF-8 text has this byte. */
const END = 0xff;
const SEED = 0x811c9dc5 | 0;

export function buildValueSet(values: ListedValue[], fold: boolean): ValueSet {
  const eachKey = (visit: (key: string, kind: number) => void): void => {
    for (const value of values) {
      const { text, quoted } = toValue(value);
      visit(fold ? foldCase(text) : text, STRING);
      const other = quoted ? undefined : canonicalScalar(text || 'null');
      if (other !== undefined) visit(other, NON_STRING);
    }
  };
  let keys = 0;
  let bytes = 0;
  let hasNonStrings = false;
  eachKey((key, kind) => {
    hasNonStrings ||= kind === NON_STRING;
    keys++;
    bytes += Buffer.byteLength(key) + 2;
  });
  const entries = Buffer.from(new SharedArrayBuffer(bytes));
  const slots = new Int32Array(new SharedArrayBuffer(8 * 2 ** Math.ceil(Math.log2(2 * keys + 8))));
  const sieve = new Int32Array(new SharedArrayBuffer(slots.byteLength / 16));
  const set = { slots, entries, sieve, fold, hasNonStrings };
  let used = 0;
  eachKey((key, kind) => {
    const end = writeText(key, entries, used + 1);
    const hash = hashOf(entries, used + 1, end);
    const slot = findSlot(set, hash, entries, used + 1, end, false);
    if (slots[slot + 1] === 0) {
      slots[slot] = hash;
      sieve[sieveWord(sieve, hash)] |= 1 << hash;
      slots[slot + 1] = used + 1;
      // Clear the byte of flags, since a repeated value may have been written here and then not kept.
      entries[used] = 0;
      entries[end] = END;
      used = end + 1;
    }
    entries[slots[slot + 1] - 1] |= kind;
  });
  return set;
}

export function membershipTest(set: ValueSet): ValueTest {
  const { slots, entries, sieve, fold } = set;
  const has = (kind: number, hash: number, bytes: Uint8Array, start: number, end: number, lower: boolean): boolean => {
    if ((sieve[sieveWord(sieve, hash)] & (1 << hash)) === 0) return false;
    const entry = slots[findSlot(set, hash, bytes, start, end, lower) + 1];
    return entry > 0 && (entries[entry - 1] & kind) !== 0;
  };
  const hasText = (kind: number, text: string): boolean => {
    const bytes = Buffer.from(text);
    return has(kind, hashOf(bytes, 0, bytes.length), bytes, 0, bytes.length, false);
  };
  return (block, start, end) => {
    const first = block[start];
    if (startsContainer(first)) return false;
    if (first !== QUOTE) {
      if (isCanonicalScalar(block, start, end))
        return has(NON_STRING, hashOf(block, start, end), block, start, end, false);
      return hasText(NON_STRING, scalarText(block, start, end));
    }
    let hash = SEED;
    for (let at = start + 1; at < end - 1; at++) {
      const byte = block[at];
      if (byte >= 0x80 || byte === BACKSLASH) {
        const text = decodeString(block, start, end);
        return hasText(STRING, fold ? foldCase(text) : text);
      }
      hash = mix(hash, fold ? toLower(byte) : byte);
    }
    return has(STRING, hash, block, start + 1, end - 1, fold);
  };
}

/** Returns the text of each string in a set, and the canonical text of each number. */
export function textsOf({ slots, entries }: ValueSet): string[] {
  const bytes = Buffer.from(entries.buffer, entries.byteOffset, entries.length);
  const starts = slots.filter((start, index) => index % 2 === 1 && start > 0);
  return Array.from(starts, (start) => bytes.toString('utf8', start, bytes.indexOf(END, start)));
}

/** Returns the index of a hash's word in the sieve. The hash's low five bits choose the bit within that word. */
function sieveWord(sieve: Int32Array, hash: number): number {
  return (hash >>> 5) & (sieve.length - 1);
}

/** Writes a text as UTF-8 and returns where it ends. For short ASCII text, this loop is faster than a native call. */
function writeText(text: string, into: Buffer, start: number): number {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 0x80) return start + into.write(text, start);
    into[start + index] = code;
  }
  return start + text.length;
}

/** Returns the slot that holds these bytes, or else the empty slot where they belong. `lower` ignores ASCII case. */
function findSlot(
  { slots, entries }: ValueSet,
  hash: number,
  bytes: Uint8Array,
  start: number,
  end: number,
  lower: boolean,
): number {
  const mask = slots.length - 1;
  for (let slot = ((hash ^ (hash >>> 15)) << 1) & mask; ; slot = (slot + 2) & mask) {
    let entry = slots[slot + 1];
    if (entry === 0) return slot;
    if (slots[slot] !== hash) continue;
    let at = start;
    while (at < end && entries[entry] === (lower ? toLower(bytes[at]) : bytes[at])) {
      entry++;
      at++;
    }
    if (at === end && entries[entry] === END) return slot;
  }
}

/** Returns the FNV-1a hash of the bytes. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) hash = mix(hash, bytes[at]);
  return hash;
}

function mix(hash: number, byte: number): number {
  return Math.imul(hash ^ byte, 0x01000193);
}

function toLower(byte: number): number {
  return byte >= 65 && byte <= 90 ? byte | 0x20 : byte;
}
