// Notices a row that is a header, as where two files were joined.

import { QUOTE } from '../json/tokens';
import { readRow, withoutQuotes } from './cells';
import { skipByteOrderMark } from './record';
import type { Table } from './table';

/** Says whether the row at `start` is the table's own header, or one with its names in other places. */
export type HeaderTest = (block: Buffer, start: number) => 'same' | 'other' | undefined;

/** Letters that differ only in this bit differ only in case. */
const CASE_BIT = 0x20;

/** Returns no test if the names have no letter, since a row of data may well have those numbers. */
export function headerTest(table: Table): HeaderTest | undefined {
  const { columns, declaration } = table;
  if (declaration !== undefined || !/\p{L}/u.test(columns.join())) return undefined;
  const names = columns.map((name) => name.toLowerCase());
  const known = new Set(names);
  // The test is made of every row, so it first compares the row's start with the names that have its first byte.
  const byFirstByte = Array.from({ length: 256 }, (): Buffer[] => []);
  // Programs that save a row's number give that column no name.
  const delimiter = String.fromCharCode(table.delimiter);
  for (const lead of [...columns, ...(columns[0] === '' ? [delimiter, `"${delimiter}`] : [])].map((text) =>
    Buffer.from(text),
  ))
    if (lead.length > 0) byFirstByte[lead[0] | CASE_BIT].push(lead);

  return (block, start) => {
    const first = skipByteOrderMark(block, start);
    const at = block[first] === QUOTE ? first + 1 : first;
    for (const lead of byFirstByte[block[at] | CASE_BIT]) {
      let same = 1;
      while (same < lead.length && (block[at + same] | CASE_BIT) === (lead[same] | CASE_BIT)) same++;
      if (same < lead.length) continue;
      const { cellEnds } = readRow(block, first, table);
      const cells = cellEnds.map((end, place) =>
        withoutQuotes(block.toString('utf8', (cellEnds[place - 1] ?? first - 1) + 1, end).trim()).toLowerCase(),
      );
      if (
        cells.every((cell, place) => cell === (names[place] ?? '')) &&
        names.slice(cells.length).every((name) => !name)
      )
        return 'same';
      // A row of data may have some of the names, as in a table of distances, but hardly all of them or nothing else.
      const named = new Set(cells.filter((cell) => cell !== '' && known.has(cell))).size;
      const hasAll = named === known.size - Number(known.has(''));
      return named > 1 && (hasAll || named === cells.length) ? 'other' : undefined;
    }
    return undefined;
  };
}
