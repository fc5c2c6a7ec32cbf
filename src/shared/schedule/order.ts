// Puts output that is made at the same time into the order in which its lanes were opened.
import { copyOf } from '../kernels/memory';

/** What the lanes that are not yet first may have written between them, before they must wait. */
const HELD_BYTES = 32 * 2 ** 20;

export interface Lane {
  /**
   * Calls `use` when the earlier lanes are closed, and after this lane's earlier calls. Resolves as soon as the
   * bytes may be overwritten. `onWait` hears if that must wait for the earlier lanes.
   */
  send(bytes: Buffer, use: (bytes: Buffer) => Promise<void>, onWait: (wait: Promise<void>) => void): Promise<void>;
  /** Lets the next lane go on, and resolves when all of this one is used. */
  close(): Promise<void>;
}

export class Lanes {
  private lastClosed: Promise<void> = Promise.resolve();
  private opened = 0;
  private closed = 0;
  private held = 0;

  open(): Lane {
    const index = this.opened++;
    const turn = this.lastClosed;
    let queue = turn;
    let passOn: (done: Promise<void>) => void;
    this.lastClosed = new Promise((resolve) => {
      passOn = resolve;
    });
    // A failure runs down the queue to whoever waits on it next.
    this.lastClosed.catch(() => {});
    const enqueue = (action: () => Promise<void>): Promise<void> => {
      queue = queue.then(action);
      queue.catch(() => {});
      return queue;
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
        return queue;
      },
    };
  }
}
