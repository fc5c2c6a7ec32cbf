// Carries out a prepared run, for the command and for the library alike.

import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { concerning, toFailure } from '../shared/errors';
import { regularSize } from '../shared/find/stats';
import { limiter } from '../shared/limiter';
import { emptyResult, type Job, type JobResult } from '../shared/pipeline/job';
import { type Run, runJobs } from '../shared/schedule/run';
import { syncFile } from '../shared/sink/staged-file';
import { nameOf } from '../shared/source/source';
import { STDOUT } from './outputs';
import type { Item, Prepared } from './prepare';
import { ReportFile, type ReportRecord } from './report';
import { PARTIAL, SingleFile, type StoredOutput } from './stored-output';
import { Temporaries } from './temporaries';

export interface FanJob extends Job {
  item: Item;
  /** Set with `target`. */
  stored?: StoredOutput;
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

export interface Listener extends Pick<Run<FanJob>, 'merge' | 'counters' | 'signal' | 'warn' | 'beforeEnd'> {
  /** Resolves when the merged output so far is out, which a record must not run ahead of. */
  settle?(): Promise<void>;
  /** Awaited before an input that has ended is taken for whole. */
  confirm?(job: Job): Promise<void>;
  onOutcome(outcome: Outcome): void | Promise<void>;
}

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
        const job: FanJob = { item, path, label: nameOf(path), size: regularSize(item.stats) };
        if (!plan.sink || output === STDOUT) return job;
        job.stored = item.split ?? new SingleFile(output, Number(item.outputExists));
        job.target = { path: output, temporary: this.temporaries.pathFor(job.stored.anchor), keepPartial };
        return job;
      });
  }

  async run({ onOutcome, settle, confirm, ...listener }: Listener): Promise<void> {
    const { plan, resources, items, missing, report, directory } = this.prepared;
    const tell = (outcome: Outcome): void | Promise<void> => {
      this.report?.append(outcome.record);
      outcome.ran?.job.stored?.confirm?.();
      return onOutcome(outcome);
    };
    try {
      if (report !== undefined && report !== STDOUT) this.report = new ReportFile(report);
      if (this.jobs.some(({ target }) => target))
        concerning(directory, () => mkdirSync(directory, { recursive: true }));
      if (plan.sink && directory !== STDOUT)
        this.temporaries.clearLeftovers(items.map(({ output, split }) => split?.anchor ?? output));
      for (const { path, failure } of missing)
        await tell({ record: this.record({ path }, 'failed', null, emptyResult(failure)) });
      for (const item of items.filter(({ skip }) => skip)) {
        await tell({
          item,
          record: this.record(item, 'skipped', item.outputExists ? item.output : null, emptyResult()),
        });
      }
      let lastTold: Promise<void> | undefined;
      await runJobs({
        ...listener,
        plan,
        resources,
        // Where the order is free, large files go first, so that none finishes alone.
        jobs: listener.merge?.isOrdered ? this.jobs : this.jobs.toSorted((a, b) => sizeOf(b) - sizeOf(a)),
        onStart: ({ target }) => target && this.temporaries.begin(target.temporary),
        onResult: (job, result) => {
          // Syncs overlap, and inputs are still recorded in the order in which they ended.
          lastTold = Promise.all([confirm?.(job), this.sync(job, result), lastTold]).then(async () => {
            if (listener.signal?.aborted) return;
            if (!job.target && (this.report || result.failure)) await settle?.();
            await tell(this.conclude(job, result));
          });
          return lastTold;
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

  private async sync({ target, stored }: FanJob, result: JobResult): Promise<void> {
    if (!target || !stored || !result.staged) return;
    this.syncs ??= limiter(this.prepared.resources.syncs);
    try {
      await (await this.syncs).map(stored.stagedFiles(target.temporary, result.staged), (file) =>
        syncFile(file, target.path),
      );
    } catch (error) {
      result.failure ??= toFailure(error);
      result.staged = undefined;
    }
  }

  /** Naming an output and recording it happen in one turn of one thread, which leaves a kill almost no time between them. */
  private conclude(job: FanJob, result: JobResult): Outcome {
    const { item, target, stored } = job;
    const { plan, groupBy } = this.prepared;
    const onlyCounts = !plan.sink || (groupBy.length > 0 && !plan.split);
    let output = onlyCounts || target ? null : STDOUT;
    let removed = false;
    if (target && stored) {
      const { staged, failure } = result;
      try {
        if (staged || (!failure && (item.outputExists || stored.isUnfinished))) {
          stored.publish(target.temporary, staged, failure !== undefined);
          if (staged) output = failure ? target.path + PARTIAL : target.path;
          removed = !staged && item.outputExists;
        }
      } catch (error) {
        result.failure ??= toFailure(error);
      }
      this.temporaries.discard(target.temporary);
      result.staged = undefined;
    }
    const status = result.failure ? 'failed' : onlyCounts ? 'counted' : result.selected > 0 ? 'written' : 'no-match';
    return { item, ran: { job, result }, removed, record: this.record(item, status, output, result, stored) };
  }

  private record(
    { path, stamp, output: place }: Pick<Item, 'path'> & Partial<Item>,
    status: ReportRecord['status'],
    output: string | null,
    result: JobResult,
    stored?: StoredOutput,
  ): ReportRecord {
    const { lines, selected, bytesRead, bytesDecoded, bytesWritten, seconds, failure } = result;
    const { digests, plan } = this.prepared;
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
      ...(plan.split && status === 'written' && { outputFiles: stored?.files }),
      ...(digests && {
        inputPath: resolve(path),
        inputStamp: stamp ?? null,
        ...(place &&
          place !== STDOUT && {
            outputPath: resolve(place),
            outputStamp: status === 'written' ? stored?.stamp() : null,
          }),
        ...digests,
      }),
    };
  }
}

function sizeOf({ item }: FanJob): number {
  return item.stats?.size ?? 0;
}
