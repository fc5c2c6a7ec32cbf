// The numbers that the kernels and their callers agree on. assembly/entries.ts and assembly/needles.ts explain them.

/** What a scan does with a needle's hit. The first two are verdicts on its line, and the last four report the hit. */
export const Action = {
  match: 1,
  doubt: 2,
  matchWord: 3,
  matchLine: 4,
  runLine: 5,
  runFromHit: 6,
  reportEscape: 7,
  reportKey: 8,
  reportStart: 9,
  reportStray: 10,
} as const;

export const ENTRY_WORDS = 4;
export const NEEDLE_WORDS = 6;
export const NeedleField = { text: 0, length: 1, action: 2, first: 3, second: 4, sieve: 5 } as const;
export const PROBE_BYTES = 64;
/** A hashed scan's table is this many bytes for each mark, and its lists of positions follow. */
export const BYTES_PER_MARK = 3.5;
export const POSITION_LISTS_BYTES = 32 * 1024;
