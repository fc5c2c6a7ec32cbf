// Yields one input's pieces to a caller that pulls them. The job runs on the caller's thread, with helpers of its own.

import { fromFailure } from '../base';
import type { Source } from '../codec';
import type { Input } from '../input';
import { type Host, type Job, type Piece, unreadFailure } from './contracts';
import { createJob } from './job';
import { piecesOf } from './pipeline';
import type { Plan } from './plan';
import { Pool } from './threads/pool';

/** However the iteration ends, the source, the threads and the buffers are released. */
export async function* stream(
  plan: Plan,
  source: Source,
  names: Pick<Input, 'path' | 'label'>,
  { warn, signal, counters }: Host,
): AsyncGenerator<Piece> {
  const pool = new Pool(plan.resources.threads, { plan }, { signal });
  const runner = pool.claimCallingThread();
  let job: Job | undefined;
  try {
    job = createJob(runner.beginBatch(), counters, ({ text }) => warn(text));
    while (plan.tuning?.awaitsHelper && !job.helpers.find()) await new Promise((resolve) => setTimeout(resolve, 1));
    yield* await piecesOf(source, names, job);
    const failure = unreadFailure(job.result, plan.decode.ignoreErrors);
    if (failure && !plan.decode.ignoreErrors) throw fromFailure(failure);
    if (failure) warn(failure.message);
  } finally {
    for (const cleanUp of job?.cleanups ?? []) await cleanUp();
    source.close();
    runner.endBatch();
    await pool.close();
    job?.scope.release();
  }
}
