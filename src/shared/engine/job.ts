// One job from end to end: opens its input, and writes the pieces to its destination.

import { toFailure, type Warning, ZjError } from '../base';
import type { Source } from '../codec';
import { askServers, type Input, openSource } from '../input';
import { LF, Scope } from '../simd';
import type { Destination, Job, JobResult } from './contracts';
import { piecesOf } from './pipeline';
import { type Counters, Tally } from './tally';

/** What a job gets from the run that it is part of. */
export interface JobSetting extends Pick<Job, 'plan' | 'mapper' | 'helpers' | 'reserve' | 'signal'> {
  counters?: Counters;
  destination(job: Job): Destination | undefined;
  /** Hears of a warning at once. The result has it too. */
  onWarning(warning: Warning): void;
}

/** Never rejects: a failure is part of the result, beside what was done before it. */
export async function runJob(input: Input, setting: JobSetting): Promise<JobResult> {
  const started = process.uptime();
  const { plan, mapper, helpers, reserve, signal } = setting;
  const { select, mayBlock } = plan;
  const scope = new Scope();
  const tally = new Tally(setting.counters);
  const result: JobResult = Object.assign(tally.totals, { warnings: [], seconds: 0 });
  const warn = (text: string, topic = text): void => {
    if (result.warnings.some((earlier) => earlier.topic === topic)) return;
    result.warnings.push({ text, topic });
    setting.onWarning({ text, topic });
  };
  const refute = (topics: string[]): void => {
    result.refuted = topics;
  };
  const explain = (sentences: string[]): void => {
    result.explanation = sentences;
  };
  const noteFormat: Job['noteFormat'] = (format) => {
    result.format = format;
  };
  const job: Job = {
    plan,
    mapper,
    helpers,
    scope,
    tally,
    signal,
    endings: [],
    reserve,
    warn,
    refute,
    explain,
    noteFormat,
  };
  const destination = setting.destination(job);
  let source: Source | undefined;
  let lastByte = LF;
  const interrupt = (): void => source?.interrupt?.();
  try {
    // A caller that has no use for a URL's size leaves it to be looked up here, so that the threads start sooner.
    if (input.remote) await askServers([input], plan.http, { warn: (text) => warn(text), signal });
    const isQuietToTheEnd =
      select?.query.maxCount === Infinity && ['none', 'counts', 'split'].includes(select.style.type);
    const mode = select?.command ? 'cancellable' : mayBlock ? 'blocking' : 'waiting';
    // When a pipe goes idle within its head, a read is left waiting, and -m or --strict may then end the job.
    const { detection, maxCount, strict } = select?.query ?? {};
    source = openSource(input, mode, warn, detection !== undefined && (maxCount !== Infinity || strict));
    // Where nothing comes out before the input ends, a pipe is read as a file is, in whole chunks.
    if (source.live && isQuietToTheEnd) source = { ...source, live: false, readArrived: undefined };
    if (source.interrupt) signal?.addEventListener('abort', interrupt);
    for await (const piece of await piecesOf(source, input, job)) {
      if (destination && !select) lastByte = piece.bytes[piece.bytes.length - 1];
      await destination?.write(piece);
    }
  } catch (error) {
    result.failure = toFailure(error);
    if (lastByte !== LF && error instanceof ZjError)
      result.failure.message = error.message.replace(';', ', and the last line is cut;');
  }
  for (const end of job.endings) await end();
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
