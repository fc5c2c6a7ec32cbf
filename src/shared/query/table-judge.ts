// Judges the rows of a table of spans, a column at a time, by the same tests as `Judge` makes of one record.

import { KeyColumn, type SpanTable } from '../record';
import { RowState, type Scope, TABLE_ROWS } from '../simd';
import type { Check } from './condition';
import type { Judge } from './judge';

export class TableJudge {
  private readonly parts: { checks: (() => void)[]; negated: boolean }[];
  /** Has 1 for each row that meets one of the current part's checks. */
  private readonly met = new Uint8Array(TABLE_ROWS);

  constructor(
    judge: Judge,
    private readonly table: SpanTable,
    scope: Scope,
  ) {
    this.parts = judge.parts.map(({ checks, negated }) => ({
      checks: checks.map((check) => {
        const key = new KeyColumn(check.path, table, scope);
        const { of, edges = [] } = (!check.path.derived && check.passingRanges) || {};
        const times = of === 'times' ? table.timesOf(key.column) : undefined;
        const allEdges = Float64Array.from([...edges, Infinity]);
        return () => this.check(check, key, allEdges, of === 'numbers' ? table.numbersOf(key.column) : times?.());
      }),
      negated,
    }));
  }

  /** Rejects the selected rows that fail. A row with a value that cannot be read becomes unsure. */
  judge(): void {
    const { met, table } = this;
    const { states, rows } = table;
    for (const { checks, negated } of this.parts) {
      met.fill(0, 0, rows);
      for (const check of checks) check();
      const failing = Number(negated);
      for (let row = 0; row < rows; row++)
        if (met[row] === failing && states[row] === RowState.selected) states[row] = RowState.rejected;
    }
  }

  /** `extents` has the least and the most that each value can be, as `edges` count it. */
  private check({ test, hasNull, negated }: Check, key: KeyColumn, edges: Float64Array, extents?: Float64Array): void {
    const { met, table } = this;
    const { states, rows, missing } = table;
    const { interpreter } = table.record;
    const { spans, firsts, isList } = key.column;
    key.load();
    for (let row = 0; row < rows; row++) {
      if (states[row] !== RowState.selected || met[row] === 1) continue;
      const known = extents && !isList ? placeAmong(edges, extents[2 * row], extents[2 * row + 1]) : -1;
      if (known >= 0) {
        met[row] = (known & 1) ^ Number(negated);
        continue;
      }
      let passes = false;
      for (let at = 2 * firsts[row]; at < 2 * firsts[row + 1] && !passes; at += 2) {
        const address = spans[at];
        const start = table.offsetAt(address);
        passes =
          (hasNull || address !== missing) && test(table.bufferAt(address), start, start + spans[at + 1] - address);
      }
      if (interpreter.takeUnread()) states[row] = RowState.unsure;
      else if (passes !== negated) met[row] = 1;
    }
  }
}

/** Returns how many edges lie before an extent, or -1 if the extent touches one or is NaN. The last edge is Infinity. */
function placeAmong(edges: Float64Array, least: number, most: number): number {
  let low = 0;
  for (let high = edges.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (edges[middle] < least) low = middle + 1;
    else high = middle;
  }
  return edges[low] > most && least <= most ? low : -1;
}
