// Tables as a record format. An index knows no columns, so only a query of patterns uses it.

import type { Speller } from '../../pattern';
import {
  columnOf,
  DeclaredRecord,
  type FieldName,
  fieldNameOf,
  type Key,
  rowFraming,
  type Table,
  TableRecord,
} from '../../record';
import { flatPrefilters } from './flat-prefilters';
import { keysOf, type RecordFormat } from './format';

const spellAlphanumeric: Speller = (code) => /^[a-z\d]$/i.exec(String.fromCodePoint(code))?.[0];

export const csvFormat: RecordFormat = {
  noun: 'CSV',
  framing: ({ table }, scope) => rowFraming(table as Table, scope),
  reader({ layout }, scope) {
    const table = layout.table as Table;
    return table.conventions ? new DeclaredRecord(table, table.conventions, scope) : new TableRecord(table, scope);
  },
  prefilters(demands, scope, { layout }) {
    const { columns, conventions } = layout.table as Table;
    const keys = keysOf(demands);
    const isColumn = (name?: FieldName): boolean =>
      name !== undefined &&
      (name.position === undefined ? columnOf(columns, name.text) >= 0 : name.position < columns.length);
    const holdsJson = !keys.every(({ steps }) => isColumn(fieldNameOf(steps)));
    const escapesOf = ({ steps }: Key): string | undefined => {
      const name = fieldNameOf(steps);
      return name && conventions?.escapes[name.position ?? columnOf(columns, name.text)];
    };
    const kinds = keys.map(escapesOf);
    const spell = kinds.includes('percent') || kinds.includes('plus') ? spellAlphanumeric : undefined;
    const escapes = kinds.includes('zeek') ? ['\\x'] : [];
    return flatPrefilters(demands, { holdsJson, isTable: true, spell, escapes }, scope);
  },
};
