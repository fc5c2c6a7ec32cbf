// Writes the entries of --count-by for a table of spans. A kernel joins the rows that have one key into one entry.

import type { TableRenderer } from '../../query';
import { type Column, type KeyColumn, type SpanTable, startsContainer } from '../../record';
import { HEADER_BYTES, kernelsFor, LIST_VALUES, RowState, type Scope, WORD_BYTES } from '../../simd';

const SLOT_BYTES = 8;
/** Rows whose entries could take more than this are left to the plain path. */
const MAX_ENTRY_BYTES = 4 * 2 ** 20;

/** Returns nothing if more than one of the keys is a list. */
export function countingRenderer(keys: KeyColumn[], table: SpanTable, scope: Scope): TableRenderer | undefined {
  const { structures, states } = table;
  const columns = keys.map(({ column }) => column);
  const [list = columns[0], otherList] = columns.filter(({ isList }) => isList);
  if (otherList) return undefined;
  const slots = structures.room(4 * LIST_VALUES * SLOT_BYTES).byteOffset;
  const groups = structures.add([structures.list(columns.map(({ address }) => address)), list.address, slots]);
  const entries = scope.allocate(MAX_ENTRY_BYTES);
  if (!kernelsFor(entries)) return undefined;
  const fixedBytes = HEADER_BYTES + WORD_BYTES + (1 + WORD_BYTES) * columns.length;

  /** Returns the most that a column adds to the entries. The kernel does not take an array or an object as a key. */
  const measure = ({ spans, firsts, isList }: Column): number => {
    let bytes = 0;
    for (let row = 0, { rows } = table; row < rows; row++) {
      const uses = isList ? 1 : list.firsts[row + 1] - list.firsts[row];
      for (let at = 2 * firsts[row]; at < 2 * firsts[row + 1] && states[row] === RowState.selected; at += 2) {
        if (startsContainer(table.bufferAt(spans[at])[table.offsetAt(spans[at])])) states[row] = RowState.unsure;
        bytes += uses * (spans[at + 1] - spans[at]);
      }
    }
    return bytes;
  };
  return {
    prepare() {
      for (const key of keys) key.load();
      const bytes = columns.reduce((sum, column) => sum + measure(column), fixedBytes * list.firsts[table.rows]);
      if (bytes > MAX_ENTRY_BYTES) states.fill(RowState.unsure);
    },
    render(from, to, out) {
      const end = table.kernels.countRows(table.address, groups, from, to, entries.byteOffset);
      out.bytes(entries, 0, end - entries.byteOffset);
    },
  };
}
