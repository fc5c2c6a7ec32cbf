// Copies a field of a table or a log into its column, as a JSON string. `FlatRecord.setValue` is the plain version.
import { COPY_BYTES, Spelling } from '../src/shared/simd/constants';
import { CR, LF } from './lines';
import { Column, put, table } from './spans';
import { INVALID, WIDTH_MASK, wideAt } from './utf8';

const TAB: u32 = 9;
const QUOTE: u32 = 0x22;
const BACKSLASH: u32 = 0x5c;

/** Returns false if the text has a rare escape or control character, or if the table has no room for it. */
export function putText(column: Column, at: usize, end: usize, spelling: Spelling): bool {
  if (table.copiedBytes + 64 > usize(COPY_BYTES) || end - at > (usize(COPY_BYTES) - table.copiedBytes) / 4)
    return false;
  const start = table.copies + table.copiedBytes;
  let out = start + 1;
  let hasDecodedBytes = false;
  store<u8>(start, QUOTE);
  while (true) {
    const text = v128.load(at);
    v128.store(out, text);
    const marks = v128.or(i8x16.eq(text, i8x16.splat(u8(QUOTE))), i8x16.eq(text, i8x16.splat(u8(BACKSLASH))));
    const found = i8x16.bitmask(v128.or(marks, i8x16.eq(i8x16.min_u(text, i8x16.splat(0x1f)), text)));
    const plain = min<usize>(ctz(found | 0x10000), end - at);
    at += plain;
    out += plain;
    if (at === end) break;
    if (plain === 16) continue;

    let byte = u32(load<u8>(at++));
    const next = at < end ? u32(load<u8>(at)) : 0;
    if (byte < 0x20) {
      if (byte !== LF && byte !== CR && byte !== TAB) return false;
      byte = byte === LF ? 0x6e : byte === CR ? 0x72 : 0x74;
    } else if (spelling === Spelling.doubledQuotes) {
      if (byte === QUOTE && next !== QUOTE) return false;
      at += usize(byte === QUOTE);
    } else if (byte === BACKSLASH && spelling !== Spelling.plain) {
      if (next === QUOTE || next === BACKSLASH || (spelling === Spelling.jsonEscapes && endsEscape(at, end)))
        byte = load<u8>(at++);
      else if (spelling === Spelling.serverEscapes) {
        byte = next === 0x78 && at + 3 <= end ? (hexDigit(at + 1) << 4) | hexDigit(at + 2) : 0;
        at += 3;
        if (byte >> 7 === 1) {
          store<u8>(out++, byte);
          hasDecodedBytes = true;
          continue;
        }
        if (byte !== QUOTE && byte !== BACKSLASH) return false;
      }
    }
    store<u16>(out, BACKSLASH | (byte << 8));
    out += 2;
  }
  if (hasDecodedBytes && !isUtf8(start, out)) return false;
  store<u8>(out++, QUOTE);
  table.copiedBytes = out - table.copies;
  inline.always(put(column, start, out));
  return true;
}

/** Whether the text at `at` makes one of JSON's escapes with the backslash before it. */
function endsEscape(at: usize, end: usize): bool {
  const letter = at < end ? load<u8>(at) : 0;
  if (letter === 0x75)
    return at + 5 <= end && (hexDigit(at + 1) | hexDigit(at + 2) | hexDigit(at + 3) | hexDigit(at + 4)) < 16;
  return letter === 0x2f || letter === 0x62 || letter === 0x66 || letter === 0x6e || letter === 0x72 || letter === 0x74;
}

/** Returns more than any byte for another character. */
function hexDigit(at: usize): u32 {
  const digit = u32(load<u8>(at)) - 0x30;
  const letter = u32(load<u8>(at) | 0x20) - 0x61;
  return digit < 10 ? digit : letter < 6 ? letter + 10 : 0x100;
}

function isUtf8(at: usize, end: usize): bool {
  while (at < end) {
    const char = load<u8>(at) < 0x80 ? 1 : inline.always(wideAt(at, end));
    if (char === INVALID) return false;
    at += char & WIDTH_MASK;
  }
  return true;
}
