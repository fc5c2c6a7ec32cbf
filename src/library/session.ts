import type { Readable } from 'node:stream';
import { about, usageError } from '../shared/errors';
import { MAX_HELPERS } from '../shared/jobs/crew';
import type { Plan } from '../shared/jobs/plan';
import type { Reading } from '../shared/jobs/reading';
import { Station } from '../shared/jobs/station';
import { Tally } from '../shared/jobs/tally';
import { Scope } from '../shared/kernels/memory';
import { openSource, type Source, streamSource } from '../shared/source/source';
import { warn } from './options';

/** A path, or a stream of bytes. A stream is destroyed when reading ends. */
export type InputSource = string | Readable;

export function checkSource(source: InputSource): void {
  if (typeof source !== 'string' && typeof source?.[Symbol.asyncIterator] !== 'function')
    throw usageError('the source is neither a path nor a readable stream; give one');
}

/** Runs a stage on one source. However the iteration ends, the file, the threads and the buffers are released. */
export async function* readWith<Item>(
  given: InputSource,
  plan: Plan,
  threads: number,
  stage: (reading: Reading) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  const path = typeof given === 'string' ? given : undefined;
  const station = new Station(plan, Math.min(MAX_HELPERS, threads - 1));
  const scope = new Scope();
  let source: Source | undefined;
  try {
    source = typeof given === 'string' ? openSource(given, false) : streamSource(given);
    yield* stage({
      station,
      source,
      name: path ?? '',
      scope,
      tally: new Tally(),
      warn: (message) => warn(message, path),
      async reserve() {},
    });
  } catch (error) {
    throw path === undefined ? error : about(path, error);
  } finally {
    source?.close();
    await station.close();
    scope.release();
  }
}
