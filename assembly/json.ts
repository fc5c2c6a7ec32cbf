// Checks one JSON value and lists its direct members. src/shared/record/json/members.ts describes the list
// and has the plain version, which takes over when this one answers TOO_BIG.
// The text ends in a byte that no token takes (a newline at the latest), so tokens need no bounds checks.
import { BACKSLASH, QUOTE } from './ascii';

const INVALID = -1;
const TOO_BIG = -2;
const OPEN_OBJECT = 0x7b;
const OPEN_ARRAY = 0x5b;

let escaped: u32 = 0;

// Records mostly have the keys of the one before, in its order. So the first keys of the last value are kept, each with
// its quotes and colon in a slot whose last byte is its length. Comparing is faster than scanning, since the processor
// can run ahead without the result. The slots follow a word that is set to 1 when a key is not the kept one.
export const KEPT_BYTES = 4096;
const KEPT_KEYS = 127;
const SLOT_BYTES: usize = 32;

/**
 * Returns the number of members written to `out`, with offsets from `base`. The value must end at `end`.
 * `kept` is KEPT_BYTES that were zeros before the first call.
 */
export function indexMembers(
  base: usize,
  start: usize,
  end: usize,
  kept: usize,
  out: usize,
  capacity: i32,
  exact: bool,
): i32 {
  /** One bit for each open container, innermost lowest: 1 for an object. */
  let objects: u64 = 0;
  let depth = 0;
  let count = 0;
  let at = start;
  while (true) {
    let byte = u32(load<u8>(at));
    if (byte <= 0x20) {
      at = skipSpace(at);
      byte = load<u8>(at);
    }
    if (objects & 1) {
      const slot = depth === 1 && count < KEPT_KEYS ? kept + usize(count + 1) * SLOT_BYTES : 0;
      const known: usize = slot ? load<u8>(slot, SLOT_BYTES - 1) : 0;
      if (known && inline.always(sameBytes(at, slot)) >= known) {
        store<i32>(out, at + 1 - base);
        store<i32>(out, known - 3, 4);
        at += known;
      } else {
        if (byte !== QUOTE) return INVALID;
        escaped = 0;
        const keyEnd = inline.always(skipString(at));
        if (!keyEnd) return INVALID;
        const hasColon = load<u8>(keyEnd) === 0x3a;
        if (depth === 1) {
          store<i32>(out, at + 1 - base);
          store<i32>(out, escaped ? -i32(keyEnd - at - 2) : i32(keyEnd - at - 2), 4);
          store<i32>(kept, 1);
        }
        if (slot) {
          const length = keyEnd + 1 - at;
          v128.store(slot, v128.load(at));
          v128.store(slot, v128.load(at, 16), 16);
          store<u8>(slot, hasColon && !escaped && length < SLOT_BYTES ? length : 0, SLOT_BYTES - 1);
        }
        at = hasColon ? keyEnd : skipSpace(keyEnd);
        if (load<u8>(at++) !== 0x3a) return INVALID;
      }
      byte = load<u8>(at);
      if (byte <= 0x20) {
        at = skipSpace(at);
        byte = load<u8>(at);
      }
    }
    if (depth === 1) store<i32>(out, at - base, 8);

    if (byte === QUOTE) at = inline.always(skipString(at));
    else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      at = skipSpace(at + 1);
      if (load<u8>(at) !== byte + 2) {
        if (++depth === 64) return TOO_BIG;
        objects = (objects << 1) | u64(byte === OPEN_OBJECT);
        continue;
      }
      at++;
    } else {
      const next = inline.always(skipScalar(at));
      at = next || exact ? next : skipNonFinite(at);
    }
    if (!at) return INVALID;

    // A value has ended. Close containers until a comma asks for another.
    while (true) {
      if (depth === 0) return at === end ? count : INVALID;
      if (depth === 1) {
        store<i32>(out, at - base, 12);
        out += 16;
        if (++count === capacity) return TOO_BIG;
      }
      if (load<u8>(at) <= 0x20) at = skipSpace(at);
      byte = load<u8>(at++);
      if (byte === 0x2c) break;
      if (byte !== u32(objects & 1 ? OPEN_OBJECT : OPEN_ARRAY) + 2) return INVALID;
      objects >>= 1;
      depth--;
    }
  }
}

/** How many of the first 32 bytes agree. */
export function sameBytes(a: usize, b: usize): usize {
  const low = i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)));
  return ctz(~(low | (i8x16.bitmask(i8x16.eq(v128.load(a, 16), v128.load(b, 16))) << 16)));
}

export function isSpace(byte: u8): bool {
  return byte === 0x20 || byte === 9 || byte === 13;
}

export function skipSpace(at: usize): usize {
  while (inline.always(isSpace(load<u8>(at)))) at++;
  return at;
}

/** Whether a line ends in a brace, before any spaces and any commas and brackets of an array. */
export function mayEndInJson(start: usize, end: usize): bool {
  for (let at = end - 1; at >= start; at--) {
    const byte = load<u8>(at);
    if (byte > 0x20 && byte !== 0x2c && byte !== OPEN_ARRAY && byte !== OPEN_ARRAY + 2) return byte === OPEN_OBJECT + 2;
  }
  return false;
}

