// A plan says what is done with every input of a run. `planFrom` makes it, as plain data that is sent to each thread.
import type { DecodeSettings } from '../codec';
import type { HttpSettings } from '../input';
import type { SinkSettings, Style } from '../output';
import type { Query } from '../query';

export interface Plan {
  readonly decode: DecodeSettings;
  /** Which lines are selected and how they are printed. If this is missing, the decoded bytes pass as they are. */
  readonly select?: SelectSettings;
  /** How the output is compressed and buffered. If this is missing, nothing is written. */
  readonly sink?: SinkSettings;
  readonly resources: Resources;
  readonly http: HttpSettings;
  /** Whether reading a pipe may block the thread. */
  readonly mayBlock?: boolean;
  readonly tuning?: Tuning;
}

export interface SelectSettings {
  readonly query: Query;
  readonly style: Style;
  /** The shell command of --pre. */
  readonly command?: string;
  readonly encoding?: string;
  readonly maxLineBytes: number;
  readonly countsLines: boolean;
  readonly ignoreIndex: boolean;
  /** With `empty`, results have an `explanation`. With `run`, the host is told how the whole run is carried out. */
  readonly explains?: 'empty' | 'run';
  /** If set, the search of an input ends with the block that takes it to this many decoded bytes. */
  readonly sampleBytes?: number;
}

/** Choices that change only the speed. Tests set them in order to reach every edge case with little data. */
interface Tuning {
  chunkBytes?: number;
  /** A job asks for helpers once it expects to decode at least this many bytes. */
  helpAfterBytes?: number;
  /** Makes `stream` wait until its first helper has started. */
  awaitsHelper?: boolean;
  /** The number of the prefilter to use in place of the cheapest. A number past the last prefilter wraps around. */
  prefilter?: number;
}

interface Resources {
  threads: number;
  memory: number;
  /** How many files may be open in order to be synced. */
  syncs: number;
}
