// The types that the engine shares with its callers (Output, Host, Piece, JobResult) and among its stages (Job).

import { type Failure, plural, type Warning } from '../base';
import type { Input } from '../input';
import type { FormatName } from '../query';
import type { Scope } from '../simd';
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
  /** Resolves when the run's memory has room for a zstd window that is this many bytes larger than a small one. */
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
  /** Set under --explain. Of the notes that have one topic, a run shows only the first. */
  note?(text: string, topic?: string): void;
}

/** A part of an input's output that ends where a line or a row ends. It is valid until the next piece is asked for. */
export interface Piece {
  bytes: Buffer;
  /** Set on a header piece, to the input's header line without its terminator, or to '' for a row of column names. */
  header?: string;
  /** Set on a table's header, which must not differ among the inputs of a merged output, unless their names lead the rows. */
  repeats?: boolean;
}

export interface JobResult extends Totals {
  failure?: Failure;
  /** The format in which the input was read. It is missing if the input was read as plain lines, or not at all. */
  format?: FormatName;
  /** Whether the input's index was asked which frames to read. */
  usesIndex?: boolean;
  warnings: Warning[];
  /** Says where the first unread value lies and what it is, and gives a remedy. */
  firstUnread?: string;
  /** Says how the first records fared under each condition. It is set for some inputs with no selected line. */
  explanation?: string[];
  /** The value that `finish` of the job's `Destination` returned. */
  staged?: unknown;
  seconds: number;
}

/** Takes a run's output and results, on the main thread. A `Target` is plain data that says where to write an input. */
export interface Output<Item extends Input = Input, Target = unknown> {
  /** If true, inputs are received and committed in their given order, under one header. If false, as they finish. */
  readonly isOrdered: boolean;
  /** Takes the pieces of every input that has no target. Calls do not overlap in an ordered output. */
  receive?(piece: Piece, input: Item): void | Promise<void>;
  /** Set if `receive` has work of its own for the main thread, which then leaves the jobs to the workers. */
  readonly needsThread?: boolean;
  /** Set if inputs may have outputs of their own, which are written on the threads that read them. */
  readonly store?: Store<Item, Target>;
  /** Called once for each input, after its last piece. */
  commit(input: Item, result: JobResult): void | Promise<void>;
}

export interface Store<Item, Target> {
  /** Returns the memory that one input's output needs while it is written with this many cores. */
  bytesFor(cores: number): number;
  /** True if one write can block a thread for longer than a signal may wait. The main thread then runs no job. */
  readonly isSlow: boolean;
  /** Called before the input's job starts. Returns the input's target, or undefined if it has no output of its own. */
  begin(input: Item, cores: number): Target | undefined;
  /** Opens a target on the main thread. `serveRuns` must have given the same function to the workers. */
  readonly open: OpenTarget<Target>;
}

export type OpenTarget<Target> = (target: Target, job: Pick<Job, 'scope' | 'tally' | 'signal' | 'warn'>) => Destination;

/** Where one job's pieces go, on the job's own thread. */
export interface Destination {
  write(piece: Piece): void | Promise<void>;
  /** Completes the output. The value that it returns becomes the result's `staged`, and must be plain data. */
  finish?(failed: boolean): Promise<unknown>;
  close?(): Promise<void>;
}

export interface Host {
  /** A run of one input reports each warning at once. A run of many inputs reports each problem once, and later. */
  warn(text: string, subject?: string): void;
  /** Takes the sentences of --explain, each as soon as it is known. */
  explain?(text: string, subject?: string): void;
  signal?: AbortSignal;
  /** The run keeps these counters up to date with the totals of all the inputs. */
  counters?: Counters;
  /** Registers a function to be called if the process ends in the middle of the run. */
  beforeEnd?(action: () => void): void;
}

/** Whether a result's counts mean anything. They do for a damaged file, and do not for a file that never opened. */
export function wasRead({ failure, bytesDecoded, bytesSkipped }: JobResult): boolean {
  return !failure || bytesDecoded + bytesSkipped > 0 || failure.code === 'TRUNCATED' || failure.code === 'CORRUPT';
}

/** Returns the error about unread records, if there are any. Under --ignore-errors, its message is a warning. */
export function unreadFailure({ unread = 0, firstUnread }: Partial<JobResult>, isIgnored = false): Failure | undefined {
  if (unread === 0) return undefined;
  const message = `cannot read ${plural(unread, 'record')}: ${firstUnread}`;
  return { code: 'UNREAD', message: isIgnored ? message : `${message} (--ignore-errors makes this a warning)` };
}

export function emptyResult(failure?: Failure): JobResult {
  return { ...noTotals(), warnings: [], seconds: 0, failure };
}
