// The types of the exported functions' options. For the package's users, scripts/option-types.mjs declares them as
// interfaces, in which each option has its help as a comment.

import type { Option } from '../shared/options';
import type { TABLES } from './tables';

type Given<Table> = { [Key in keyof Table]?: Table[Key] extends Option<unknown, infer Value> ? Value : never };
type Abortable = { signal?: AbortSignal };

export type ReaderOptions = Given<typeof TABLES.ReaderOptions> & Abortable;
export type SelectOptions = Given<typeof TABLES.SelectOptions> & Abortable;
export type RecordOptions = Given<typeof TABLES.RecordOptions> & Abortable;
export type WriterOptions = Given<typeof TABLES.WriterOptions>;
export type FanOptions = Given<typeof TABLES.FanOptions> & Abortable;
