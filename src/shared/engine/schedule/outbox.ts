// What a thread sends to the main one about its jobs: their share of the merged output, and where each ends.

import { NO_BYTES } from '../../base';
import { append, type Handle, type Scope, toHandle } from '../../simd';
import type { JobResult } from '../contracts';

/** A job's header or its end, at an offset in a delivery's bytes. */
export interface JobEvent {
  at: number;
  header?: { bytes: Uint8Array; text: string; repeats?: boolean };
  result?: JobResult;
}

export interface Delivery {
  bytes: Handle;
  events: JobEvent[];
}

const PIECE_BYTES = 4 * 2 ** 20;
/** A few rare lines reach the reader within this time. */
const LINGER_MS = 50;

/**
 * Gathers small writes, since a message costs as much as a small file does. One buffer fills while the other is sent.
 * A write is never split, so deliveries hold whole rows. Calls must not overlap.
 */
export class Outbox {
  private filling?: Buffer;
  private spare?: Buffer;
  private length = 0;
  private events: JobEvent[] = [];
  private sending: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;

  /** A write of `directBytes` or more is sent at once, with no copy. */
  constructor(
    private readonly send: (delivery: Delivery) => Promise<void>,
    private readonly directBytes: number,
    private readonly scope: Scope,
  ) {}

  async write(bytes: Buffer): Promise<void> {
    if (bytes.length >= Math.min(this.directBytes, PIECE_BYTES)) {
      await this.flush();
      await this.send({ bytes: toHandle(bytes), events: [] });
      return;
    }
    if (this.length + bytes.length > PIECE_BYTES) await this.ship();
    this.filling ??= this.scope.allocate(PIECE_BYTES);
    this.length = append(bytes, this.filling, this.length);
    this.linger();
  }

  /** Where every write is sent at once, a note is too. */
  async note(note: Omit<JobEvent, 'at'>): Promise<void> {
    this.events.push({ at: this.length, ...note });
    if (this.directBytes === 0) await this.flush();
    else this.linger();
  }

  async flush(): Promise<void> {
    await this.ship();
    await this.sending;
  }

  /** Sends soon, even if nothing more is written. If that fails, the next call throws the error. */
  private linger(): void {
    this.timer ??= setTimeout(() => this.ship().catch(() => {}), LINGER_MS);
  }

  private async ship(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (let awaited: Promise<void> | undefined; awaited !== this.sending; await awaited) awaited = this.sending;
    const { filling, length, events } = this;
    if (length === 0 && events.length === 0) return;
    [this.filling, this.spare, this.length, this.events] = [this.spare, filling, 0, []];
    this.sending = this.send({ bytes: toHandle(filling?.subarray(0, length) ?? NO_BYTES), events });
    this.sending.catch(() => {});
  }
}
