// Writes the entries of --count-by for a table of spans. A kernel joins the rows that have one key into one entry.

import type { TableRenderer } from '../../query';
import type { KeyColumn, SpanTable } from '../../record';
import { LIST_VALUES, RowState } from '../../simd';

const SLOT_BYTES = 8;
/** Rows whose entries could take more than this are left to the plain path. */
const MAX_ENTRY_BYTES = 2 * 2 ** 20;
/** The kernel may write this much beyond the entries. */
const SPARE_BYTES = 32;

/** Returns nothing if more than one of the keys is a list. */
export function countingRenderer(keys: KeyColumn[], table: SpanTable): TableRenderer | undefined {
  const { structures, states } = table;
  const columns = keys.map(({ column }) => column);
  const [list = columns[0], otherList] = columns.filter(({ isList }) => isList);
  if (otherList) return undefined;
  const slots = structures.room(4 * LIST_VALUES * SLOT_BYTES).byteOffset;
  const drafts = structures.room(MAX_ENTRY_BYTES).byteOffset;
  const entries = structures.room(MAX_ENTRY_BYTES);
  const groups = structures.add([structures.list(columns.map(({ address }) => address)), list.address, slots, drafts]);
  return {
    prepare() {
      for (const key of keys) key.load();
      if (table.kernels.measureKeys(table.address, groups) > MAX_ENTRY_BYTES - SPARE_BYTES)
        states.fill(RowState.unsure);
    },
    render(from, to, out) {
      const end = table.kernels.countRows(table.address, groups, from, to, entries.byteOffset);
      out.bytes(entries, 0, end - entries.byteOffset);
    },
  };
}
