// One job from end to end: opens its input, and writes the pipeline's output to its destination.
import { toFailure, type Warning, ZjError } from '../errors';
import { Scope } from '../kernels/memory';
import { LF } from '../lines/newlines';
import { openSource, type Source } from '../source/source';
import type { JobContext } from './context';
import type { Destination } from './destination';
import type { Job, JobResult } from './job';
import type { Pipeline } from './pipeline';
import { type Counters, Tally } from './tally';

/** What a job needs of the run that it is part of. */
export interface RunContext extends Pick<JobContext, 'helpers' | 'reserve' | 'taskBytes' | 'signal'> {
  counters?: Counters;
  destination(job: Job, scope: Scope, tally: Tally): Destination | undefined;
  /** Hears of a warning at once. The result has it too. */
  onWarning(warning: Warning, job: Job): void;
}

/** Never rejects: a failure is part of the result, beside what was done before it. */
export async function runJob(pipeline: Pipeline, job: Job, run: RunContext): Promise<JobResult> {
  const started = process.uptime();
  const { select, mayBlock = false } = pipeline.plan;
  const { helpers, reserve, taskBytes, signal } = run;
  const scope = new Scope();
  const tally = new Tally(run.counters);
  const result: JobResult = Object.assign(tally.totals, { warnings: [], seconds: 0 });
  const warn = (text: string, topic = text): void => {
    if (result.warnings.some((earlier) => earlier.topic === topic)) return;
    result.warnings.push({ text, topic });
    run.onWarning({ text, topic }, job);
  };
  const destination = run.destination(job, scope, tally);
  let source: Source | undefined;
  let lastByte = LF;
  const interrupt = (): void => source?.interrupt?.();
  try {
    source = openSource(job.path, select?.command ? 'cancellable' : mayBlock ? 'blocking' : 'waiting', job.size);
    // Where nothing comes out before the input ends, a pipe is read as a file is, in whole chunks.
    if (source.live && select?.query.maxCount === Infinity && ['none', 'groups'].includes(select.style.type))
      source = { ...source, live: false, readArrived: undefined };
    if (source.interrupt) signal?.addEventListener('abort', interrupt);
    for await (const piece of pipeline.output(source, job, {
      scope,
      tally,
      helpers,
      warn,
      refute(topics) {
        result.refuted = topics;
      },
      reserve,
      taskBytes,
      signal,
    })) {
      if (destination && !select) lastByte = piece.bytes[piece.bytes.length - 1];
      await destination?.write(piece);
    }
  } catch (error) {
    result.failure = toFailure(error);
    if (lastByte !== LF && error instanceof ZjError)
      result.failure.message = error.message.replace(';', ', and the last line is cut;');
  }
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
