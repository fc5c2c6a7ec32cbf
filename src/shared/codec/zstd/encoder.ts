// Compresses a stream of bytes: as one zstd frame, or as seekable frames of whole lines, perhaps with an index.

import { ZjError } from '../../base';
import { append, LF, NO_BYTES, Scope } from '../../simd';
import { type Compressed, type Compressor, Directive } from './contract';
import { zstd } from './engine';
import { CHECKSUM_BYTES } from './frames';
import type { ZstdParameters } from './parameters';
import { type SeekEntry, writeSeekTable } from './seek-table';

/** A promise must be awaited before the next piece is asked for. Only Node's public stream gives any. */
type Encoded = Iterable<Buffer | Promise<void>>;

/**
 * Each method yields compressed bytes, which are valid until the next are asked for. It also yields, perhaps
 * nothing, after each slice of work, so that its caller can attend to other things at the slowest level too.
 */
export interface Encoder {
  write(bytes: Buffer): Encoded;
  /** Makes all that was written decodable. */
  flush(): Encoded;
  end(): Encoded;
  /** Gives the compressor back to the engine. `end` does so too, and a second call does nothing. */
  close(): void;
}

export interface EncoderSettings {
  /** By name. `compressionLevel` is always there. */
  parameters: ZstdParameters;
  dictionary?: Uint8Array;
  /** Set for the seekable format. */
  frameBytes?: number;
}

/** What builds the index of a seekable output. */
interface Indexer {
  /** Studies a frame's content. The function that it returns adds the frame, once its compressed size is known. */
  summarize(content: Buffer, mayContinue: boolean, scratch: Scope): (frame: SeekEntry) => void;
  /** Whether an index frame should be written now. */
  readonly isFull: boolean;
  endGroup(offset: number, lead: Buffer, isLast: boolean): Buffer | undefined;
}

const SLICE_BYTES = 128 * 1024;
/** The seekable format allows no larger frame, so a longer line has to be split. */
const MAX_FRAME_BYTES = 2 ** 30;

export function createEncoder(settings: EncoderSettings, index: Indexer | undefined, scope: Scope): Encoder {
  const stream = new StreamEncoder(settings, scope);
  return settings.frameBytes ? new SeekableEncoder(stream, settings.frameBytes, index, scope) : stream;
}

class StreamEncoder implements Encoder {
  private readonly compressor: Compressor;
  private readonly out: Buffer;
  private hasBegun = false;
  private isClosed = false;

  constructor({ parameters, dictionary }: EncoderSettings, scope: Scope) {
    this.compressor = zstd().compressor(parameters, dictionary);
    this.out = scope.allocate(2 * SLICE_BYTES);
  }

  *write(bytes: Buffer, contentBytes?: number): Encoded {
    for (let at = 0; at < bytes.length; ) {
      const { consumed, produced } = yield* this.step(
        bytes.subarray(at, at + SLICE_BYTES),
        Directive.continue,
        contentBytes,
      );
      at += consumed;
      yield this.out.subarray(0, produced);
    }
  }

  flush(): Encoded {
    return this.drain(Directive.flush);
  }

  *end(): Encoded {
    yield* this.drain(Directive.end);
    this.hasBegun = false;
    this.close();
  }

  /** One frame that states its content size. `meanwhile` runs while libzstd's own threads, if any, compress it. */
  *frame(content: Buffer, meanwhile: () => void): Encoded {
    yield* this.write(content, content.length);
    meanwhile();
    yield* this.drain(Directive.end, content.length);
    this.hasBegun = false;
  }

  close(): void {
    if (!this.isClosed) this.compressor.close(!this.hasBegun);
    this.isClosed = true;
  }

  private *drain(directive: Directive, contentBytes?: number): Encoded {
    for (let step: Compressed | undefined; !step?.isDone; ) {
      step = yield* this.step(NO_BYTES, directive, contentBytes);
      yield this.out.subarray(0, step.produced);
    }
  }

