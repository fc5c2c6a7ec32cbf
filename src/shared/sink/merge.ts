import type { Sink } from './sink';

/** What the inputs that are not yet first in line may have written between them, before they must wait. */
const HELD_BYTES = 32 * 2 ** 20;

export interface Header {
  bytes: Uint8Array;
  /** The header line without its terminator or any prefix, by which two headers are compared. */
  text: string;
}

/** One input's share of merged output. */
export interface Lane {
  write(bytes: Buffer): Promise<void>;
  /** A header, of which merged output has only the first. */
  header(header: Header): void;
  /** Runs `action` after the lane's output, and lets the next lane go on. */
  finish(action: () => void | Promise<void>): Promise<void>;
}

export interface MergeOptions {
  lineBuffered: boolean;
  /** Goes between the outputs of two inputs. */
  separator?: Buffer;
  /** Told of a lane whose header is not the one that was written. */
  onOtherHeader(lane: number): void;
}

/** Joins outputs that are made at the same time, in the order in which their lanes were opened. */
export class Merge {
  private lastLaneDone: Promise<void> = Promise.resolve();
  private lanes = 0;
  private finished = 0;
  private held = 0;
  private hasOutput = false;
  private firstHeader?: string;

  constructor(
    private readonly sink: Sink,
    private readonly options: MergeOptions,
  ) {}

  open(): Lane {
    const index = this.lanes++;
    let queue = this.lastLaneDone;
    let started = false;
    let pass: (done: Promise<void>) => void;
    this.lastLaneDone = new Promise((resolve) => {
      pass = resolve;
    });
    // A failure runs down the queue to whoever waits on it next.
    const enqueue = (action: () => void | Promise<void>): Promise<void> => {
      queue = queue.then(action);
      queue.catch(() => {});
      return queue;
    };
    this.lastLaneDone.catch(() => {});
    const send = async (bytes: Buffer): Promise<void> => {
      if (!started && this.hasOutput && this.options.separator) await this.sink.write(this.options.separator);
      started = this.hasOutput = true;
      await this.deliver(bytes);
    };

    return {
      write: async (bytes) => {
        if (index === this.finished || this.held + bytes.length > HELD_BYTES) return enqueue(() => send(bytes));
        const copy = Buffer.from(bytes);
        this.held += copy.length;
        enqueue(async () => {
          await send(copy);
          this.held -= copy.length;
        });
      },
      header: ({ bytes, text }) =>
        void enqueue(async () => {
          if (this.firstHeader === undefined) await this.deliver(Buffer.from(bytes));
          this.firstHeader ??= text;
          if (text !== this.firstHeader) this.options.onOtherHeader(index);
        }),
      finish: (action) => {
        pass(
          enqueue(async () => {
            await action();
            this.finished++;
          }),
        );
        return queue;
      },
    };
  }

  private async deliver(bytes: Buffer): Promise<void> {
    await this.sink.write(bytes);
    if (this.options.lineBuffered) await this.sink.flush();
  }
}
