export const LF: u8 = 10;
export const CR: u8 = 13;

export function countNewlines(start: usize, end: usize): u32 {
  const newline = i8x16.splat(LF);
  let total = i32x4.splat(0);
  let at = start;
  while (at + 64 <= end) {
    // A byte lane gains at most 4 a round, so 63 rounds cannot overflow it.
    const stop = min(end, at + 63 * 64);
    let counts = i8x16.splat(0);
    for (; at + 64 <= stop; at += 64) {
      const low = i8x16.add(i8x16.eq(v128.load(at), newline), i8x16.eq(v128.load(at, 16), newline));
      const high = i8x16.add(i8x16.eq(v128.load(at, 32), newline), i8x16.eq(v128.load(at, 48), newline));
      counts = i8x16.sub(counts, i8x16.add(low, high));
    }
    total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counts)));
  }
  let count =
    i32x4.extract_lane(total, 0) +
    i32x4.extract_lane(total, 1) +
    i32x4.extract_lane(total, 2) +
    i32x4.extract_lane(total, 3);
  for (; at < end; at += 16) count += popcnt(newlinesAt(at) & ((1 << i32(min<usize>(16, end - at))) - 1));
  return count;
}

/** Counts the lines if each begins with {" and ends as the last does, in a brace and perhaps a comma or a CR. Otherwise 0. */
export function countJsonLines(start: usize, end: usize): u32 {
  const last = end - 1;
  const ending = load<u16>(last - 2);
  const hasTail = ending === 0x2c7d || ending === 0x0d7d;
  if (load<u16>(start) !== 0x227b || (ending >> 8 !== 0x7d && !hasTail)) return 0;
  // What must stand around each newline: two bytes of the ending, or only the second, and then two of the next line.
  const seam = u64(ending) | (u64(0x227b0a) << 16);
  const compared = (u64(0xffffffff) << 8) | u64(hasTail ? 0xff : 0);
  const newline = i8x16.splat(LF);
  let count: u32 = 1;
  for (let at = start; at < last; at += 64) {
    const a = i8x16.eq(v128.load(at), newline);
    const b = i8x16.eq(v128.load(at, 16), newline);
    const c = i8x16.eq(v128.load(at, 32), newline);
    const d = i8x16.eq(v128.load(at, 48), newline);
    if (!i8x16.bitmask(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
    const low = u32(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
    const high = u32(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
    for (let found = u64(low) | (u64(high) << 32); found; found &= found - 1) {
      const place = at + usize(ctz(found));
      if (place >= last) break;
      if ((load<u64>(place - 2) ^ seam) & compared) return 0;
      count++;
    }
  }
  return count;
}

/** The address after the first newline from `at` on. There must be one. */
export function lineEnd(at: usize): usize {
  let found = newlinesAt(at) | (newlinesAt(at + 16) << 16);
  while (!found) {
    at += 32;
    found = newlinesAt(at) | (newlinesAt(at + 16) << 16);
  }
  return at + ctz(found) + 1;
}

/** The start of the line that holds `at`, no earlier than `floor`. */
export function lineStart(floor: usize, at: usize): usize {
  for (; at > floor; at -= 32) {
    const found = newlinesAt(at - 32) | (newlinesAt(at - 16) << 16);
    if (found) return max(floor, at - clz(found));
  }
  return floor;
}

/** Where the text of the line that ends at `end` ends: before its LF or CRLF, and no earlier than `floor`. */
export function textEnd(floor: usize, end: usize): usize {
  return end - 1 - usize(end - 2 >= floor && load<u8>(end - 2) === CR);
}

/** The first place from `at` on that has the byte, or else `end`. */
export function findByte(byte: u8, at: usize, end: usize): usize {
  const sought = i8x16.splat(byte);
  for (; at < end; at += 64) {
    const a = i8x16.eq(v128.load(at), sought);
    const b = i8x16.eq(v128.load(at, 16), sought);
    const c = i8x16.eq(v128.load(at, 32), sought);
    const d = i8x16.eq(v128.load(at, 48), sought);
    if (!i8x16.bitmask(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
    const low = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
    const high = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
    const offset = low ? ctz(low) : 32 + ctz(high);
    return min(end, at + offset);
  }
  return end;
}

/** The first place from `at` on that has one of three bytes, or else `end`. It is for places that are near. */
export function findAny(one: u8, two: u8, three: u8, at: usize, end: usize): usize {
  for (; at < end; at += 16) {
    const text = v128.load(at);
    const others = v128.or(i8x16.eq(text, i8x16.splat(two)), i8x16.eq(text, i8x16.splat(three)));
    const found = i8x16.bitmask(v128.or(i8x16.eq(text, i8x16.splat(one)), others));
    if (found) return min(end, at + ctz(found));
  }
  return end;
}

/** The first quote from `at` on that no backslash escapes, or 0 if there is none before `end`. */
export function closingQuote(at: usize, end: usize): usize {
  while (true) {
    at = inline.always(findAny(0x22, 0x5c, 0x5c, at, end));
    if (at === end) return 0;
    if (load<u8>(at) === 0x22) return at;
    at += 2;
  }
}

export function hasByteOrderMark(at: usize): bool {
  return (load<u32>(at) & 0xffffff) === 0xbfbbef;
}

/** May write up to 31 bytes more. */
export function copyShort(from: usize, length: usize, out: usize): void {
  for (let done: usize = 0; done < length; done += 32) {
    v128.store(out + done, v128.load(from + done));
    v128.store(out + done, v128.load(from + done, 16), 16);
  }
}

export function newlinesAt(at: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(LF)));
}