/** From an opening quote to just after the closing one; 0 if the string is malformed. */
export function skipString(at: usize): usize {
  at++;
  while (true) {
    const text = v128.load(at);
    const marks = v128.or(i8x16.eq(text, i8x16.splat(QUOTE)), i8x16.eq(text, i8x16.splat(BACKSLASH)));
    const controls = i8x16.eq(i8x16.min_u(text, i8x16.splat(0x1f)), text);
    const found = i8x16.bitmask(v128.or(marks, controls));
    if (!found) {
      at += 16;
      continue;
    }
    at += ctz(found);
    if (load<u8>(at) === QUOTE) return at + 1;
    at = skipEscape(at);
    if (!at) return 0;
  }
}

function skipEscape(at: usize): usize {
  if (load<u8>(at) !== BACKSLASH) return 0;
  escaped = 1;
  const letter = load<u8>(at, 1);
  if (letter !== 0x75) {
    const isMark = letter === QUOTE || letter === BACKSLASH || letter === 0x2f;
    const isControl = letter === 0x6e || letter === 0x74 || letter === 0x72 || letter === 0x62 || letter === 0x66;
    return isMark || isControl ? skipLines(at + 2) : 0;
  }
  return skipUnicodeEscapes(at);
}

/** Passes text up to a quote, a control character or any backslash but that of a \n. Prose has many of those. */
function skipLines(at: usize): usize {
  while (true) {
    const text = v128.load(at);
    const others = v128.andnot(i8x16.eq(text, i8x16.splat(BACKSLASH)), i8x16.eq(v128.load(at, 1), i8x16.splat(0x6e)));
    const controls = i8x16.eq(i8x16.min_u(text, i8x16.splat(0x1f)), text);
    const found = i8x16.bitmask(v128.or(v128.or(i8x16.eq(text, i8x16.splat(QUOTE)), controls), others));
    if (found) return at + ctz(found);
    at += 16;
  }
}

/**
 * Passes the \uXXXX at `at` and all that follows it, up to a quote, a control character or any other backslash. Each
 * round judges 16 bytes, and looks at the 5 after them too. Returns 0 if the first escape is malformed.
 */
function skipUnicodeEscapes(start: usize): usize {
  let at = start;
  while (true) {
    const text = v128.load(at);
    const digits = v128.and(
      v128.and(inline.always(hexDigitsAt(at + 2)), inline.always(hexDigitsAt(at + 3))),
      v128.and(inline.always(hexDigitsAt(at + 4)), inline.always(hexDigitsAt(at + 5))),
    );
    const wellFormed = v128.and(digits, i8x16.eq(v128.load(at, 1), i8x16.splat(0x75)));
    const others = v128.andnot(i8x16.eq(text, i8x16.splat(BACKSLASH)), wellFormed);
    const controls = i8x16.eq(i8x16.min_u(text, i8x16.splat(0x1f)), text);
    const found = i8x16.bitmask(v128.or(v128.or(i8x16.eq(text, i8x16.splat(QUOTE)), controls), others));
    if (found) return at + ctz(found) === start ? 0 : at + ctz(found);
    at += 16;
  }
}

function hexDigitsAt(at: usize): v128 {
  const text = v128.load(at);
  const digits = i8x16.sub_sat_u(i8x16.sub(text, i8x16.splat(0x30)), i8x16.splat(9));
  const letters = i8x16.sub_sat_u(i8x16.sub(v128.or(text, i8x16.splat(0x20)), i8x16.splat(0x61)), i8x16.splat(5));
  return i8x16.eq(i8x16.min_u(digits, letters), i8x16.splat(0));
}

export function skipScalar(at: usize): usize {
  const word = load<u32>(at);
  if (word === 0x65757274 || word === 0x6c6c756e) return at + 4; // true, null
  if (word === 0x736c6166) return load<u8>(at, 4) === 0x65 ? at + 5 : 0; // false
  if (load<u8>(at) === 0x2d) at++;
  at = load<u8>(at) === 0x30 ? at + 1 : inline.always(skipDigits(at));
  if (at && load<u8>(at) === 0x2e) at = skipDigits(at + 1);
  if (at && (load<u8>(at) | 0x20) === 0x65) {
    const sign = load<u8>(at, 1);
    at = skipDigits(at + (sign === 0x2b || sign === 0x2d ? 2 : 1));
  }
  return at;
}

/** NaN, Infinity and -Infinity, which are not JSON. */
export function skipNonFinite(at: usize): usize {
  if ((load<u32>(at) & 0xffffff) === 0x4e614e) return at + 3; // NaN
  if (load<u8>(at) === 0x2d) at++;
  return load<u32>(at) === 0x69666e49 && load<u32>(at, 4) === 0x7974696e ? at + 8 : 0; // Infi, nity
}

/** Returns 0 if there are none. */
function skipDigits(start: usize): usize {
  let at = start;
  let count: usize;
  do {
    count = ctz(~i8x16.bitmask(i8x16.lt_u(i8x16.sub(v128.load(at), i8x16.splat(0x30)), i8x16.splat(10))));
    at += count;
  } while (count === 16);
  return at === start ? 0 : at;
}
