// The work of a run, as plain data that can be sent to any thread.
import type { DecodeSettings } from '../decode/settings';
import type { Failure, Warning } from '../errors';
import { checkEncoding } from '../lines/charsets';
import type { lineOptions } from '../options/groups';
import type { Values } from '../options/option';
import type { Style } from '../render/style';
import type { Query } from '../select/query';
import type { SinkSettings } from '../sink/settings';
import { noTotals, type Totals } from './tally';

/** What is done with every input. */
export interface Plan {
  decode: DecodeSettings;
  /** Without it, the decoded bytes pass as they are. */
  select?: SelectSettings;
  /** Without it, nothing is written. A job with a `target` writes there, and any other to the merged output. */
  sink?: SinkSettings;
  /** Set if each target is split by value. */
  split?: SplitSettings;
  /** Whether reading a pipe may block the thread. */
  mayBlock?: boolean;
  /** Smaller sizes than the usual ones, with which tests reach every edge on little data. */
  sizes?: Partial<Sizes>;
}

export interface SelectSettings {
  query: Query;
  style: Style;
  /** The shell command of --pre. */
  command?: string;
  encoding?: string;
  maxLineBytes: number;
  countsLines: boolean;
  ignoreIndex: boolean;
}

export interface SplitSettings {
  /** What stands before the `=` of each level's folders. */
  columns: string[];
  maxSplits: number;
  /** The memory for rows that wait to be sorted, and the most for the table of values. */
  sortBytes: number;
  memory: number;
}

export interface Sizes {
  chunkBytes: number;
  /** A job asks for helpers once it is sure to decode this much. */
  helpAfterBytes: number;
}

/** One input. */
export interface Job {
  path: string;
  /** How the output names the input. */
  label: string;
  /** Set if the input is known to be a regular file. */
  size?: number;
  target?: { path: string; temporary: string; keepPartial: boolean };
}

export interface Staged {
  /** For each file of a split output, the names of its folders. */
  folders?: string[][];
}

export interface JobResult extends Totals {
  failure?: Failure;
  warnings: Warning[];
  /** The topics of other inputs' warnings that this input shows to be needless. */
  refuted?: string[];
  /** Set if the target's temporary is written: complete or, after a failure, partial. Otherwise it is rubbish. */
  staged?: Staged;
  seconds: number;
}

export function selectSettings(
  values: Values<typeof lineOptions>,
  query: Query,
  style: Style,
  countsLines: boolean,
): SelectSettings {
  return {
    query,
    style,
    command: values.pre || undefined,
    encoding: values.encoding === undefined ? undefined : checkEncoding(values.encoding),
    maxLineBytes: values.maxLineBytes ?? 256 * 2 ** 20,
    countsLines,
    ignoreIndex: values.ignoreIndex ?? false,
  };
}

/** Whether a result's counts mean anything. Those of a damaged file do, and those of one that never opened do not. */
export function wasRead({ failure, bytesDecoded, bytesSkipped }: JobResult): boolean {
  return !failure || bytesDecoded + bytesSkipped > 0 || failure.code === 'TRUNCATED' || failure.code === 'CORRUPT';
}

export function emptyResult(failure?: Failure): JobResult {
  return { ...noTotals(), warnings: [], seconds: 0, failure };
}