  private *step(bytes: Buffer, directive: Directive, contentBytes?: number): Generator<Promise<void>, Compressed> {
    try {
      if (!this.hasBegun) this.compressor.begin(contentBytes);
      this.hasBegun = true;
      let step = this.compressor.step(bytes, this.out, directive);
      const keep = (later: Compressed): void => {
        step = later;
      };
      if (step instanceof Promise) yield step.then(keep, fail);
      return step as Compressed;
    } catch (error) {
      return fail(error);
    }
  }
}

function fail(error: unknown): never {
  throw new ZjError(
    'COMPRESSION',
    `cannot compress (${(error as Error).message}); check the compression settings and the memory limit`,
    error,
  );
}

class SeekableEncoder implements Encoder {
  private readonly entries: SeekEntry[] = [];
  private pending: Buffer;
  private length = 0;
  private written = 0;
  /** The last bytes written, which tie an index frame to the frame before it. */
  private tail = NO_BYTES;

  constructor(
    private readonly stream: StreamEncoder,
    private readonly frameBytes: number,
    private readonly index: Indexer | undefined,
    private readonly scope: Scope,
  ) {
    this.pending = scope.allocate(SLICE_BYTES);
  }

  *write(bytes: Buffer): Encoded {
    for (let at = 0; at < bytes.length; ) {
      if (this.length === MAX_FRAME_BYTES) yield* this.emit(this.length);
      // A frame ends with the line that fills it.
      const newline = bytes.indexOf(LF, at + Math.max(0, this.frameBytes - this.length - 1));
      const end = Math.min(newline < 0 ? bytes.length : newline + 1, at + MAX_FRAME_BYTES - this.length);
      const total = this.length + end - at;
      if (total > this.pending.length) this.pending = this.scope.enlarge(this.pending, this.length, total);
      this.length = append(bytes.subarray(at, end), this.pending, this.length);
      at = end;
      if (end === newline + 1) yield* this.emit(this.length);
    }
  }

  *flush(): Encoded {
    const whole = this.pending.subarray(0, this.length).lastIndexOf(LF) + 1;
    if (whole > 0) yield* this.emit(whole);
  }

  *end(): Encoded {
    if (this.length > 0 || this.entries.length === 0) yield* this.emit(this.length, false);
    this.close();
    yield* this.emitIndex(true);
    yield writeSeekTable(this.entries);
  }

  close(): void {
    this.stream.close();
  }

  /** `mayContinue` is false for the last frame. */
  private *emit(decoded: number, mayContinue = true): Encoded {
    const content = this.pending.subarray(0, decoded);
    const index = decoded > 0 ? this.index : undefined;
    const entry = { compressed: 0, decoded };
    const scratch = new Scope();
    try {
      let addToIndex: ((frame: SeekEntry) => void) | undefined;
      const summarize = (): void => {
        addToIndex = index?.summarize(content, mayContinue, scratch);
      };
      for (const piece of this.stream.frame(content, summarize)) {
        if (piece instanceof Promise) {
          yield piece;
          continue;
        }
        entry.compressed += piece.length;
        if (index) this.tail = Buffer.concat([this.tail, piece.subarray(-CHECKSUM_BYTES)]).subarray(-CHECKSUM_BYTES);
        yield piece;
      }
      addToIndex?.(entry);
    } finally {
      scratch.release();
    }
    this.record(entry);
    this.length = this.pending.copy(this.pending, 0, decoded, this.length);
    if (index?.isFull) yield* this.emitIndex(false);
  }

  private *emitIndex(isLast: boolean): Encoded {
    const frame = this.index?.endGroup(this.written, this.tail, isLast);
    if (!frame) return;
    this.record({ compressed: frame.length, decoded: 0 });
    yield frame;
  }

  private record(entry: SeekEntry): void {
    this.entries.push(entry);
    this.written += entry.compressed;
  }
}
