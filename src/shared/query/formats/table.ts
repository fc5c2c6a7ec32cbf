// The record formats. Each is one file in this folder, and says which shortcuts are sound for it.
import type { Matcher } from '../../pattern';
import type { RecordReader } from '../../record';
import type { Scope } from '../../simd';
import type { TestedCondition } from '../condition';
import type { Prefilter } from '../filter';
import type { Query } from '../query';
import { jsonFormat } from './json';

export interface RecordFormat {
  /** With `exact`, the reader takes only what the format's standard allows. */
  reader(scope: Scope, exact: boolean): RecordReader;
  /** Each passes every record in which all the conditions and one of the alternatives hold, and a string matches. */
  prefilters(conditions: TestedCondition[], alternatives: TestedCondition[], strings?: Matcher): Prefilter[];
  /** Whether what an index says of a frame's words and fields holds for these records. */
  hasIndexedFields: boolean;
}

export const FORMATS = { json: jsonFormat } satisfies Record<string, RecordFormat>;

export function readerFor({ format, strict }: Query, scope: Scope, exact = strict): RecordReader {
  return FORMATS[format].reader(scope, exact);
}
