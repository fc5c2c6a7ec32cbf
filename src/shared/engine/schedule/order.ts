// Puts the output of batches that run at the same time in order. Each batch opens a queue, and the queues are written
// in the order in which they were opened.
import { append } from '../../simd';

/** The queues whose turn has not come may hold copies of so many bytes in all. Beyond that, their senders wait. */
const HELD_BYTES_PER_THREAD = 2 * 2 ** 20;
const MAX_HELD_BYTES = 32 * 2 ** 20;

interface Queue {
  /**
   * Calls `use`, which must not reject, after the earlier queues have closed and this queue's earlier calls have ended.
   * Resolves as soon as the bytes may be overwritten. `onWait` is called if that must wait for the earlier queues.
   */
  send(bytes: Buffer, use: (bytes: Buffer) => Promise<void>, onWait: (wait: Promise<void>) => void): Promise<void>;
  /** Lets the next queue go on, and resolves when all that this queue was sent has been used. */
  close(): Promise<void>;
}

export class Queues {
  private lastClosed: Promise<void> = Promise.resolve();
  private opened = 0;
  private closed = 0;
  /** Has the copies, and is filled from its start again once none is in use. Separate buffers would be collected late. */
  private held?: Buffer;
  private readonly capacity: number;
  private heldBytes = 0;
  private heldCopies = 0;

  constructor(threads: number) {
    this.capacity = Math.min(MAX_HELD_BYTES, threads * HELD_BYTES_PER_THREAD);
  }

  open(): Queue {
    const index = this.opened++;
    const turn = this.lastClosed;
    let lastAction = turn;
    let startNextQueue: (done: Promise<void>) => void;
    this.lastClosed = new Promise((resolve) => {
      startNextQueue = resolve;
    });
    const enqueue = (action: () => Promise<void>): Promise<void> => {
      lastAction = lastAction.then(action);
      return lastAction;
    };
    return {
      send: async (bytes, use, onWait) => {
        if (index > this.closed && this.heldBytes + bytes.length <= this.capacity) {
          this.held ??= Buffer.allocUnsafeSlow(this.capacity);
          const copy = this.held.subarray(this.heldBytes, append(bytes, this.held, this.heldBytes));
          this.heldBytes += copy.length;
          this.heldCopies++;
          enqueue(async () => {
            await use(copy);
            if (--this.heldCopies === 0) this.heldBytes = 0;
          });
          return;
        }
        if (index > this.closed) onWait(turn);
        await enqueue(() => use(bytes));
      },
      close: () => {
        startNextQueue(enqueue(async () => void this.closed++));
        return lastAction;
      },
    };
  }
}
