// Tables as a record format. They use no index, since whether a line begins a row depends on all the lines before it.

import { columnOf, type FieldName, fieldNameOf, rowFraming, type Table, TableRecord } from '../../record';
import { requiredPaths } from '../query';
import { flatPrefilters } from './flat-prefilters';
import type { RecordFormat } from './format';

export const csvFormat: RecordFormat = {
  noun: 'CSV',
  framing: ({ table }, scope) => rowFraming(table as Table, scope),
  reader: ({ layout }, scope) => new TableRecord(layout.table as Table, scope),
  prefilters(demands, scope, query) {
    const { columns } = query.layout.table as Table;
    const isColumn = (name?: FieldName): boolean =>
      name !== undefined &&
      (name.position === undefined ? columnOf(columns, name.text) >= 0 : name.position < columns.length);
    const holdsJson = !requiredPaths(query).every(({ steps, derived }) => derived || isColumn(fieldNameOf(steps)));
    return flatPrefilters(demands, { holdsJson, isTable: true }, scope);
  },
};
