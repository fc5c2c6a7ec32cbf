// A KEY's values in a table of spans. Those of a function, such as hour(t), are derived from the column of its path.

import { RowState, type Scope } from '../../simd';
import { OPEN_ARRAY } from '../json/tokens';
import { type Key, timeUnitOf } from '../key';
import { KeyReader } from '../key-reader';
import { Column } from './column';
import type { SpanTable } from './table';

export class KeyColumn {
  /** Has the values of the selected rows, once `load` has been called. */
  readonly column: Column;
  private readonly source: Column;
  /** A member that is itself named hour(t) takes the place of the function. */
  private readonly namesake?: Column;
  private readonly times?: () => Float64Array;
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
    const periods = this.times?.();
    const { interpreter } = record;
    let lastStart = NaN;
    let lastEnd = NaN;
    let address = 0;
    for (let row = 0; row < rows; row++) {
      for (let at = 2 * firsts[row]; at < 2 * firsts[row + 1] && states[row] === RowState.selected; at += 2) {
        const start = periods ? periods[at] : NaN;
        const end = periods ? periods[at + 1] : NaN;
        if (start !== lastStart || end !== lastEnd) {
          const isKnown = !Number.isNaN(start) && reader.deriveFromPeriod(start, end, interpreter.zone);
          address =
            isKnown || this.derive(spans[at], spans[at + 1]) ? table.copy(reader.block, reader.start, reader.end) : 0;
          if (address && reader.isNull) address = table.missing;
          lastStart = isKnown ? start : NaN;
          lastEnd = end;
        }
        if (address === 0) states[row] = RowState.unsure;
        derived[at] = address || table.missing;
        derived[at + 1] = derived[at] + reader.end - reader.start;
      }
    }
  }

  /** Has the reader derive from the value at these addresses. Returns false if only the plain path can tell. */
  private derive(from: number, to: number): boolean {
    const { table } = this;
    const { interpreter } = table.record;
    const [block, start] = [table.bufferAt(from), table.offsetAt(from)];
    this.reader.derive(interpreter, block, start, start + to - from);
    // A condition would look into an array for times.
    return !interpreter.takeUnread() && !(this.times && block[start] === OPEN_ARRAY);
  }
}
