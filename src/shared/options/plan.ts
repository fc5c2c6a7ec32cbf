// The one place where options become a plan.

import { usageError } from '../base';
import { checkEncoding } from '../codec';
import type { Plan } from '../engine';
import type { Style } from '../output';
import { httpSettings } from './http';
import type { Values } from './option';
import { buildQuery, type QueryValues } from './query';
import { findResources } from './resources';
import { readDictionary, sinkSettings } from './sink';
import type { byteInputOptions, lineInputOptions, outputOptions, resourceOptions } from './tables';

export type PlanValues = QueryValues &
  Values<typeof byteInputOptions & typeof lineInputOptions & typeof outputOptions & typeof resourceOptions>;

/** What a command adds to its options. */
interface Purpose {
  /** How selected lines are written. Without it, no lines are selected, and the decoded bytes pass as they are. */
  style?: Style;
  /** Set if there is an output to compress and buffer. */
  output?: { toTerminal: boolean };
  countsLines?: boolean;
  explains?: 'empty' | 'run';
  sampleBytes?: number;
  checksIndex?: boolean;
  mayBlock?: boolean;
  /** For a warning that lines may be missing. */
  warn(message: string): void;
  /** For any other, if that is told apart. */
  remark?(message: string): void;
  /** Is shown the entries of each list file, in the order in which they are read. */
  onList?(lines: string[]): void;
  tuning?: Plan['tuning'];
}

export function planFrom(values: PlanValues, purpose: Purpose): Plan {
  const { style, output, countsLines = false, checksIndex, mayBlock, warn, remark = warn, onList, tuning } = purpose;
  const query = style && buildQuery(values, warn, onList);
  const resources = findResources(values);
  return Object.freeze({
    resources,
    http: httpSettings(values),
    sink: output && sinkSettings(values, output.toTerminal, remark, resources.memory),
    decode: {
      memory: resources.memory,
      threads: resources.threads,
      ignoreErrors: values.ignoreErrors ?? false,
      windowLogMax: values.windowLogMax ?? 31,
      dictionary: values.dict === undefined ? undefined : readDictionary(values.dict),
      magicless: values.magicless ?? false,
      ignoreTrailing: values.ignoreTrailing ?? false,
      skipsChecksums: values.noCheck ?? false,
      maxOutput: values.maxOutput ?? Infinity,
      skipBytes: values.skipBytes ?? 0,
      bytes: values.bytes ?? Infinity,
      chain: values.chain ?? false,
      checksIndex,
    },
    select: query && {
      query,
      style,
      command: values.pre || undefined,
      encoding: values.encoding === undefined ? undefined : checkEncoding(values.encoding),
      maxLineBytes: values.maxLineBytes ?? 256 * 2 ** 20,
      countsLines,
      explains: purpose.explains,
      sampleBytes: purpose.sampleBytes,
      ignoreIndex: values.ignoreIndex ?? false,
    },
    mayBlock,
    tuning,
  });
}

/** The style that --fields, --count-by or --list-fields asks for, if one was given. */
export function fieldStyle(values: QueryValues, toTerminal: boolean): Style | undefined {
  const { fields, format, countBy, listFields, rawCells = false } = values;
  if (fields && countBy) throw usageError('--count-by writes a table and --fields writes records; leave one out');
  const table = { format: format ?? 'jsonl', rawCells, toTerminal };
  if (listFields && (fields ?? countBy))
    throw usageError(`--list-fields writes a table of its own; leave out --${fields ? 'fields' : 'count-by'}`);
  if (listFields)
    return { type: 'paths', table: { ...table, format: format ?? 'text', isAligned: toTerminal && !format } };
  if (countBy) return { type: 'counts', table };
  if (format && !fields) throw usageError('--format has no fields to write; name them with --fields a,b');
  return fields && { type: 'fields', ...table };
}
