// One job from end to end: opens an input, and writes the input's pieces to a destination.

import { toFailure, type Warning } from '../base';
import type { Source } from '../codec';
import { askServers, type Input, openSource } from '../input';
import { Scope } from '../simd';
import type { Destination, Job, JobContext, JobResult } from './contracts';
import { piecesOf } from './pipeline';
import { needsHead } from './stages/head';
import { type Counters, Tally } from './tally';

/** `onWarning` is called as soon as a stage warns. The warning is also kept in the job's result. */
export function createJob(
  { plan, mapper, helpers, signal, reserve }: JobContext,
  counters: Counters | undefined,
  onWarning: (warning: Warning) => void,
  onNote?: (note: Warning) => void,
): Job {
  const tally = new Tally(counters);
  const result: JobResult = Object.assign(tally.totals, { warnings: [], seconds: 0 });
  const warn = (text: string, topic = text): void => {
    if (result.warnings.some((earlier) => earlier.topic === topic)) return;
    result.warnings.push({ text, topic });
    onWarning({ text, topic });
  };
  const note = plan.select?.explains === 'run' ? (text: string, topic = text) => onNote?.({ text, topic }) : undefined;
  return { plan, mapper, helpers, signal, reserve, scope: new Scope(), tally, result, cleanups: [], warn, note };
}

/** Never rejects: a failure is recorded in the result, beside the totals of what was done before the failure. */
export async function runJob(input: Input, job: Job, destination?: Destination): Promise<JobResult> {
  const started = process.uptime();
  const { plan, scope, result, signal, warn } = job;
  const { select, mayBlock } = plan;
  let source: Source | undefined;
  const interrupt = (): void => source?.interrupt?.();
  try {
    // A caller that does not need a URL's size leaves the look-up to the job, so that the threads start sooner.
    if (input.remote) await askServers([input], plan.http, { warn: (text) => warn(text), signal });
    const printsOnlyAtEnd =
      select?.query.maxCount === Infinity && ['none', 'counts', 'split'].includes(select.style.type);
    const mode = select?.command ? 'cancellable' : mayBlock ? 'blocking' : 'waiting';
    // When a pipe goes idle within its head, a read is left waiting, and -m or --strict may then end the job.
    const { maxCount, strict } = select?.query ?? {};
    source = openSource(
      input,
      mode,
      warn,
      select && (maxCount !== Infinity || strict) && needsHead(select, input.path),
    );
    // Where nothing comes out before the input ends, a pipe is read as a file is, in whole chunks.
    if (source.live && printsOnlyAtEnd) source = { ...source, live: false, readArrived: undefined };
    if (source.interrupt) signal?.addEventListener('abort', interrupt);
    for await (const piece of await piecesOf(source, input, job)) await destination?.write(piece);
  } catch (error) {
    result.failure = toFailure(error);
  }
  for (const cleanUp of job.cleanups) await cleanUp();
  try {
    if (destination?.finish && !signal?.aborted) result.staged = await destination.finish(result.failure !== undefined);
  } catch (error) {
    result.failure ??= toFailure(error);
  }
  await destination?.close?.();
  if (source?.interrupt) signal?.removeEventListener('abort', interrupt);
  source?.close();
  scope.release();
  result.seconds = process.uptime() - started;
  return result;
}
