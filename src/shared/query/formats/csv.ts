// Tables as a record format. An index is of no use: whether a line begins a row depends on all the lines before it.

import { rowFraming, type Table, TableRecord } from '../../record';
import { flatPrefilters } from './flat';
import { asItIs } from './json';
import type { RecordFormat } from './table';

export const csvFormat: RecordFormat = {
  framing: ({ table }, scope) => rowFraming(table as Table, scope),
  reader: ({ layout }, scope) => new TableRecord(layout.table as Table, scope),
  prefilters: (demands, scope) => flatPrefilters(demands, { spell: asItIs, holdsJson: true }, scope),
};
