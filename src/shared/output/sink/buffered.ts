import { takeTurns } from '../../base';
import { append, NO_BYTES, type Scope } from '../../simd';

/** Delivers one piece. The piece is not overwritten until the call has returned or its promise has settled. */
export type Send = (piece: Buffer) => void | Promise<void>;

/** A piece that is not full is sent after this long, so rare lines reach the reader, and a closed pipe is noticed. */
const LINGER_MS = 50;

/** Gathers writes into pieces. One piece fills while the last is sent, so a slow reader makes the writer wait. */
export class BufferedSink {
  /** How many bytes the piece that is filling holds. */
  protected length = 0;
  private filling?: Buffer;
  private spare?: Buffer;
  private sending: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;

  /** With `exact`, only a flush or the end sends a short piece. */
  constructor(
    private readonly send: Send,
    private readonly pieceBytes: number,
    private readonly exact: boolean,
    private readonly scope: Scope,
  ) {}

  async write(bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + this.pieceBytes - this.length);
      this.add(part);
      at += part.length;
      if (this.length === this.pieceBytes) await this.startSending();
      // With a tiny --buffer, one write makes very many sends, so the event loop must get its turns.
      if (this.exact) await takeTurns();
    }
    if (this.length > 0 && !this.exact) this.sendSoon();
  }

  /** Resolves when the reader can see all that was written. */
  async flush(): Promise<void> {
    await this.startSending();
    await this.sending;
  }

  end(): Promise<void> {
    return this.flush();
  }

  /** Drops what has not been sent. The buffers are free for reuse once this resolves. */
  async abandon(): Promise<void> {
    this.length = 0;
    await this.flush().catch(() => {});
  }

  /** Copies bytes into the piece that is filling, which must have room for them. */
  protected add(bytes: Buffer): void {
    this.filling ??= this.scope.allocate(this.pieceBytes);
    this.length = append(bytes, this.filling, this.length);
  }

  protected hasUnsent(): boolean {
    return this.length > 0;
  }

  /** Sends the piece soon, even if nothing more is written. If that send fails, the next send or flush throws. */
  protected sendSoon(): void {
    this.timer ??= setTimeout(() => this.startSending().catch(() => {}), LINGER_MS);
  }

  /** Waits until the last piece has been sent, starts to send the piece that is filling, and swaps the buffers. */
  protected async startSending(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (let awaited: Promise<void> | undefined; awaited !== this.sending; await awaited) awaited = this.sending;
    if (!this.hasUnsent()) return;
    const piece = this.filling?.subarray(0, this.length) ?? NO_BYTES;
    [this.filling, this.spare, this.length] = [this.spare, this.filling, 0];
    this.sending = (async () => this.send(piece))();
    this.sending.catch(() => {});
  }
}
