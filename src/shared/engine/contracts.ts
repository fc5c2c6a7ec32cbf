// What the caller of `run` provides, which is where the results go and the process around the run, and what a job has.

import type { Failure, Warning } from '../base';
import type { Input } from '../input';
import type { FormatName } from '../query';
import type { Lines, Scope } from '../simd';
import type { Plan } from './plan';
import type { Mapper } from './stages/task';
import { type Counters, noTotals, type Tally, type Totals } from './tally';
import type { Helpers } from './threads/helpers';

/** What all the jobs of one batch share. */
export interface JobContext {
  plan: Plan;
  /** Runs the tasks that stay on the job's own thread. */
  mapper: Mapper;
  helpers: Helpers;
  signal?: AbortSignal;
  /** Resolves when a zstd window of this many bytes fits in the run's memory. */
  reserve(windowBytes: number): Promise<void>;
}

/** A job is the work on one input. Every stage is given this object. */
export interface Job extends JobContext {
  /** Owns the job's buffers. */
  scope: Scope;
  tally: Tally;
  /** The stages record in the result what they learn about the input. */
  result: JobResult;
  /** Functions that are called and awaited after the job's last piece, even if the job failed or was stopped. */
  cleanups: (() => Promise<void>)[];
  /** Gives a warning, unless the job has already given a warning with the same topic. */
  warn(text: string, topic?: string): void;
}

/** Some of an input's output, valid until the next piece is asked for. It ends where a line or a row does. */
export interface Piece {
  bytes: Buffer;
  /** Set for what goes before all else: the input's header line without its terminator, or '' for column names. */
  header?: string;
  /** Set for a table's header, which merged output has again wherever it changes. */
  repeats?: boolean;
  /** Set if the bytes are whole records that may have several lines. */
  recordsOf?(block: Buffer): Lines;
}

export interface JobResult extends Totals {
  failure?: Failure;
  /** Missing if the input was read as plain lines, or not at all. */
  format?: FormatName;
  warnings: Warning[];
  /** The topics of other inputs' warnings that this input shows to be needless. */
  refuted?: string[];
  /** How its first records fared under each condition, for some of the inputs from which nothing was selected. */
  explanation?: string[];
  /** What the job's `Destination` gave when it finished. */
  staged?: unknown;
  seconds: number;
}

/** Its methods are called on the main thread. A `Target` is plain data that tells any thread where to write an input. */
export interface Output<Item extends Input = Input, Target = unknown> {
  /** If set, inputs are received and committed in their order, with only the first header. Otherwise as they come. */
  readonly isOrdered: boolean;
  /** Takes the pieces of every input that has no target. Calls do not overlap in an ordered output. */
  receive?(piece: Piece, input: Item): void | Promise<void>;
  /** Set if inputs may have outputs of their own, which are written on the threads that read them. */
  readonly store?: Store<Item, Target>;
  /** Called once for each input, after its last piece. */
  commit(input: Item, result: JobResult): void | Promise<void>;
}

export interface Store<Item, Target> {
  /** The memory that an input needs while it is written with so many cores. */
  bytesFor(cores: number): number;
  /** Set if a single write can hold a thread for longer than a signal may wait. */
  readonly isSlow: boolean;
  /** Called before the input's job starts. */
  begin(input: Item, cores: number): Target | undefined;
  /** Workers must have been given the same function, by `serveRuns`. */
  readonly open: OpenTarget<Target>;
}

export type OpenTarget<Target> = (target: Target, job: Pick<Job, 'scope' | 'tally' | 'signal' | 'warn'>) => Destination;

/** Where one job's pieces go, on the job's own thread. */
export interface Destination {
  write(piece: Piece): void | Promise<void>;
  /** Completes the output. What it gives is the result's `staged`, and must be plain data. */
  finish?(failed: boolean): Promise<unknown>;
  close?(): Promise<void>;
}

export interface Host {
  /** In a run of one input, hears of each warning at once. In any other, of each problem once, and later. */
  warn(text: string, subject?: string): void;
  signal?: AbortSignal;
  /** Is kept up to date with the totals of all the inputs. */
  counters?: Counters;
  /** Has a function called if the process ends in the middle of the run. */
  beforeEnd?(action: () => void): void;
}

/** Whether a result's counts mean anything. Those of a damaged file do, and those of one that never opened do not. */
export function wasRead({ failure, bytesDecoded, bytesSkipped }: JobResult): boolean {
  return !failure || bytesDecoded + bytesSkipped > 0 || failure.code === 'TRUNCATED' || failure.code === 'CORRUPT';
}

export function emptyResult(failure?: Failure): JobResult {
  return { ...noTotals(), warnings: [], seconds: 0, failure };
}
