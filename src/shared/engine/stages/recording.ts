// Lets a source that cannot seek be read twice from its start, and lets the first reading end when a pipe goes idle.

import { yieldTurn } from '../../base';
import type { Source } from '../../codec';
import { append, NO_BYTES } from '../../simd';

/** A pipe is idle once one read has waited for IDLE_MS, or all its reads together for PATIENCE_MS. */
const IDLE_MS = 200;
const PATIENCE_MS = 1000;
const READ_BYTES = 64 * 1024;
/** The first reading stops after this much. Only padding or empty frames can put the first lines further on. */
const MAX_RECORDED_BYTES = 64 * 2 ** 20;

export class Recording {
  /** Set if `first` has thrown in order to end the first reading, and not because the source failed. */
  wasStopped = false;
  wentIdle = false;
  private readonly pieces: Buffer[] = [];
  private replayed = 0;
  private recordedBytes = 0;
  private waitedMs = 0;
  private readonly room = Buffer.allocUnsafe(READ_BYTES);
  /** A read that the first reading gave up, or that has failed. The second reading gets that read's outcome. */
  private unfinished?: Promise<Buffer>;
  /** The source for the first reading, which records, and the source for the second, which replays and then goes on. */
  readonly first: Source;
  readonly again: Source;

  /** `isEnough` is asked when the pipe is idle, and says whether the first reading can do without more. */
  constructor(
    private readonly source: Source,
    private readonly isEnough: () => boolean,
  ) {
    const { live, readArrived } = source;
    const isReplaying = (): boolean => this.replayed < this.pieces.length || this.unfinished !== undefined;
    this.first = { live, read: (into) => this.record(into), close() {} };
    this.again = {
      live,
      read: (into) => (isReplaying() ? this.replay(into) : source.read(into)),
      readArrived: readArrived && ((into) => (isReplaying() ? 0 : readArrived(into))),
      close() {},
    };
  }

  private async record(into: Buffer): Promise<number> {
    const { source, pieces } = this;
    if (this.recordedBytes > MAX_RECORDED_BYTES) this.stop();
    const reading = this.readPiece(this.room.subarray(0, into.length));
    this.unfinished = reading;
    if (source.live && !(await this.endsSoon(reading))) {
      this.waitedMs = 0;
      this.wentIdle = this.isEnough();
      if (this.wentIdle) this.stop();
    }
    const piece = await reading;
    this.unfinished = undefined;
    pieces.push(piece);
    this.recordedBytes += piece.length;
    return append(piece, into, 0);
  }

  private async readPiece(room: Buffer): Promise<Buffer> {
    const { source } = this;
    const count = await (source.live && source.readLater ? source.readLater(room) : source.read(room));
    return Buffer.from(room.subarray(0, count));
  }

  private async endsSoon(reading: Promise<Buffer>): Promise<boolean> {
    const started = process.uptime();
    let timer: NodeJS.Timeout | undefined;
    const idle = new Promise((resolve) => {
      timer = setTimeout(resolve, Math.max(0, Math.min(IDLE_MS, PATIENCE_MS - this.waitedMs)));
    });
    // On a busy machine the timer may fire while bytes wait to be read, so they get one more turn.
    const isIdle = idle.then(yieldTurn).then(() => false);
    try {
      return await Promise.race([reading.then(() => true), isIdle]);
    } finally {
      clearTimeout(timer);
      this.waitedMs += 1000 * (process.uptime() - started);
    }
  }

  private stop(): never {
    this.wasStopped = true;
    throw new Error('the first reading has ended');
  }

  private async replay(into: Buffer): Promise<number> {
    const { pieces } = this;
    if (this.unfinished && this.replayed === pieces.length) {
      pieces.push(await this.unfinished);
      this.unfinished = undefined;
    }
    const piece = pieces[this.replayed];
    const count = append(piece.subarray(0, into.length), into, 0);
    pieces[this.replayed] = count < piece.length ? piece.subarray(count) : NO_BYTES;
    if (count === piece.length) this.replayed++;
    return count;
  }
}
