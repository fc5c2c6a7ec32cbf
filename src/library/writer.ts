import { Transform, type TransformCallback } from 'node:stream';
import { parseObject, planFrom } from '../shared/options';
import { createSink, type SinkSettings, withCores } from '../shared/output';
import { Scope } from '../shared/simd';
import { checking, forCaller, warn } from './messages';
import type { WriterOptions } from './option-types';
import { TABLES } from './tables';

export interface Writer extends Transform {
  readonly bytesIn: number;
  readonly bytesOut: number;
  /**
   * Makes all that was written so far decodable, or under `seekable` all its whole lines. Resolves, and calls `done`,
   * once those bytes can be read. Like a write, it waits for a reader that is behind.
   */
  flush(done?: (error?: Error | null) => void): Promise<void>;
}

/** Takes its turn among the writes, so that a flush comes after all that was written before it. */
const FLUSH = Buffer.alloc(0);

/** Threads need tens of megabytes for each writer, and a program may have hundreds open. */
let openWriters = 0;

/** A stream that compresses what is written to it. It uses several cores unless another writer is open. */
export function createWriter(options: WriterOptions = {}): Writer {
  const values = { ...checking(() => parseObject(TABLES.WriterOptions, options)), zstd: true };
  const { sink, resources } = checking(() => planFrom(values, { output: { toTerminal: false }, warn }));
  const settings = sink as SinkSettings;
  const cores = settings.lineBuffered || (openWriters > 0 && !values.threads) ? 1 : resources.threads;
  const encode = settings.encode && withCores(settings.encode, cores, resources.memory);
  return checking(() => new CompressingStream({ ...settings, encode }));
}

class CompressingStream extends Transform implements Writer {
  bytesIn = 0;
  bytesOut = 0;
  private readonly scope = new Scope();
  private readonly sink: ReturnType<typeof createSink>;
  private working: Promise<void> = Promise.resolve();

  constructor(private readonly settings: SinkSettings) {
    super();
    const send = (piece: Buffer): void => {
      this.bytesOut += piece.length;
      this.push(Buffer.from(piece));
    };
    this.sink = createSink(send, settings, { scope: this.scope, warn });
    openWriters++;
  }

  flush(done?: (error?: Error | null) => void): Promise<void> {
    const flushed = new Promise<void>((resolve, reject) => {
      const settle = (error?: Error | null): void => (error ? reject(error) : resolve());
      if (this.writableFinished) settle();
      else if (this.writableEnded) this.end(settle);
      else this.write(FLUSH, settle);
    });
    flushed.then(() => done?.(), done ?? (() => {}));
    return flushed;
  }

  override _transform(bytes: Buffer, _: BufferEncoding, done: TransformCallback): void {
    this.bytesIn += bytes.length;
    const flushes = bytes === FLUSH || this.settings.lineBuffered;
    this.finishWith(
      this.sink.write(bytes).then(() => (flushes ? this.sink.flush() : undefined)),
      done,
    );
  }

  override _flush(done: TransformCallback): void {
    this.finishWith(this.sink.end(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    openWriters--;
    this.working.then(async () => {
      await this.sink.abandon();
      this.scope.release();
      done(error);
    });
  }

  private finishWith(work: Promise<void>, done: TransformCallback): void {
    this.working = work.then(
      () => done(),
      (error) => done(forCaller(error) as Error),
    );
  }
}
