// Lists the words of a text for the index. src/shared/index/words.ts says what they are, and has the plain version.
// A cache of recent words leaves out most repeats. It compares all their bytes, so it never leaves out a new word.
// Every text ends in a newline.
import { LF } from './lines';

const BACKSLASH: u8 = 0x5c;
/** The cache begins with a mask of 16 bytes for each length from 0 to 16. */
const MASKS_BYTES = 512;
/** Multiplying by it spreads a value's bits over the highest ones. */
export const SPREAD: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

let hasExponents = false;

/** Whether any word listed since the last call was digits, an e, and perhaps more digits. */
export function takeExponents(): bool {
  const found = hasExponents;
  hasExponents = false;
  return found;
}

/** Writes a word on each line of `out`, and returns its end. The cache is all zeros, or as an earlier call left it. */
export function listWords(start: usize, end: usize, cache: usize, slots: u32, out: usize): usize {
  for (let length: usize = 1; length <= 16; length++) memory.fill(cache + 16 * length, 0xff, length);
  const shortWords = cache + MASKS_BYTES;
  const longWords = shortWords + 16 * slots;
  const shift = u64(33 + clz(slots));
  // Each round begins between two words, and takes those that end within the next 64 bytes.
  for (let at = start; at < end; ) {
    let inWord =
      u64(inline.always(wordBytes(at)) | (inline.always(wordBytes(at + 16)) << 16)) |
      (u64(inline.always(wordBytes(at + 32)) | (inline.always(wordBytes(at + 48)) << 16)) << 32);
    if (end - at < 64) inWord &= (u64(1) << (end - at)) - 1;
    if (inWord === u64(-1)) {
      let length: usize = 64;
      while (wordBytes(at + length) === 0xffff) length += 16;
      length += ctz(~wordBytes(at + length));
      if (isNewLongWord(at, length, longWords, shift + 1)) out = addWord(at, length, out);
      at += length;
      continue;
    }
    let starts = inWord & ~(inWord << 1);
    for (let ends = ~inWord & (inWord << 1); ends; ends &= ends - 1) {
      const word = at + usize(ctz(starts));
      const length = usize(ctz(ends) - ctz(starts));
      starts &= starts - 1;
      if (length > 16) {
        if (isNewLongWord(word, length, longWords, shift + 1)) out = addWord(word, length, out);
        continue;
      }
      const low = load<u64>(word) & load<u64>(cache + 16 * length);
      const high = load<u64>(word, 8) & load<u64>(cache + 16 * length, 8);
      const slot = shortWords + 16 * usize(((low ^ rotl<u64>(high, 29)) * SPREAD) >> shift);
      if (((load<u64>(slot) ^ low) | (load<u64>(slot, 8) ^ high)) === 0) continue;
      store<u64>(slot, low);
      store<u64>(slot, high, 8);
      out = addWord(word, length, out);
    }
    at += 64 - usize(clz(~inWord));
  }
  return out;
}

/** Writes each stretch of word bytes and JSON escapes that has an escape, unescaped, on a line. Returns the end. */
export function unescapeWords(start: usize, end: usize, out: usize): usize {
  for (let at = start; at < end; ) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(BACKSLASH)));
    // A branch lets the next load begin before this one is judged.
    if (!found) {
      at += 16;
      continue;
    }
    at += usize(ctz(found));
    if (at >= end) break;
    if (escapedCode(at) < 0) {
      at++;
      continue;
    }
    while (at > start && isWordByte(load<u8>(at - 1))) at--;
    while (true) {
      const byte = load<u8>(at);
      if (isWordByte(byte)) {
        store<u8>(out++, byte);
        at++;
        continue;
      }
      let code = escapedCode(at);
      if (code < 0) break;
      at += load<u8>(at, 1) === 0x75 ? 6 : 2;
      if (code >> 10 === 0x36 && escapedCode(at) >> 10 === 0x37) {
        code = 0x10000 + ((code & 0x3ff) << 10) + (escapedCode(at) & 0x3ff);
        at += 6;
      }
      out = writeUtf8(code >> 11 === 0x1b ? 0xfffd : code, out);
    }
    store<u8>(out++, LF);
  }
  return out;
}

