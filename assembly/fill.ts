// Fills a table of spans with a row for each record. Each format's reader takes only the records that it is sure of.
import { COPY_BYTES, LIST_VALUES, RowState, TABLE_ROWS } from '../src/shared/simd/constants';
import { Access, findAccessFields, putAccessFields } from './access';
import { Cells, readCells } from './cells';
import { JsonPaths, readJsonLine } from './json-paths';
import { lineEnd } from './lines';
import { Pairs, readLogLine } from './log';
import { nextSerial, putMissing, resumeSerial, Table, useTable } from './spans';
import { readTemplateLine, Template } from './template';

/** How the records are read. A log has the first two, and also the third if its lines may be an access log's. */
@unmanaged
export class Readers {
  json: JsonPaths | null;
  pairs: Pairs | null;
  access: Access | null;
  template: Template | null;
  cells: Cells | null;
}

/** Adds the lines from `at` to `end`, or else the one row of CSV there. Returns where it stopped if the table is full. */
export function fillTable(table: Table, readers: Readers, at: usize, end: usize): usize {
  useTable(table);
  let row = table.rows;
  for (; at < end && row < u32(TABLE_ROWS); row++) {
    // Half of the room is kept for one long record, and for the values that are derived later.
    if (table.copiedBytes > usize(COPY_BYTES / 2) || table.elements > u32(LIST_VALUES / 2)) break;
    const serial = nextSerial();
    const next = readRecord(readers, at, end);
    resumeSerial(serial);
    store<u8>(table.states + row, next ? RowState.selected : RowState.unsure);
    store<u32>(table.bounds + 8 * row, at);
    at = next ? next : readers.cells ? end : lineEnd(at);
    store<u32>(table.bounds + 8 * row, at, 4);
    for (let index = 0; index < table.columns.length; index++) {
      const column = table.columns.at(index);
      if (column.stamp < serial) putMissing(column);
      store<u32>(column.firsts + 4 * row, column.count, 4);
    }
  }
  table.rows = row;
  return at;
}

/** Returns the end of the record at `start`, or 0 if it is not sure of the record. */
function readRecord(readers: Readers, start: usize, limit: usize): usize {
  const json = readers.json;
  if (json && load<u16>(start) === 0x227b) return readJsonLine(json, start);
  const pairs = readers.pairs;
  const access = readers.access;
  if (pairs) return readLogLine(pairs, access, start);
  const cells = readers.cells;
  if (cells) return readCells(cells, start, limit) ? limit : 0;
  const end = lineEnd(start);
  if (access) return findAccessFields(access, start, end) && putAccessFields(access) ? end : 0;
  const template = readers.template;
  return template && readTemplateLine(template, start, end) ? end : 0;
}
