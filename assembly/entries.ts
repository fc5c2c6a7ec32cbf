// What a scan reports: entries of four words (start, end, kind, lines), in the order of the text.
// `Action` in src/shared/pattern has the same numbers for the JavaScript side.

/** A run of whole lines that match. */
export const MATCH: u32 = 1;
/** One whole line that the caller must verify. */
export const DOUBT: u32 = 2;

export const ENTRY_BYTES: usize = 16;

let work: u32 = 0;

/** Records effort, in rough processor cycles, so that the caller can compare plans on a sample. */
export function spend(cycles: u32): void {
  work += cycles;
}

export function takeWork(): u32 {
  const spent = work;
  work = 0;
  return spent;
}

/** Starts a list at `out` with an entry that says nothing, so that `report` always has one to look back at. */
export function openList(out: usize): usize {
  v128.store(out, i32x4.splat(0));
  return out + ENTRY_BYTES;
}

/** Appends to the list that ends at `out`, joining adjacent matches, and returns its new end. */
export function report(out: usize, start: usize, end: usize, kind: u32): usize {
  const previous = out - ENTRY_BYTES;
  if (kind === MATCH && load<usize>(previous, 4) === start && load<u32>(previous, 8) === MATCH) {
    store<u32>(previous, end, 4);
    store<u32>(previous, load<u32>(previous, 12) + 1, 12);
    return out;
  }
  store<u32>(out, start);
  store<u32>(out, end, 4);
  store<u32>(out, kind, 8);
  store<u32>(out, 1, 12);
  return out + ENTRY_BYTES;
}
