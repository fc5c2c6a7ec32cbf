// Judges the rows of a table of spans, a column at a time, by the same tests as `Judge` makes of one record.

import { KeyColumn, type Period, type SpanTable } from '../record';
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
        const times = check.periodTest && !check.path.derived ? table.timesOf(key.column) : undefined;
        return () => this.check(check, key, times?.read(table));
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

  private check({ test, periodTest, hasNull, negated }: Check, key: KeyColumn, periods?: Float64Array): void {
    const { met, table } = this;
    const { states, rows, missing } = table;
    const { interpreter } = table.record;
    const { spans, firsts } = key.column;
    const time: Period = { start: NaN, end: NaN };
    key.load();
    for (let row = 0; row < rows; row++) {
      if (states[row] !== RowState.selected || met[row] === 1) continue;
      let passes: boolean | undefined = false;
      for (let at = 2 * firsts[row]; at < 2 * firsts[row + 1] && !passes; at += 2) {
        if (periods && periodTest && !Number.isNaN(periods[at])) {
          time.start = periods[at];
          time.end = periods[at + 1];
          passes = periodTest(time);
          if (passes !== undefined) continue;
        }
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
