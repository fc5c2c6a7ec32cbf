// A set of strings as one bit each, so that a scan can turn away most values of a key without reporting them.
// A sieve is a word with the shift that makes a hash an index, and then the bits. Case is ignored.
import { SPREAD } from './words';

const QUOTE: u8 = 0x22;
const LOWER_CASE: u64 = (u64(0x20202020) << 32) | 0x20202020;
const BITS_AT = 4;
/** Never a byte of UTF-8. */
const END: u8 = 0xff;

/** Adds the entries of a value set: each is a byte, its text, and END. Unused room after them has no END. */
export function fillSieve(sieve: usize, entries: usize, end: usize): void {
  for (let start = entries + 1, at = start; at < end; at++) {
    if (load<u8>(at) !== END) continue;
    const bit = bitOf(sieve, start, at - start);
    store<u8>(sieve + (bit >> 3), u32(load<u8>(sieve + (bit >> 3), BITS_AT)) | (1 << u32(bit & 7)), BITS_AT);
    start = at + 2;
  }
}

/** Whether a colon and a string follow that is surely not in the sieve. Only a short one of plain ASCII is judged. */
export function lacksValue(sieve: usize, afterKey: usize): bool {
  const quote = afterKey + 1 + usize(load<u8>(afterKey, 1) === 0x20);
  if (load<u8>(afterKey) !== 0x3a || load<u8>(quote) !== QUOTE) return false;
  const start = quote + 1;
  const length = usize(ctz(inline.always(stopsAt(start)) | (inline.always(stopsAt(start + 16)) << 16)));
  if (length === 32 || load<u8>(start + length) !== QUOTE) return false;
  const bit = inline.always(bitOf(sieve, start, length));
  return !((u32(load<u8>(sieve + (bit >> 3), BITS_AT)) >> u32(bit & 7)) & 1);
}

/** A bit for each quote, backslash, control character and byte beyond ASCII. */
function stopsAt(at: usize): i32 {
  const text = v128.load(at);
  const marks = v128.or(i8x16.eq(text, i8x16.splat(QUOTE)), i8x16.eq(text, i8x16.splat(0x5c)));
  return i8x16.bitmask(v128.or(marks, i8x16.lt_s(text, i8x16.splat(0x20))));
}

/** From the length, and the first and last 8 bytes. */
function bitOf(sieve: usize, start: usize, length: usize): usize {
  const mask = select<u64>(u64(-1), (u64(1) << u64(8 * length)) - 1, length >= 8);
  const head = (load<u64>(start) | LOWER_CASE) & mask;
  const tail = (load<u64>(start + max<usize>(length, 8) - 8) | LOWER_CASE) & mask;
  return usize((((rotl<u64>(head * SPREAD, 32) ^ tail) + u64(length)) * SPREAD) >> u64(load<u32>(sieve)));
}
