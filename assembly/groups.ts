// Counts the selected rows of a table of spans by some columns, of which one at most is a list. The result is an entry
// for each distinct key, as src/shared/output/count/entries.ts describes it.

import { HEADER_BYTES, RowState, WORD_BYTES } from '../src/shared/simd/constants';
import { OPEN_OBJECT, QUOTE } from './ascii';
import { copyShort } from './lines';
import { List } from './list';
import { Column, Table } from './spans';
import { writeString } from './strings';
import { isSame, SPREAD } from './words';

/** A slot has the address of an entry, and the last row that counted for that entry. */
const SLOT_BYTES: usize = 8;

@unmanaged
export class Groups {
  keys: List<Column>;
  /** The column that is a list, or else any of them. */
  list: Column;
  /** Room for four slots for each value of `list`. */
  slots: usize;
  /** Room for an entry for each value of `list`. */
  drafts: usize;
}

/** Returns the most bytes that a table's entries can take. A row with an array or an object as a key becomes unsure. */
export function measureKeys(table: Table, groups: Groups): f64 {
  const list = groups.list;
  let bytes = u64(firstValue(list, table.rows)) * (HEADER_BYTES + WORD_BYTES + (1 + WORD_BYTES) * groups.keys.length);
  for (let part = 0; part < groups.keys.length; part++) {
    const column = groups.keys.at(part);
    for (let row: usize = 0; row < table.rows; row++) {
      if (load<u8>(table.states + row) !== RowState.selected) continue;
      for (let index = firstValue(list, row); index < firstValue(list, row + 1); index++) {
        const span = column.spans + 8 * (column === list ? index : row);
        // A bracket differs from a brace only in the bit 0x20.
        if ((load<u8>(load<usize>(span)) | 0x20) === OPEN_OBJECT) store<u8>(table.states + row, RowState.unsure);
        bytes += load<u32>(span, 4) - load<u32>(span);
      }
    }
  }
  return f64(bytes);
}

/** Counts the rows from `row` until `to`. Returns the end of the entries, which begin at `out`. */
export function countRows(table: Table, groups: Groups, row: usize, to: usize, out: usize): usize {
  const slots = groups.slots;
  const slotCount = usize(2) << (32 - clz(firstValue(groups.list, to) - firstValue(groups.list, row)));
  for (let at: usize = 0; at < slotCount * SLOT_BYTES; at += 16) v128.store(slots + at, i8x16.splat(0));
  const keyOffset = usize(HEADER_BYTES + WORD_BYTES + groups.keys.length);
  // All the keys are written first, since the processor is slow to read back what it has only just written in parts.
  const draftsEnd = writeDrafts(table, groups, row, to, keyOffset);
  for (let draft = groups.drafts; draft < draftsEnd; ) {
    const key = draft + keyOffset;
    const length = load<usize>(draft, 4);
    const ownRow = load<usize>(draft, HEADER_BYTES);
    let place = inline.always(hashOf(key, length));
    let slot: usize;
    let entry: usize;
    do {
      slot = slots + (place++ & (slotCount - 1)) * SLOT_BYTES;
      entry = load<usize>(slot);
    } while (entry && !(load<usize>(entry, 4) === length && inline.always(isSame(entry + keyOffset, key, length))));
    if (entry) {
      // A value that an array repeats counts once.
      store<u32>(entry, load<u32>(entry, HEADER_BYTES) + u32(load<usize>(slot, 4) !== ownRow), HEADER_BYTES);
      for (let kind: usize = HEADER_BYTES + WORD_BYTES; kind < keyOffset; kind++)
        if (load<u8>(draft + kind) > load<u8>(entry + kind)) store<u8>(entry + kind, 1);
    } else {
      inline.always(copyShort(draft, keyOffset + length, out));
      store<u32>(out, 1, HEADER_BYTES);
      store<usize>(slot, out);
      out += keyOffset + length;
    }
    store<usize>(slot, ownRow, 4);
    draft = key + length;
  }
  return out;
}

/** Writes an entry for each value, with the number of its row in place of a count. Returns their end. */
function writeDrafts(table: Table, groups: Groups, row: usize, to: usize, keyOffset: usize): usize {
  const list = groups.list;
  let out = groups.drafts;
  for (; row < to; row++) {
    if (load<u8>(table.states + row) !== RowState.selected) continue;
    for (let index = firstValue(list, row); index < firstValue(list, row + 1); index++) {
      const end = inline.always(writeKey(groups, row, index, out + HEADER_BYTES + WORD_BYTES, out + keyOffset));
      store<u32>(out, keyOffset - HEADER_BYTES);
      store<u32>(out, end - out - keyOffset, 4);
      store<u32>(out, row, HEADER_BYTES);
      out = end;
    }
  }
  return out;
}

function firstValue(column: Column, row: usize): usize {
  return load<usize>(column.firsts + 4 * row);
}

/** Writes the key of a row, with the list's value at `index`, and notes in `kinds` which of its parts are strings. */
function writeKey(groups: Groups, row: usize, index: usize, kinds: usize, out: usize): usize {
  for (let part = 0; part < groups.keys.length; part++) {
    const column = groups.keys.at(part);
    const span = column.spans + 8 * (column === groups.list ? index : row);
    const start = load<usize>(span);
    const end = load<usize>(span, 4);
    const first = load<u8>(start);
    const isNull = first === 0x6e;
    const text = out + WORD_BYTES;
    out = text;
    if (first === QUOTE) out = inline.always(writeString(start + 1, end - 1, 0, text, text));
    else if (!isNull) {
      inline.always(copyShort(start, end - start, text));
      out += end - start;
    }
    store<u32>(text - WORD_BYTES, isNull ? 0 : u32(out - text + 1));
    store<u8>(kinds + part, u8(first === QUOTE));
  }
  return out;
}

function hashOf(key: usize, length: usize): usize {
  let hash: u64 = 0;
  for (; length > 8; length -= 8, key += 8) hash = (rotl<u64>(hash, 29) ^ load<u64>(key)) * SPREAD;
  hash = (rotl<u64>(hash, 29) ^ (load<u64>(key) << (64 - 8 * u64(length)))) * SPREAD;
  return usize(((hash ^ (hash >> 32)) * SPREAD) >> 40);
}
