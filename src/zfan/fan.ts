// Carries out a prepared run, for the command and for the library alike.

import { mkdirSync, unlinkSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { concerning, toFailure } from '../shared/errors';
import { exists, regularSize } from '../shared/find/stats';
import { limiter } from '../shared/limiter';
import { emptyResult, type Job, type JobResult } from '../shared/pipeline/job';
import { type Run, runJobs } from '../shared/schedule/run';
import { syncFile } from '../shared/sink/staged-file';
import { nameOf } from '../shared/source/source';
import { outputStamp } from './digest';
import { PARTIAL, STDOUT } from './outputs';
import type { Item, Prepared } from './prepare';
import { ReportFile, type ReportRecord } from './report';
import { onceFree, syncDirectory, Temporaries } from './temporaries';

export interface FanJob extends Job {
  item: Item;
}

/** What became of one input. */
export interface Outcome {
  record: ReportRecord;
  /** Missing for an operand that names no file. */
  item?: Item;
  /** Set if the input's job ran. */
  ran?: { job: FanJob; result: JobResult };
  /** An earlier output was removed, since the input now has no match. */
  removed?: boolean;
}

export interface Listener extends Pick<Run<FanJob>, 'merge' | 'counters' | 'signal' | 'warn'> {
  /** Resolves when the merged output so far is out, which a record must not run ahead of. */
  settle?(): Promise<void>;
  /** Awaited before an input that has ended is taken for whole. */
  confirm?(job: Job): Promise<void>;
  onOutcome(outcome: Outcome): void | Promise<void>;
}

/** Files that are synced together share the disk's flushes. Each holds a descriptor. */
const MAX_SYNCS = 16;

export class Fan {
  readonly jobs: FanJob[];
  private readonly temporaries = new Temporaries();
  private report?: ReportFile;
  private syncs?: ReturnType<typeof limiter>;

  constructor(private readonly prepared: Prepared) {
    const { items, plan, keepPartial } = prepared;
    this.jobs = items
      .filter(({ skip }) => !skip)
      .map((item) => {
        const { path, output } = item;
        const target =
          plan.sink && output !== STDOUT
            ? { path: output, temporary: this.temporaries.pathFor(output), keepPartial }
            : undefined;
        return { item, path, label: nameOf(path), size: regularSize(item.stats), target };
      });
  }

  async run({ onOutcome, settle, confirm, ...listener }: Listener): Promise<void> {
    const { plan, resources, items, missing, report, directory } = this.prepared;
    const tell = (outcome: Outcome): void | Promise<void> => {
      this.report?.append(outcome.record);
      return onOutcome(outcome);
    };
    try {
      if (report !== undefined && report !== STDOUT) this.report = new ReportFile(report);
      if (this.jobs.some(({ target }) => target))
        concerning(directory, () => mkdirSync(directory, { recursive: true }));
      if (plan.sink) this.temporaries.clearLeftovers(items.map(({ output }) => output));
      for (const { path, failure } of missing)
        await tell({ record: this.record({ path }, 'failed', null, emptyResult(failure)) });
      for (const item of items.filter(({ skip }) => skip)) {
        await tell({
          item,
          record: this.record(item, 'skipped', item.outputExists ? item.output : null, emptyResult()),
        });
      }
      await runJobs({
        ...listener,
        plan,
        resources,
        // Where the order is free, large files go first, so that none finishes alone.
        jobs: listener.merge ? this.jobs : this.jobs.toSorted((a, b) => sizeOf(b) - sizeOf(a)),
        onStart: ({ target }) => target && this.temporaries.begin(target.temporary),
        onResult: async (job, result) => {
          await confirm?.(job);
          if (job.target && result.staged) await this.sync(job.target, result);
          if (listener.signal?.aborted) return;
          if (!job.target && (this.report || result.failure)) await settle?.();
          await tell(this.conclude(job, result));
        },
      });
    } finally {
      this.tidy();
      this.report?.close();
    }
  }

  /** Removes the unfinished outputs. */
  tidy(): void {
    this.temporaries.close();
  }

  private async sync({ temporary, path }: Required<Job>['target'], result: JobResult): Promise<void> {
    this.syncs ??= limiter(MAX_SYNCS);
    try {
      await (await this.syncs)(syncFile, temporary, path);
    } catch (error) {
      result.failure ??= toFailure(error);
      result.staged = false;
    }
  }

  /** Naming an output and recording it happen in one turn of one thread, which leaves a kill almost no time between them. */
  private conclude(job: FanJob, finished: JobResult): Outcome {
    const { item, target } = job;
    let result = finished;
    let output = this.prepared.plan.sink && !target ? STDOUT : null;
    let removed = false;
    try {
      if (target && result.staged) {
        const name = result.failure ? target.path + PARTIAL : target.path;
        this.temporaries.publish(target.temporary, name);
        output = name;
        if (!result.failure) remove(target.path + PARTIAL);
      } else if (target && !result.failure && item.outputExists) {
        remove(target.path);
        removed = true;
      }
      // A new name that a power cut loses is redone. An old output that one brings back would pass for the new.
      if (target && item.outputExists) syncDirectory(dirname(target.path));
    } catch (error) {
      result = { ...result, failure: result.failure ?? toFailure(error) };
    }
    if (target) this.temporaries.discard(target.temporary);
    const status = result.failure
      ? 'failed'
      : !this.prepared.plan.sink
        ? 'counted'
        : result.selected > 0
          ? 'written'
          : 'no-match';
    return { item, ran: { job, result }, removed, record: this.record(item, status, output, result) };
  }

  private record(
    { path, stamp, output: place }: Pick<Item, 'path'> & Partial<Item>,
    status: ReportRecord['status'],
    output: string | null,
    result: JobResult,
  ): ReportRecord {
    const { lines, selected, bytesRead, bytesDecoded, bytesWritten, seconds, failure } = result;
    const { digests } = this.prepared;
    return {
      version: 1,
      input: path,
      output,
      status,
      lines,
      selected,
      bytesRead,
      bytesDecoded,
      bytesWritten: output === null ? 0 : bytesWritten,
      seconds: Number(seconds.toFixed(3)),
      error: failure?.message ?? null,
      errorCode: failure?.code ?? null,
      bytesSkipped: result.bytesSkipped,
      badLines: result.badLines,
      warnings: result.warnings.map(({ text }) => text),
      ...(digests && {
        inputPath: resolve(path),
        inputStamp: stamp ?? null,
        ...(place &&
          place !== STDOUT && {
            outputPath: resolve(place),
            outputStamp: status === 'written' ? outputStamp(place) : null,
          }),
        ...digests,
      }),
    };
  }
}

function remove(path: string): void {
  if (exists(path)) concerning(`cannot remove ${path}`, () => onceFree(() => unlinkSync(path)));
}

function sizeOf({ item }: FanJob): number {
  return item.stats?.size ?? 0;
}
