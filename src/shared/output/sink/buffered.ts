import { takeTurns } from '../../base';
import { append, type Scope } from '../../simd';
import type { Send, Sink } from './sink';

/** A few rare lines reach the reader within this time, which is also how a reader that has left is noticed. */
const LINGER_MS = 50;

/** Gathers writes into pieces. One piece fills while the last is sent, so a slow reader holds up the writer, not memory. */
export class BufferedSink implements Sink {
  private filling: Buffer;
  private spare: Buffer;
  private length = 0;
  private sending: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;

  /** With `exact`, only a flush or the end sends a short piece. */
  constructor(
    private readonly send: Send,
    pieceBytes: number,
    private readonly exact: boolean,
    scope: Scope,
  ) {
    this.filling = scope.allocate(pieceBytes);
    this.spare = scope.allocate(pieceBytes);
  }

  async write(bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + this.filling.length - this.length);
      this.length = append(part, this.filling, this.length);
      at += part.length;
      if (this.length === this.filling.length) await this.ship();
      // With a tiny --buffer, one write makes very many sends, so the event loop must get its turns.
      if (this.exact) await takeTurns();
    }
    // If this send fails, the error stays in `sending`, and the next write or flush throws it.
    if (this.length > 0 && !this.exact) this.timer ??= setTimeout(() => this.ship().catch(() => {}), LINGER_MS);
  }

  async flush(): Promise<void> {
    await this.ship();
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

  private async ship(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (let awaited: Promise<void> | undefined; awaited !== this.sending; await awaited) awaited = this.sending;
    if (this.length === 0) return;
    const piece = this.filling.subarray(0, this.length);
    [this.filling, this.spare, this.length] = [this.spare, this.filling, 0];
    this.sending = (async () => this.send(piece))();
    this.sending.catch(() => {});
  }
}