/** Whether two stretches of memory are equal. */
export function isSame(a: usize, b: usize, length: usize): bool {
  for (let done: usize = 0; done < length; done += 16) {
    const different = ~i8x16.bitmask(i8x16.eq(v128.load(a + done), v128.load(b + done))) & 0xffff;
    if (different) return done + ctz(different) >= length;
  }
  return true;
}

/** A long word is cached as the address and length of its last occurrence. */
function isNewLongWord(word: usize, length: usize, table: usize, shift: u64): bool {
  const hash = (load<u64>(word) ^ rotl<u64>(load<u64>(word + length - 8), 29)) * SPREAD;
  const slot = table + 8 * usize(hash >> shift);
  const isKnown = load<usize>(slot, 4) === length && isSame(load<u32>(slot), word, length);
  store<u32>(slot, word);
  store<u32>(slot, length, 4);
  return !isKnown;
}

/** Writes the word in lower case, and then its ASCII runs if it has other bytes. */
function addWord(word: usize, length: usize, out: usize): usize {
  let beyondAscii = 0;
  for (let done: usize = 0; done < length; done += 16) {
    const bytes = v128.load(word + done);
    const upper = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x41)), i8x16.splat(26));
    v128.store(out + done, v128.or(bytes, v128.and(upper, i8x16.splat(0x20))));
    beyondAscii |= i8x16.bitmask(bytes) & ((1 << i32(min<usize>(16, length - done))) - 1);
  }
  const end = out + length;
  store<u8>(end, LF);
  if (!beyondAscii) {
    noteExponent(out);
    return end + 1;
  }
  let next = end + 1;
  for (let at = out, run = next; at <= end; at++) {
    if (at < end && load<u8>(at) < 0x80) store<u8>(next++, load<u8>(at));
    else if (next > run) {
      store<u8>(next++, LF);
      noteExponent(run);
      run = next;
    }
  }
  return next;
}

function noteExponent(word: usize): void {
  if (hasExponents || !isDigit(load<u8>(word))) return;
  let at = word;
  while (isDigit(load<u8>(at))) at++;
  if (load<u8>(at++) !== 0x65) return;
  while (isDigit(load<u8>(at))) at++;
  hasExponents = load<u8>(at) === LF;
}

/** A bit for each of 16 bytes. */
function wordBytes(at: usize): u32 {
  const bytes = v128.load(at);
  // Adding moves each range to the lowest signed values, where one comparison finds it.
  const letters = i8x16.lt_s(i8x16.add(v128.or(bytes, i8x16.splat(0x20)), i8x16.splat(0x1f)), i8x16.splat(-102));
  const digits = i8x16.lt_s(i8x16.add(bytes, i8x16.splat(0x50)), i8x16.splat(-118));
  return i8x16.bitmask(v128.or(v128.or(letters, digits), v128.or(bytes, i8x16.eq(bytes, i8x16.splat(0x5f)))));
}

function isWordByte(byte: u32): bool {
  return byte >= 0x80 || isLetter(byte) || isDigit(byte) || byte === 0x5f;
}

export function isLetter(byte: u32): bool {
  return (byte | 0x20) - 0x61 < 26;
}

export function isDigit(byte: u32): bool {
  return byte - 0x30 < 10;
}

/** The code unit of the escape at `at`, or -1 if there is none. All the short escapes end a word, as a space does. */
export function escapedCode(at: usize): i32 {
  if (load<u8>(at) !== BACKSLASH) return -1;
  const letter = load<u8>(at, 1);
  if (letter === 0x22 || letter === BACKSLASH || letter === 0x2f) return 0x20;
  if (letter === 0x6e || letter === 0x74 || letter === 0x72 || letter === 0x62 || letter === 0x66) return 0x20;
  if (letter !== 0x75) return -1;
  let code = 0;
  for (let digit = at + 2; digit < at + 6; digit++) {
    const byte = u32(load<u8>(digit));
    if (!isDigit(byte) && (byte | 0x20) - 0x61 > 5) return -1;
    code = (code << 4) | ((byte & 15) + 9 * (byte >> 6));
  }
  return code;
}

function writeUtf8(code: i32, out: usize): usize {
  const following = i32(code >= 0x80) + i32(code >= 0x800) + i32(code >= 0x10000);
  store<u8>(out++, following ? (0xff80 >> following) | (code >> (6 * following)) : code);
  for (let left = following - 1; left >= 0; left--) store<u8>(out++, 0x80 | ((code >> (6 * left)) & 0x3f));
  return out;
}
