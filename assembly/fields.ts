// Writes the selected rows of a table of spans as JSON Lines, CSV or text. `FieldRenderer` is the plain version.

import { Lead, RowState } from '../src/shared/simd/constants';
import { BACKSLASH, QUOTE } from './ascii';
import { copyShort } from './lines';
import { List } from './list';
import { Column, Table } from './spans';
import { AS_CSV, writeString } from './strings';
import { charAt, WIDTH_BITS } from './utf8';

/** A copy may write this much beyond its end, and a cell may gain two quotes. */
const SPARE_BYTES: usize = 34;

@unmanaged
export class RowFormat {
  /** The end of what `writeRows` has written. */
  end: usize;
  fields: List<Field>;
  ending: usize;
  endingLength: usize;
  /** How `writeString` is to write a string, or 0 for JSON. */
  escaping: i32;
  /** If formulas are guarded, this has a `Lead` for each character of the first plane. */
  leads: usize;
}

@unmanaged
class Field {
  column: Column;
  /** The text before the value. */
  prefix: usize;
  prefixLength: usize;
}

/** Writes the rows from `row` until `to`. Returns `to`, or the first row that it is not sure of or has no room for. */
export function writeRows(table: Table, format: RowFormat, row: usize, to: usize, out: usize, limit: usize): usize {
  for (; row < to; row++) {
    if (load<u8>(table.states + row) !== RowState.selected) continue;
    const end = inline.always(writeRow(format, row, out, limit));
    if (!end) break;
    out = end;
  }
  format.end = out;
  return row;
}

/** Returns the end of what it has written, or 0. */
function writeRow(format: RowFormat, row: usize, rowStart: usize, limit: usize): usize {
  let out = rowStart;
  for (let index = 0; index < format.fields.length; index++) {
    const field = format.fields.at(index);
    const start = load<usize>(field.column.spans + 8 * row);
    const end = load<usize>(field.column.spans + 8 * row, 4);
    if (out + field.prefixLength + (end - start) + format.endingLength + SPARE_BYTES > limit) return 0;
    out = append(field.prefix, field.prefixLength, out);
    out = inline.always(writeValue(format, start, end, out));
    if (!out) return 0;
  }
  if (out === rowStart && format.escaping === AS_CSV) return 0;
  return append(format.ending, format.endingLength, out);
}

function writeValue(format: RowFormat, start: usize, end: usize, out: usize): usize {
  const first = load<u8>(start);
  const escaping = format.escaping;
  if (first === QUOTE && escaping) {
    const leads = format.leads;
    if (leads && !inline.always(isHarmless(leads, start + 1, end))) return 0;
    return inline.always(writeString(start + 1, end - 1, escaping, out, out));
  }
  // Only an array, an object, NaN and Infinity begin with a bracket, a brace or a capital.
  const head = load<u8>(start + usize(first === 0x2d));
  if (head === 0x7b || (head > 0x40 && head <= 0x5b)) return 0;
  return first === 0x6e && escaping ? out : append(start, end - start, out);
}

/** Whether it is known that no formula begins with the character at `at`. */
function isHarmless(leads: usize, at: usize, end: usize): bool {
  const code = inline.always(charAt(at, end)) >> WIDTH_BITS;
  return code !== BACKSLASH && code < 0x10000 && load<u8>(leads + code) === Lead.harmless;
}

function append(text: usize, length: usize, out: usize): usize {
  inline.always(copyShort(text, length, out));
  return out + length;
}
