// One input's pieces for a caller that pulls them, on the caller's thread and with helpers from a pool of its own.

import type { Source } from '../codec';
import type { Input } from '../input';
import { Scope } from '../simd';
import type { Host, Job, Piece } from './contracts';
import { piecesOf } from './pipeline';
import type { Plan } from './plan';
import { Tally } from './tally';
import { Pool } from './threads/pool';
import { type RunProtocol, RunWork } from './work';

/** However the iteration ends, the source, the threads and the buffers are released. */
export async function* stream(
  plan: Plan,
  source: Source,
  names: Pick<Input, 'path' | 'label'>,
  { warn, signal, counters }: Host,
): AsyncGenerator<Piece> {
  const work = new RunWork({ plan });
  const pool = new Pool<RunProtocol>(plan.resources.threads, { plan }, work);
  const helpers = await pool.helpCaller();
  const scope = new Scope();
  const endings: Job['endings'] = [];
  const topics = new Set<string>();
  const warnOnce = (text: string, topic = text): void => {
    if (!topics.has(topic)) warn(text);
    topics.add(topic);
  };
  try {
    while (plan.tuning?.awaitsHelper && !helpers.find()) await new Promise((resolve) => setTimeout(resolve, 1));
    const job = { plan, mapper: work.mapper, helpers, scope, signal, endings, tally: new Tally(counters) };
    yield* await piecesOf(source, names, { ...job, warn: warnOnce, async reserve() {} });
  } finally {
    for (const end of endings) await end();
    source.close();
    helpers.close();
    await pool.close();
    work.close();
    scope.release();
  }
}
