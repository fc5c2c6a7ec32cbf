// Splits a row of CSV into cells, by RFC 4180 and as people really save CSV. assembly/rows.ts is the SIMD version.
//
// A quote opens a quoted cell only as the cell's first byte, and anywhere else is text. A cell with text after its
// closing quote is taken as it stands. If such a cell also spans lines, the likely cause is a quote that never closed.
import { CR, LF } from '../../simd';
import { QUOTE } from '../json/tokens';

/** If two delimiters fit equally well, the earlier in this list wins, since a cell is less likely to contain it. */
export const DELIMITERS = [...Buffer.from('\t;|,')];

export interface Dialect {
  delimiter: number;
  /** Whether a quoted cell may hold a delimiter or a line break. */
  quoting: boolean;
}

interface Row {
  /** Where each cell ends: at its delimiter, or at the row's LF. */
  cellEnds: number[];
  /** The offset after the row's LF, or -1 if the block ends inside quotes. */
  end: number;
  /** Whether a cell spans lines and has text after its closing quote. */
  isBroken: boolean;
}

/** Finds the cells of the row at `start`. `inQuotes` says that `start` begins a line inside a quoted cell. */
export function readRow(block: Buffer, start: number, { delimiter, quoting }: Dialect, inQuotes = false): Row {
  const row: Row = { cellEnds: [], end: -1, isBroken: false };
  for (let at = start; row.end < 0; at++) {
    const first = at;
    const resumes = inQuotes && at === start;
    for (let isOpen = resumes; isOpen || (quoting && block[at] === QUOTE); isOpen = false) {
      at = block.indexOf(QUOTE, isOpen ? at : at + 1) + 1;
      if (at === 0) return row;
    }
    if (at > first && block[at] !== delimiter && block[at] !== LF && block[at] !== CR)
      row.isBroken ||= resumes || block.subarray(first, at).includes(LF);
    while (block[at] !== delimiter && block[at] !== LF) at++;
    row.cellEnds.push(at);
    if (block[at] === LF) row.end = at + 1;
  }
  return row;
}

/** Whether a row has nothing but delimiters and spaces, which is how a spreadsheet saves an empty row. */
export function isEmptyRow(block: Buffer, start: number, delimiter: number): boolean {
  let at = start;
  while (block[at] === delimiter || block[at] === CR || block[at] === 0x20 || block[at] === 0) at++;
  return block[at] === LF;
}

/** Whether a cell begins and ends with a quote, and every quote between those two is doubled. */
export function isQuoted(block: Buffer, start: number, end: number): boolean {
  if (block[start] !== QUOTE) return false;
  for (let at = start + 1; at < end; at++) {
    if (block[at] !== QUOTE) continue;
    if (++at === end) return true;
    if (block[at] !== QUOTE) break;
  }
  return false;
}

/** Returns what a quoted cell holds, trimmed, as for the name of a column. Any other text is returned as it is. */
export function withoutQuotes(text: string): string {
  const isWrapped = text.startsWith('"') && isQuoted(Buffer.from(text), 0, Buffer.byteLength(text));
  return isWrapped ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
}

/** Whether a writer of tab-separated values, which quotes only where it must, would have quoted this cell. */
export function hasReasonForQuotes(block: Buffer, start: number, end: number): boolean {
  return /[",\t\n]/.test(block.toString('latin1', start + 1, end - 1));
}
