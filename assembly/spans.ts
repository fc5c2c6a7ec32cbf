// A table of spans, as the kernels that fill it see it. src/shared/record/spans/table.ts describes the table, and writes
// the structures here field by field.
import { List } from './list';

@unmanaged
export class Table {
  rows: u32;
  /** How many bytes of `copies` are in use. */
  copiedBytes: usize;
  /** How many elements of arrays have been met. */
  elements: u32;
  copies: usize;
  /** A byte for each row. */
  states: usize;
  /** The start and the end of each row's record. */
  bounds: usize;
  columns: List<Column>;
}

@unmanaged
export class Column {
  /** The `serial` at which the column last got a value. */
  stamp: u64;
  count: usize;
  /** The start and the end of each value. */
  spans: usize;
  /** For each row, how many values the rows before it have. */
  firsts: usize;
}

/** The table that is being filled. */
export let table = changetype<Table>(0);
/** Numbers each record, and each element of an array that a column lists. */
export let serial: u64 = 0;
let lastSerial: u64 = 0;

export function useTable(given: Table): void {
  table = given;
}

export function nextSerial(): u64 {
  serial = ++lastSerial;
  return serial;
}

/** Goes back to a record after the elements of one of its arrays. */
export function resumeSerial(earlier: u64): void {
  serial = earlier;
}

/** Gives a column its value for the current record or element, in place of any that it has. */
export function put(column: Column, start: usize, end: usize): void {
  const index = column.count - usize(column.stamp === serial);
  store<u64>(column.spans + 8 * index, u64(start) | (u64(end) << 32));
  column.count = index + 1;
  column.stamp = serial;
}

export function putMissing(column: Column): void {
  const missing = table.copies;
  inline.always(put(column, missing, missing + 4));
}

/** Ends a record or an element, of which each of the columns must have at least one value. */
export function fillGaps(columns: List<Column>): void {
  for (let index = 0; index < columns.length; index++)
    if (columns.at(index).stamp < serial) putMissing(columns.at(index));
}
