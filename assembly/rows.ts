// The rows and cells of CSV. src/shared/record/flat/cells.ts has the plain versions, and the rules.
import { QUOTE } from './ascii';
import { CR, LF } from './lines';

/**
 * Lists the end of each row as an offset from `base`, negated if the row has a flaw, until `capacity` are listed.
 * `inside` says that the first line begins in a quoted cell. Returns how many there are.
 */
export function listRows(
  base: usize,
  from: usize,
  to: usize,
  delimiter: u8,
  quoting: bool,
  columns: i32,
  inside: bool,
  out: usize,
  capacity: u32,
): u32 {
  let count: u32 = 0;
  let cells: i64 = 1;
  let spansLines = inside;
  let isBroken = false;
  /** A quote here opens a cell though no delimiter precedes it: at a row's start, or as the second of a pair. */
  let opening = base + from;
  const delimiters = i8x16.splat(delimiter);
  const quotes = i8x16.splat(quoting ? QUOTE : LF);
  const lineEnds = i8x16.splat(LF);
  for (let at = base + from; at < base + to; at += 64) {
    const valid: i64 = base + to - at < 64 ? (i64(1) << i64(base + to - at)) - 1 : -1;
    let marks = inline.always(placesOf(delimiters, delimiters, at));
    let events = inline.always(placesOf(lineEnds, quotes, at)) & valid;
    for (; events; events &= events - 1) {
      const bit = events & -events;
      const place = at + usize(ctz(events));
      if (!inside) cells += popcnt(marks & (bit - 1));
      marks &= -bit;
      if (load<u8>(place) !== LF) {
        if (inside) {
          const next = load<u8>(place + 1);
          if (spansLines && next !== delimiter && next !== QUOTE && next !== LF && next !== CR) isBroken = true;
          if (next !== QUOTE) spansLines = false;
          opening = place + 1;
          inside = false;
        } else inside = place === opening || load<u8>(place - 1) === delimiter;
      } else if (inside) spansLines = true;
      else {
        const end = i32(place + 1 - base);
        store<i32>(out + 4 * count++, cells === i64(columns) && !isBroken ? end : -end);
        if (count === capacity) return count;
        cells = 1;
        isBroken = false;
        opening = place + 1;
      }
    }
    if (!inside) cells += popcnt(marks);
  }
  return count;
}

/** Lists where each of the first `wanted` cells of a whole row ends. Returns how many there are. */
export function listCells(base: usize, from: usize, delimiter: u8, quoting: bool, wanted: u32, out: usize): u32 {
  const delimiters = i8x16.splat(delimiter);
  const lineEnds = i8x16.splat(LF);
  let count: u32 = 0;
  let at = base + from;
  for (let isAtCell = true; count < wanted; ) {
    if (isAtCell && quoting) while (load<u8>(at) === QUOTE) at = inline.always(findQuote(at + 1)) + 1;
    const first = at;
    at += 64;
    isAtCell = false;
    for (let ends = inline.always(placesOf(delimiters, lineEnds, first)); ends; ends &= ends - 1) {
      const end = first + usize(ctz(ends));
      store<i32>(out + 4 * count++, end - base);
      if (count === wanted || load<u8>(end) === LF) return count;
      if (load<u8>(end + 1) !== QUOTE) continue;
      at = end + 1;
      isAtCell = true;
      break;
    }
  }
  return count;
}

/** A bit for each of 64 bytes that is either of two. */
function placesOf(one: v128, other: v128, at: usize): i64 {
  const low = inline.always(among(one, other, at)) | (inline.always(among(one, other, at + 16)) << 16);
  const high = inline.always(among(one, other, at + 32)) | (inline.always(among(one, other, at + 48)) << 16);
  return i64(u32(low)) | (i64(high) << 32);
}

function among(one: v128, other: v128, at: usize): i32 {
  const text = v128.load(at);
  return i8x16.bitmask(v128.or(i8x16.eq(text, one), i8x16.eq(text, other)));
}

/** There must be one. */
function findQuote(at: usize): usize {
  let found = 0;
  for (; !found; at += 16) found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(QUOTE)));
  return at - 16 + ctz(found);
}
