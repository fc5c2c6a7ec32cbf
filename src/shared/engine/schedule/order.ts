// Puts output that is made at the same time into the order in which its queues were opened.
import { copyOf } from '../../simd';

/** What the queues that are not yet first may have written between them, before they must wait. */
const HELD_BYTES = 32 * 2 ** 20;

export interface Queue {
  /**
   * Calls `use` when the earlier queues are closed, and after this queue's earlier calls. Resolves as soon as the
   * bytes may be overwritten. `onWait` hears if that must wait for the earlier queues.
   */
  send(bytes: Buffer, use: (bytes: Buffer) => Promise<void>, onWait: (wait: Promise<void>) => void): Promise<void>;
  /** Lets the next queue go on, and resolves when all of this one is used. */
  close(): Promise<void>;
}

export class Queues {
  private lastClosed: Promise<void> = Promise.resolve();
  private opened = 0;
  private closed = 0;
  private held = 0;

  open(): Queue {
    const index = this.opened++;
    const turn = this.lastClosed;
    let last = turn;
    let passOn: (done: Promise<void>) => void;
    this.lastClosed = new Promise((resolve) => {
      passOn = resolve;
    });
    // A rejection is passed to the next queue, which handles it. Until then it must not count as unhandled.
    this.lastClosed.catch(() => {});
    const enqueue = (action: () => Promise<void>): Promise<void> => {
      last = last.then(action);
      last.catch(() => {});
      return last;
    };
    return {
      send: async (bytes, use, onWait) => {
        if (index > this.closed && this.held + bytes.length <= HELD_BYTES) {
          const copy = copyOf(bytes);
          this.held += copy.length;
          enqueue(async () => {
            await use(copy);
            this.held -= copy.length;
          });
          return;
        }
        if (index > this.closed) onWait(turn);
        await enqueue(() => use(bytes));
      },
      close: () => {
        passOn(enqueue(async () => void this.closed++));
        return last;
      },
    };
  }
}
