// A KEY's values in a table of spans. Those of a function, such as hour(t), are derived from the column of its path.

import { RowState, type Scope } from '../../simd';
import { OPEN_ARRAY } from '../json/tokens';
import { JSON_NULL } from '../json/values';
import { type Key, timeUnitOf } from '../key';
import { KeyReader } from '../key-reader';
import type { Period } from '../period';
import { Column } from './column';
import type { SpanTable } from './table';
import type { ColumnTimes } from './times';

export class KeyColumn {
  /** Has the values of the selected rows, once `load` has been called. */
  readonly column: Column;
  private readonly source: Column;
  /** A member that is itself named hour(t) takes the place of the function. */
  private readonly namesake?: Column;
  private readonly times?: ColumnTimes;
  private readonly reader: KeyReader;

  constructor(
    key: Key,
    private readonly table: SpanTable,
    scope: Scope,
  ) {
    this.reader = new KeyReader(key, scope);
    this.source = table.column(this.reader.steps);
    this.column = key.derived ? new Column(this.reader.steps, table.structures, this.source) : this.source;
    if (key.derived) this.namesake = table.column(key.steps);
    if (timeUnitOf(key)) this.times = table.timesOf(this.source);
  }

  /** Derives the values, if the key is a function. A row with a value that cannot be read becomes unsure. */
  load(): void {
    const { table, reader, namesake } = this;
    if (!namesake) return;
    table.doubtRowsWith(namesake);
    const { states, rows, record } = table;
    const { spans, firsts } = this.source;
    const derived = this.column.spans;
    const periods = this.times?.read(table);
    const time: Period = { start: NaN, end: NaN };
    let lastText: Buffer | undefined;
    let address = table.missing;
    for (let row = 0; row < rows; row++) {
      for (let at = 2 * firsts[row]; at < 2 * firsts[row + 1] && states[row] === RowState.selected; at += 2) {
        time.start = periods ? periods[at] : NaN;
        time.end = periods ? periods[at + 1] : NaN;
        let text = Number.isNaN(time.start) ? undefined : reader.textOfPeriod(time, record.interpreter);
        if (!text) {
          const [block, start] = [table.bufferAt(spans[at]), table.offsetAt(spans[at])];
          text = reader.derive(record.interpreter, block, start, start + spans[at + 1] - spans[at]);
          // A condition would look into an array for times.
          if (record.interpreter.takeUnread() || (periods && block[start] === OPEN_ARRAY))
            states[row] = RowState.unsure;
        }
        if (text !== lastText) address = text ? table.copy(text) : table.missing;
        lastText = text;
        if (address === 0) states[row] = RowState.unsure;
        derived[at] = address || table.missing;
        derived[at + 1] = derived[at] + (text ?? JSON_NULL).length;
      }
    }
  }
}
