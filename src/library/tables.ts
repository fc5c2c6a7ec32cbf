// The options of each exported function.

import {
  byteInputOptions,
  fieldOptions,
  flag,
  lineInputOptions,
  outputOptions,
  resourceOptions,
  selectionOptions,
} from '../shared/options';
import { fanOptions } from '../zfan/options';

/** A record has no header line, and no other format than an object. */
const { header: _, ...recordSelection } = selectionOptions;
const selectOptions = { ...selectionOptions, ...fieldOptions, ...lineInputOptions, ...resourceOptions };
const quiet = flag({ help: 'Silence the warnings that cannot mean missing lines.' });

/** Each table has the name of the type that is made of it. */
export const TABLES = {
  ReaderOptions: { ...selectOptions, ...byteInputOptions },
  SelectOptions: selectOptions,
  RecordOptions: { ...recordSelection, fields: fieldOptions.fields, ...lineInputOptions, ...resourceOptions },
  WriterOptions: { ...outputOptions, ...resourceOptions },
  FanOptions: { ...fanOptions, quiet },
};
