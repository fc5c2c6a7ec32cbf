import { Transform, type TransformCallback } from 'node:stream';
import { findResources, parseObject, sinkSettings } from '../shared/options';
import { createSink, type Sink, type SinkSettings, withCores } from '../shared/output';
import { ByteWriter, Scope } from '../shared/simd';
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

/** Threads slow a writer that is small or is flushed often. So they start only if this much comes before any flush. */
const BULK_BYTES = 2 ** 20;

/** Threads need tens of megabytes for each writer, and a program may have hundreds open. So one has them at a time. */
let threadedWriter: WeakRef<CompressingStream> | undefined;

/** A stream that compresses what is written to it. */
export function createWriter(options: WriterOptions = {}): Writer {
  return checking(() => {
    const values = { ...parseObject(TABLES.WriterOptions, options), zstd: true };
    return new CompressingStream(sinkSettings(values, false, warn, values.memory), values);
  });
}

class CompressingStream extends Transform implements Writer {
  bytesIn = 0;
  bytesOut = 0;
  private readonly scope = new Scope();
  /** The first bytes wait here until the sink is made, since a frame cannot take on threads once it has begun. */
  private readonly head = new ByteWriter(this.scope);
  private sink?: Sink;
  private working: Promise<void> = Promise.resolve();

  constructor(
    private readonly settings: SinkSettings,
    private readonly limits: { threads?: number; memory?: number },
  ) {
    super();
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
    this.finishWith(this.compress(bytes, bytes === FLUSH || this.settings.lineBuffered), done);
  }

  override _flush(done: TransformCallback): void {
    this.finishWith(
      this.openSink(false).then((sink) => sink.end()),
      done,
    );
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.working.then(async () => {
      await this.sink?.abandon();
      this.scope.release();
      done(error);
    });
  }

  private async compress(bytes: Buffer, flushes: boolean): Promise<void> {
    if (!this.sink && !flushes && this.bytesIn < BULK_BYTES) return this.head.bytes(bytes);
    const sink = this.sink ?? (await this.openSink(!flushes));
    await sink.write(bytes);
    if (flushes) await sink.flush();
  }

  private async openSink(isBulk: boolean): Promise<Sink> {
    if (this.sink) return this.sink;
    const send = (piece: Buffer): void => {
      this.bytesOut += piece.length;
      this.push(Buffer.from(piece));
    };
    let { encode } = this.settings;
    if (encode && isBulk && (this.limits.threads || !threadedWriter?.deref()?.writable)) {
      const { threads, memory } = findResources(this.limits);
      encode = withCores(encode, threads, memory);
      threadedWriter = new WeakRef(this);
    }
    this.sink = createSink(send, { ...this.settings, encode }, { scope: this.scope, warn });
    await this.sink.write(this.head.take());
    return this.sink;
  }

  private finishWith(work: Promise<void>, done: TransformCallback): void {
    this.working = work.then(
      () => done(),
      (error) => done(forCaller(error) as Error),
    );
  }
}
