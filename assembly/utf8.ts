// Reads and writes characters beyond ASCII. Each byte that is not part of a valid sequence is read as U+FFFD.

export const REPLACEMENT: u32 = 0xfffd;

/** A character is returned as its code, shifted left by this much, plus its width in bytes. */
export const WIDTH_BITS: u32 = 3;
export const WIDTH_MASK: u32 = 7;
export const INVALID: u32 = (REPLACEMENT << WIDTH_BITS) | 1;

/** The character that begins at `at` with a byte beyond ASCII, and ends no later than `end`. */
export function wideAt(at: usize, end: usize): u32 {
  const bytes = load<u32>(at);
  if ((bytes & 0xc0e0) === 0x80c0) {
    const code = ((bytes & 0x1f) << 6) | ((bytes >> 8) & 0x3f);
    if (code >= 0x80 && at + 2 <= end) return (code << WIDTH_BITS) | 2;
  } else if ((bytes & 0xc0c0f0) === 0x8080e0) {
    const code = ((bytes & 0x0f) << 12) | ((bytes >> 2) & 0xfc0) | ((bytes >> 16) & 0x3f);
    if (code >= 0x800 && code >> 11 !== 0x1b && at + 3 <= end) return (code << WIDTH_BITS) | 3;
  } else if ((bytes & 0xc0c0c0f8) === 0x808080f0) {
    const code = ((bytes & 7) << 18) | ((bytes << 4) & 0x3f000) | ((bytes >> 10) & 0xfc0) | ((bytes >> 24) & 0x3f);
    if (code - 0x10000 < 0x100000 && at + 4 <= end) return (code << WIDTH_BITS) | 4;
  }
  return INVALID;
}

/** Any character that begins at `at`. */
export function charAt(at: usize, end: usize): u32 {
  const byte = u32(load<u8>(at));
  return byte < 0x80 ? (byte << WIDTH_BITS) | 1 : wideAt(at, end);
}

/** The character that ends at `at`, and begins no earlier than `floor`. */
export function charBefore(floor: usize, at: usize): u32 {
  let lead = at - 1;
  if (load<u8>(lead) < 0x80) return (u32(load<u8>(lead)) << WIDTH_BITS) | 1;
  while (lead > floor && lead + 4 > at && (load<u8>(lead) & 0xc0) === 0x80) lead--;
  const char = inline.always(wideAt(lead, at));
  return lead + (char & WIDTH_MASK) === at ? char : INVALID;
}

/** Writes a character beyond ASCII, and perhaps one byte more. Returns its end. */
export function putWide(code: u32, out: usize): usize {
  const last = code & 0x3f;
  const middle = (code >> 6) & 0x3f;
  if (code < 0x800) {
    store<u16>(out, 0x80c0 | middle | (last << 8));
    return out + 2;
  }
  if (code < 0x10000) {
    store<u32>(out, 0x8080e0 | (code >> 12) | (middle << 8) | (last << 16));
    return out + 3;
  }
  store<u32>(out, 0x808080f0 | (code >> 18) | (((code >> 12) & 0x3f) << 8) | (middle << 16) | (last << 24));
  return out + 4;
}

/** Counts the bytes that begin a character. */
export function countCharacters(at: usize, end: usize): u32 {
  let count: u32 = 0;
  for (; at < end; at += 16) {
    const leads = i8x16.bitmask(i8x16.gt_s(v128.load(at), i8x16.splat(-0x41)));
    count += popcnt(leads & ((1 << i32(min<usize>(16, end - at))) - 1));
  }
  return count;
}
