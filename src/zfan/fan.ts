// Carries out a prepared run, for the command and for the library alike.

import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { attempt, concerning, type Failure } from '../shared/base';
import { emptyResult, type Host, type JobResult, type Output, run, unreadFailure } from '../shared/engine';
import { type Input, inputOf } from '../shared/input';
import type { Item } from './existing';
import { STDOUT } from './outputs';
import type { Prepared } from './prepare';
import { ReportFile, type ReportRecord, RULES_VERSION } from './report';
import { accessOf, createFolder } from './store/access';
import { FileStore, type StoredInput } from './store/store';
import type { StoredOutput } from './store/stored-output';
import { absolutePath } from './urls';

interface FanInput extends StoredInput {
  item: Item;
}

/** What became of one input. */
export interface Outcome {
  record: ReportRecord;
  failure?: Failure;
  /** Missing for an operand that names no file. */
  item?: Item;
  /** Set if the input's job ran. */
  ran?: { input: FanInput; result: JobResult };
  /** An earlier output was removed, since the input now has no match. */
  removed?: boolean;
}

interface Listener extends Host {
  /** Where the inputs go that have no file of their own. */
  stdout?: Pick<Output, 'isOrdered' | 'receive'>;
  /** Flushes the merged output. An input must not be recorded as done before its lines have been written. */
  settle?(): Promise<void>;
  /** Awaited before an input that has ended is recorded, in case it ended only because of a signal. */
  confirm?(input: Input): Promise<void>;
  onOutcome(outcome: Outcome): void | Promise<void>;
}

export class Fan {
  readonly inputs: FanInput[];
  private readonly store?: FileStore;
  private report?: ReportFile;

  constructor(private readonly prepared: Prepared) {
    const { items, plan, split, keepPartial } = prepared;
    this.inputs = items
      .filter(({ isDone, conflict }) => !isDone && !conflict)
      .map((item) => {
        const stored = plan.sink && item.stored;
        return Object.assign(inputOf(item), { item, stored, former: item.former, access: accessOf([item]) });
      });
    if (plan.sink && prepared.directory !== STDOUT) this.store = new FileStore(plan.sink, plan, keepPartial, split);
  }

  async run({ onOutcome, stdout, settle, confirm, ...host }: Listener): Promise<void> {
    const { plan, items, missing, report, access } = this.prepared;
    const { inputs, store } = this;
    const tell = (outcome: Outcome): void | Promise<void> => {
      this.report?.append(outcome.record);
      outcome.ran?.input.stored?.confirm?.();
      return onOutcome(outcome);
    };
    let lastTold: Promise<void> | undefined;
    // Syncs overlap, and inputs are still recorded in the order in which they ended.
    const commit = (input: FanInput, result: JobResult): Promise<void> => {
      lastTold = Promise.all([confirm?.(input), store?.sync(input, result), lastTold]).then(async () => {
        if (host.signal?.aborted) return;
        if (!input.stored && (this.report || result.failure)) await settle?.();
        await tell(this.conclude(input, result));
      });
      return lastTold;
    };
    try {
      if (report !== undefined && report !== STDOUT) this.report = new ReportFile(report, access);
      const hasFiles = inputs.some(({ stored }) => stored);
      if (hasFiles) this.makeDirectory();
      store?.temporaries.clearLeftovers(items.map(({ output, stored }) => stored?.anchor ?? output));
      for (const { path, failure } of missing)
        await tell({ failure, record: this.record({ path }, 'failed', null, emptyResult(failure)) });
      for (const item of items) if (item.isDone || item.conflict) await tell(this.leaveAlone(item));
      const isOrdered = stdout?.isOrdered ?? false;
      // Where the order is free, large files go first, so that none finishes alone.
      const inOrder = isOrdered ? inputs : inputs.toSorted((a, b) => (b.size ?? 0) - (a.size ?? 0));
      await run(
        plan,
        inOrder,
        { isOrdered, receive: stdout?.receive, store: hasFiles ? store : undefined, commit },
        host,
      );
    } finally {
      this.tidy();
      this.report?.close();
    }
  }

  /** Removes the unfinished outputs. */
  tidy(): void {
    this.store?.temporaries.close();
  }

  private makeDirectory(): void {
    const { directory, split, access } = this.prepared;
    concerning(directory, () => {
      if (split) {
        mkdirSync(dirname(directory), { recursive: true });
        // It may be there already, and any other failure comes again below.
        attempt(() => createFolder(directory, access));
      }
      mkdirSync(directory, { recursive: true });
    });
  }

  /** For an input that is done already, or whose output is in the way. */
  private leaveAlone(item: Item): Outcome {
    const output = item.stored?.files ? item.output : null;
    if (item.isDone || this.prepared.skipExisting)
      return { item, record: this.record(item, 'skipped', output, { ...emptyResult(), ...item.unread }) };
    const failure = {
      code: 'EEXIST',
      message: `${item.conflict}; --force replaces it, and --skip-existing accepts it`,
    };
    return { item, failure, record: this.record(item, 'failed', null, emptyResult(failure)) };
  }

  /** Naming an output and recording it happen in one turn of one thread, which leaves a kill almost no time between them. */
  private conclude(input: FanInput, result: JobResult): Outcome {
    const { item, stored } = input;
    const { plan } = this.prepared;
    const onlyCounts = !plan.sink || plan.select?.style.type === 'counts';
    const { output = onlyCounts ? null : STDOUT, removed } = this.store?.publish(input, result) ?? {};
    const status = result.failure ? 'failed' : onlyCounts ? 'counted' : result.selected > 0 ? 'written' : 'no-match';
    const record = this.record(item, status, output, result, stored);
    return { record, failure: result.failure, item, ran: { input, result }, removed };
  }

  private record(
    { path, stamp, queryDigest, output: place }: Pick<Item, 'path'> & Partial<Item>,
    status: ReportRecord['status'],
    output: string | null,
    result: JobResult,
    stored?: StoredOutput,
  ): ReportRecord {
    const { lines, selected, bytesRead, bytesDecoded, bytesWritten, seconds, unread, firstUnread } = result;
    const { digests, split, plan } = this.prepared;
    const isIgnored = plan.decode.ignoreErrors;
    const aboutUnread = unreadFailure(result, isIgnored);
    const failure = result.failure ?? (isIgnored ? undefined : aboutUnread);
    const warnings = result.warnings.map(({ text }) => text);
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
      warnings: isIgnored && aboutUnread ? [...warnings, aboutUnread.message] : warnings,
      ...(unread > 0 && { unread, firstUnread }),
      rulesVersion: RULES_VERSION,
      ...(result.format && { format: result.format }),
      ...(split && status === 'written' && { outputFiles: stored?.files }),
      ...(digests && {
        inputPath: absolutePath(path),
        inputStamp: stamp ?? null,
        ...(queryDigest && { queryDigest }),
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
