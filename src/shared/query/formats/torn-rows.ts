// A query with only patterns selects lines, and where a table's cells have line breaks, a line may be part of a row.

import { findTable, rowFraming, type Sample, TAB } from '../../record';
import type { Scope } from '../../simd';
import { extensionOf } from './detect';

/** For an input named as a table, returns a function that gives a warning if selected lines are not whole rows. */
export function tornRowsWarning(
  sample: Sample,
  path: string,
  scope: Scope,
): ((lines: Buffer) => string | undefined) | undefined {
  const { table } = findTable(sample, { names: [], prefersTabs: extensionOf(path) === 'tsv' });
  if (!table.quoting) return undefined;
  const framing = rowFraming({ ...table, isQuotingDoubtful: false }, scope);
  const option = `--input-format ${table.delimiter === TAB ? 'tsv' : 'csv'}`;
  return (lines) => {
    const rows = framing.recordsOf(lines);
    return rows.flawed > 0 || rows.fatalFlaw || rows.count() < rows.lines.count()
      ? `some selected lines are not whole rows, as where a cell has a line break; for whole rows under their header, pass ${option}`
      : undefined;
  };
}
