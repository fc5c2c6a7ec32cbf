// The numbers that the kernels and their callers agree on. assembly/entries.ts and assembly/needles.ts explain them.

/** What a scan does with a needle's hit. The first three are also the automaton's verdicts. */
export const Action = {
  match: 1,
  doubt: 2,
  miss: 3,
  matchWord: 4,
  matchLine: 5,
  runLine: 6,
  runFromHit: 7,
  reportEscape: 8,
  reportKey: 9,
} as const;

export const ENTRY_WORDS = 4;
export const NEEDLE_WORDS = 6;
export const NeedleField = { text: 0, length: 1, action: 2, first: 3, second: 4, sieve: 5 } as const;
export const PROBE_BYTES = 64;
/** A hashed scan's table is this many bytes for each mark, and its lists of positions follow. */
export const BYTES_PER_MARK = 3.5;
export const POSITION_LISTS_BYTES = 32 * 1024;
export const ROW_BYTES = 1024;
/** A row of the automaton begins this far into an aligned buffer. */
export const ROW_SKEW = 64;
