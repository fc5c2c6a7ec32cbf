// Decodes the inside of a valid JSON string. `writeString` in src/shared/record/json/values.ts is the plain version.
import { CR, LF } from './lines';
import { putWide, REPLACEMENT } from './utf8';

// How the text is written, beside 0 for as it is.
export const AS_CSV = 1;
const AS_TEXT = 2;
/** From this on, a quote and a backslash stay escaped. */
const AS_JSON_TEXT = 3;
const AS_JSON_TEXT_LINE = 4;

const TAB: u32 = 9;
const VERTICAL_TAB: u32 = 11;
const QUOTE: u32 = 0x22;
const COMMA: u32 = 0x2c;
const SEMICOLON: u32 = 0x3b;
const BACKSLASH: u32 = 0x5c;
/** A backslash and a u, as one little-endian pair. */
const UNICODE_ESCAPE: u16 = 0x755c;

/** Writes at `out`, and returns the end. A CSV cell that needs quotes gets the opening one at `cell`. */
export function writeString(at: usize, end: usize, escaping: i32, cell: usize, out: usize): usize {
  let mayNeedQuotes = escaping === AS_CSV;
  while (at < end) {
    const text = v128.load(at);
    v128.store(out, text);
    const separators = v128.or(i8x16.eq(text, i8x16.splat(u8(COMMA))), i8x16.eq(text, i8x16.splat(u8(SEMICOLON))));
    const found =
      i8x16.bitmask(i8x16.eq(text, i8x16.splat(u8(BACKSLASH)))) | (mayNeedQuotes ? i8x16.bitmask(separators) : 0);
    if (!found && at + 16 <= end) {
      at += 16;
      out += 16;
      continue;
    }
    const plain = min<usize>(ctz(found), end - at);
    at += plain;
    out += plain;
    if (at === end) break;

    let code = u32(load<u8>(at));
    if (load<u16>(at) === UNICODE_ESCAPE) {
      // In escaped text, one such escape follows another for a whole word.
      do {
        code = inline.always(hexAt(at + 2));
        at += 6;
        if (code < 0x80) break;
        if (code >> 11 === 0x1b) {
          const low = code >> 10 === 0x36 && load<u16>(at) === UNICODE_ESCAPE ? hexAt(at + 2) : 0;
          code = low >> 10 === 0x37 ? 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff) : REPLACEMENT;
          if (code !== REPLACEMENT) at += 6;
        }
        out = inline.always(putWide(code, out));
      } while (load<u16>(at) === UNICODE_ESCAPE);
      if (code >= 0x80) continue;
    } else if (load<u8>(at++) === BACKSLASH) code = meaningOf(load<u8>(at++));

    if (
      mayNeedQuotes &&
      (code === COMMA || code === SEMICOLON || code === QUOTE || code === TAB || code === LF || code === CR)
    ) {
      memory.copy(cell + 1, cell, out++ - cell);
      store<u8>(cell, QUOTE);
      mayNeedQuotes = false;
    }
    if (escaping === AS_CSV && code === QUOTE) store<u8>(out++, QUOTE);
    else if (escaping === AS_TEXT && (code === BACKSLASH || code === TAB || code === LF || code === CR)) {
      store<u8>(out++, BACKSLASH);
      code = code === LF ? 0x6e : code === TAB ? 0x74 : code === CR ? 0x72 : code;
    } else if (escaping >= AS_JSON_TEXT && (code === BACKSLASH || code === QUOTE)) store<u8>(out++, BACKSLASH);
    store<u8>(out++, escaping === AS_JSON_TEXT_LINE && code === LF ? VERTICAL_TAB : code);
  }
  if (escaping === AS_CSV && !mayNeedQuotes) store<u8>(out++, QUOTE);
  return out;
}

/** The value of four hexadecimal digits. A letter has the bit 0x40, and its low four bits are 9 less than its value. */
function hexAt(at: usize): u32 {
  const digits = load<u32>(at);
  const values = (digits & 0x0f0f0f0f) + 9 * ((digits >> 6) & 0x01010101);
  const pairs = ((values << 4) | (values >> 8)) & 0x00ff00ff;
  return ((pairs << 8) | (pairs >> 16)) & 0xffff;
}

/** What a backslash and this letter stand for. */
function meaningOf(letter: u32): u32 {
  if (letter === 0x6e) return LF;
  return letter === 0x74 ? TAB : letter === 0x72 ? CR : letter === 0x62 ? 8 : letter === 0x66 ? 12 : letter;
}
