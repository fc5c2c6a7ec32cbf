import { Readable } from 'node:stream';
import { about, usageError } from '../shared/errors';
import { MAX_HELPERS } from '../shared/jobs/crew';
import type { Reading } from '../shared/jobs/reading';
import { Station } from '../shared/jobs/station';
import { Scope } from '../shared/kernels/memory';
import type { Plan } from '../shared/pipeline/job';
import { Tally } from '../shared/pipeline/tally';
import { openSource, type Source } from '../shared/source/source';
import { streamSource } from '../shared/source/stream';
import { warn } from './options';

/** A path, or a stream of bytes. A stream is destroyed when reading ends. */
export type InputSource = string | AsyncIterable<Uint8Array | string>;

/** A caller's source, from the call that hands it over to the end of its reading. */
export class Session {
  private readonly path?: string;
  private source?: Source;
  private isStopped = false;

  constructor(given: InputSource) {
    if (typeof given === 'string') this.path = given;
    else if (typeof given?.[Symbol.asyncIterator] === 'function')
      this.source = streamSource(given instanceof Readable ? given : Readable.from(given));
    else throw usageError('the source is neither a path nor a readable stream; give one');
  }

  /** Runs a stage on the source. However the iteration ends, the file, the threads and the buffers are released. */
  async *read<Item>(
    plan: Plan,
    threads: number,
    stage: (reading: Reading) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    const { path } = this;
    const station = new Station(plan, Math.min(MAX_HELPERS, threads - 1));
    const scope = new Scope();
    try {
      this.source ??= openSource(path as string, false);
      yield* stage({
        station,
        source: this.source,
        name: path ?? '',
        scope,
        tally: new Tally(),
        warn: (message) => warn(message, path),
        async reserve() {},
      });
    } catch (error) {
      if (!this.isStopped) throw path === undefined ? error : about(path, error);
    } finally {
      this.source?.close();
      await station.close();
      scope.release();
    }
  }

  /** A generator's `return` waits its turn behind a read of a silent stream, and this ends that read. */
  stop(): void {
    this.isStopped = true;
    this.source?.interrupt?.();
  }
}
