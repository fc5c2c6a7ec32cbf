// The scans read raw bytes. In a line of JSON, their verdict holds for the decoded text too if it rests on no escape.
import { DOUBT } from './entries';

const QUOTE: u8 = 0x22;
const BACKSLASH: u8 = 0x5c;
const LONGEST_ESCAPE: usize = 6;

let isMinding = false;

/** Says whether the scans that follow are to leave a line in doubt where decoding could change their verdict. */
export function mindEscapes(minds: bool): void {
  isMinding = minds;
}

/** `first` and `last` are the ends of the bytes on which the verdict rests. */
export function unlessEscaped(verdict: u32, first: usize, last: usize): u32 {
  return isMinding && hasEscape(first, last) ? DOUBT : verdict;
}

/** The escapes of a quote and a backslash do not count, since they stay as they are. */
function hasEscape(first: usize, last: usize): bool {
  for (let at = first + 1 - LONGEST_ESCAPE; at <= last; at += 16) {
    for (let found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(BACKSLASH))); found; found &= found - 1) {
      const start = at + ctz(found);
      const letter = load<u8>(start, 1);
      const end = start + (letter === 0x75 ? LONGEST_ESCAPE : 2);
      if (start <= last && end > first && letter !== QUOTE && letter !== BACKSLASH) return true;
    }
  }
  return false;
}
