// Notices a row that is the table's header again, as where two files were joined.

import { QUOTE } from '../json/tokens';
import { readRow, withoutQuotes } from './cells';
import { hasBytesAt, skipByteOrderMark } from './record';
import type { Table } from './table';

/** Says whether the row at `start` has the names of the columns for its cells, and if so, in which order. */
export type HeaderTest = (block: Buffer, start: number) => 'same' | 'reordered' | undefined;

/** Returns no test if there is no header, or if it has no letter, since a row of data may well have its numbers. */
export function headerTest(table: Table): HeaderTest | undefined {
  const { columns, hasHeader, declaration } = table;
  if (!hasHeader || declaration !== undefined || !/\p{L}/u.test(columns.join())) return undefined;
  const sorted = columns.toSorted();
  // The test is made of every row, so it first compares the row's start with the names that have its first byte.
  const byFirstByte = Array.from({ length: 256 }, (): Buffer[] => []);
  for (const name of columns.map((column) => Buffer.from(column))) if (name.length > 0) byFirstByte[name[0]].push(name);
  // Programs that save a row's number give that column no name.
  if (columns[0] === '')
    for (const lead of ['', '"']) {
      const start = Buffer.concat([Buffer.from(lead), Buffer.of(table.delimiter)]);
      byFirstByte[start[0]].push(start);
    }

  return (block, start) => {
    const first = skipByteOrderMark(block, start);
    const at = block[first] === QUOTE ? first + 1 : first;
    for (const name of byFirstByte[block[at]]) {
      if (!hasBytesAt(block, at, name)) continue;
      const { cellEnds } = readRow(block, first, table);
      if (cellEnds.length !== columns.length) break;
      const cellAt = (place: number): string =>
        withoutQuotes(block.toString('utf8', (cellEnds[place - 1] ?? first - 1) + 1, cellEnds[place]).trim());
      if (!cellEnds.every((_, place) => columns.includes(cellAt(place)))) break;
      const cells = cellEnds.map((_, place) => cellAt(place));
      if (cells.every((cell, place) => cell === columns[place])) return 'same';
      return cells.sort().every((cell, place) => cell === sorted[place]) ? 'reordered' : undefined;
    }
    return undefined;
  };
}
