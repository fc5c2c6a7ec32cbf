// What a batch sends to the main thread: its jobs' part of the merged output, their headers, and their results.

import { BufferedSink } from '../../output';
import { type Handle, type Scope, toHandle } from '../../simd';
import type { JobResult } from '../contracts';

/** A job's header, or the result that ends the job. `at` is the event's offset in the bytes of its delivery. */
export interface JobEvent {
  at: number;
  header?: { bytes: Uint8Array; text: string; repeats?: boolean };
  result?: JobResult;
}

export interface Delivery {
  bytes: Handle;
  events: JobEvent[];
}

const PIECE_BYTES = 2 * 2 ** 20;

/**
 * Gathers small writes and events into deliveries, since a message costs as much as a small file does.
 * A write is never split, so deliveries hold whole rows. Calls must not overlap.
 */
export class Outbox extends BufferedSink {
  private readonly events: JobEvent[] = [];

  /** A write of `directBytes` or more is sent at once, with no copy. */
  constructor(
    private readonly deliver: (delivery: Delivery) => Promise<void>,
    private readonly directBytes: number,
    scope: Scope,
  ) {
    super((bytes) => deliver({ bytes: toHandle(bytes), events: this.events.splice(0) }), PIECE_BYTES, false, scope);
  }

  override async write(bytes: Buffer): Promise<void> {
    if (bytes.length >= Math.min(this.directBytes, PIECE_BYTES)) {
      await this.flush();
      await this.deliver({ bytes: toHandle(bytes), events: [] });
      return;
    }
    if (this.length + bytes.length > PIECE_BYTES) await this.startSending();
    this.add(bytes);
    this.sendSoon();
  }

  /** Queues a header or a result. Under --line-buffered, where `directBytes` is 0, the event is sent at once. */
  async addEvent(event: Omit<JobEvent, 'at'>): Promise<void> {
    this.events.push({ at: this.length, ...event });
    if (this.directBytes === 0) await this.flush();
    else this.sendSoon();
  }

  protected override hasUnsent(): boolean {
    return this.length > 0 || this.events.length > 0;
  }
}
