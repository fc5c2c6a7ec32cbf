// DuckDB and Arrow take a column from each folder of a split, and put it in place of any field of that name. So a
// folder such as day=2023-01-31, whose name is not that of its key's own field, must not hold rows with a field `day`.

import { usageError } from '../../base';
import type { RecordRenderer } from '../../query';
import { parsePaths, spellPath } from '../../record';
import { RowState } from '../../simd';

/** Writes records as they are, and fails at one that has a field named like one of these columns. */
export function wholeRecords(columns: string[]): RecordRenderer {
  // DuckDB ignores the case of names.
  const spellings = columns.flatMap((name) => [name.toLowerCase(), name.toUpperCase(), capitalised(name), name]);
  const hidden = parsePaths([...new Set(spellings)].map((name) => spellPath([name])));
  return {
    render(record, start, end, out) {
      for (const { text, steps } of hidden) if (record.find(steps)) throw hiddenField(text);
      out.bytes(record.source, start, end);
    },
    forTable(table) {
      const hiddenColumns = hidden.map(({ steps }) => table.column(steps));
      return {
        prepare() {
          for (const column of hiddenColumns) table.doubtRowsWith(column);
        },
        render(from, to, out) {
          for (let row = from; row < to; row++)
            if (table.states[row] === RowState.selected) out.bytes(table.block, table.startOf(row), table.endOf(row));
        },
      };
    },
  };
}

export function hiddenField(name: string): Error {
  return usageError(
    `the records have a field ${name}, which DuckDB would replace with the value of the folder of that name; give the folders another name, as in --split-by 'day(t) as split_day'`,
  );
}

function capitalised(name: string): string {
  return name[0].toUpperCase() + name.slice(1).toLowerCase();
}
