// One input from end to end. The same code runs on the main thread and in a worker.

import type { DecodeHooks } from '../decode/decoder';
import { toFailure, ZjError } from '../errors';
import { Scope } from '../kernels/memory';
import { LF } from '../lines/newlines';
import type { Job, JobResult, SelectSettings } from '../pipeline/job';
import { type Counters, Tally } from '../pipeline/tally';
import { Output } from '../render/output';
import { createRenderer } from '../render/style';
import { openSource, type Source } from '../source/source';
import { decodedChunks } from './decoded';
import { type Destination, fileDestination, type MergedOutput, mergedDestination } from './destination';
import type { Reading } from './reading';
import { selectedBlocks } from './selected';
import type { Station } from './station';

/** What a job needs of the run that it is part of. */
export interface Host extends DecodeHooks, MergedOutput {
  counters?: Counters;
  signal?: AbortSignal;
}

/** Never rejects: a failure is part of the result, beside what was done before it. */
export async function runJob(station: Station, job: Job, host: Host): Promise<JobResult> {
  const started = process.hrtime.bigint();
  const { plan } = station;
  const scope = new Scope();
  const tally = new Tally(host.counters);
  const result: Pick<JobResult, 'failure' | 'staged' | 'guardedCells'> = { guardedCells: 0 };
  const destination =
    plan.sink &&
    (job.target
      ? fileDestination(job.target, plan.sink, scope, tally)
      : mergedDestination(host, plan.sink, scope, tally));
  let source: Source | undefined;
  const interrupt = (): void => source?.interrupt?.();
  host.signal?.addEventListener('abort', interrupt);
  try {
    source = openSource(job.path, plan.mayBlock ?? false);
    const reading = {
      station,
      source,
      name: job.path,
      scope,
      tally,
      warn: host.warn,
      reserve: host.reserve,
      signal: host.signal,
    };
    if (plan.select) await copySelected(reading, plan.select, job.label, destination, result);
    else await copyBytes(reading, destination);
  } catch (error) {
    result.failure = toFailure(error);
  }
  try {
    if (!host.signal?.aborted) result.staged = await destination?.finish(result.failure !== undefined);
  } catch (error) {
    result.failure ??= toFailure(error);
  }
  await destination?.close();
  host.signal?.removeEventListener('abort', interrupt);
  source?.close();
  scope.release();
  return { ...tally.totals, ...result, seconds: Number(process.hrtime.bigint() - started) / 1e9 };
}

async function copyBytes(reading: Reading, destination?: Destination): Promise<void> {
  let lastByte = LF;
  try {
    for await (const { bytes } of decodedChunks(reading)) {
      lastByte = bytes[bytes.length - 1];
      await destination?.write(bytes);
    }
  } catch (error) {
    if (!destination || lastByte === LF || !(error instanceof ZjError)) throw error;
    throw new ZjError(error.code, error.message.replace(';', ', and the last line is cut;'));
  }
}

async function copySelected(
  reading: Reading,
  { style, query }: SelectSettings,
  label: string,
  destination: Destination | undefined,
  result: Pick<JobResult, 'guardedCells'>,
): Promise<void> {
  const { scope, station } = reading;
  if (!destination) {
    for await (const _ of selectedBlocks(reading, () => false));
    return;
  }
  const renderer = createRenderer(style, query, station.selector?.matcher, label, scope);
  const out = new Output(scope);
  const heading = renderer.heading ?? Buffer.alloc(0);
  if (heading.length > 0 && !query.header) destination.header({ bytes: heading, text: '' });
  for await (const selected of selectedBlocks(reading, () => renderer.wantsMore ?? false)) {
    renderer.render(selected, out);
    result.guardedCells = renderer.guardedCells ?? 0;
    const bytes = out.take();
    if (selected.isHeader)
      destination.header({ bytes: Buffer.concat([heading, bytes]), text: selected.block.toString().trimEnd() });
    else if (bytes.length > 0) await destination.write(bytes);
  }
}
