// Puts some cells of a table's row into their columns. `TableRecord` is the plain version.

import { CellQuotes, Spelling } from '../src/shared/simd/constants';
import { OPEN_OBJECT, QUOTE } from './ascii';
import { putText } from './copy';
import { isSpace, mayEndInJson } from './json';
import { hasByteOrderMark, LF } from './lines';
import { List } from './list';
import { listCells } from './rows';
import { Column } from './spans';

@unmanaged
export class Cells {
  wanted: List<WantedCell>;
  /** How many cells to list, and the room for their ends. */
  count: u32;
  ends: usize;
  lastPlace: u32;
  delimiter: u32;
  quoting: u32;
  quotes: CellQuotes;
  /** Set if a path names no column, and so is looked up in any JSON that ends the row. */
  readsJson: bool;
}

@unmanaged
class WantedCell {
  column: Column;
  place: u32;
}

/** Returns false if it is not sure of the row. */
export function readCells(cells: Cells, start: usize, end: usize): bool {
  const delimiter = u8(cells.delimiter);
  let first = start;
  while (load<u8>(first) !== LF && (load<u8>(first) === delimiter || load<u8>(first) <= 0x20)) first++;
  if (load<u8>(first) === LF || hasByteOrderMark(start) || (cells.readsJson && mayEndInJson(start, end))) return false;
  const ends = cells.ends;
  const count = listCells(0, start, delimiter, bool(cells.quoting), cells.count, ends);
  for (let index = 0; index < cells.wanted.length; index++) {
    const cell = cells.wanted.at(index);
    const place = cell.place;
    if (place >= count) continue;
    let from = place ? load<usize>(ends + 4 * place - 4) + 1 : start;
    let to = load<usize>(ends + 4 * place);
    if (place === cells.lastPlace && load<u8>(from) === OPEN_OBJECT) return false;
    while (from < to && isSpace(load<u8>(from))) from++;
    while (from < to && isSpace(load<u8>(to - 1))) to--;
    const quotes = usize(from < to && load<u8>(from) === QUOTE && cells.quotes !== CellQuotes.text);
    if (quotes && (cells.quotes === CellQuotes.unsure || to - from < 2 || load<u8>(to - 1) !== QUOTE)) return false;
    if (!putText(cell.column, from + quotes, to - quotes, quotes ? Spelling.doubledQuotes : Spelling.plain))
      return false;
  }
  return true;
}
