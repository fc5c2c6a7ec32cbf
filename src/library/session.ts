import { Readable } from 'node:stream';
import { about, usageError } from '../shared/errors';
import { Scope } from '../shared/kernels/memory';
import type { Plan } from '../shared/pipeline/job';
import type { Piece } from '../shared/pipeline/selected';
import { Tally } from '../shared/pipeline/tally';
import { type RunProtocol, RunWork } from '../shared/schedule/work';
import { openSource, type Source } from '../shared/source/source';
import { streamSource } from '../shared/source/stream';
import { Pool } from '../shared/threads/pool';
import { warn } from './options';

/** A path, or a stream of bytes. A stream is destroyed when reading ends. */
export type InputSource = string | AsyncIterable<Uint8Array | string>;

/** A caller's source, from the call that hands it over to the end of its reading. */
export class Session {
  private readonly path?: string;
  private readonly stopper = new AbortController();
  private source?: Source;

  constructor(given: InputSource) {
    if (typeof given === 'string') this.path = given;
    else if (typeof given?.[Symbol.asyncIterator] === 'function')
      this.source = streamSource(given instanceof Readable ? given : Readable.from(given));
    else throw usageError('the source is neither a path nor a readable stream; give one');
  }

  /** The pipeline's output. However the iteration ends, the file, the threads and the buffers are released. */
  async *read(plan: Plan, threads: number): AsyncGenerator<Piece> {
    const { path } = this;
    const { signal } = this.stopper;
    const work = new RunWork({ plan, threads }).prepare();
    const pool = new Pool<RunProtocol>(threads, { plan, threads }, work);
    const helpers = await pool.helpCaller();
    const scope = new Scope();
    try {
      this.source ??= openSource(path as string, 'waiting');
      yield* work.pipeline.output(
        this.source,
        { path: path ?? '', label: '' },
        {
          scope,
          helpers,
          signal,
          tally: new Tally(),
          taskBytes: work.taskBytes,
          warn: (message) => warn(message, path),
          async reserve() {},
        },
      );
    } catch (error) {
      if (!signal.aborted) throw path === undefined ? error : about(path, error);
    } finally {
      this.source?.close();
      helpers.close();
      await pool.close();
      work.close();
      scope.release();
    }
  }

  /** A generator's `return` waits its turn behind a read of a silent stream, and this ends that read. */
  stop(): void {
    this.stopper.abort();
    this.source?.interrupt?.();
  }
}
