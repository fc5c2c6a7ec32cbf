// Puts output that is made at the same time into the order in which its queues were opened.
import { copyOf } from '../../simd';

/** What the queues that are not yet first may have written between them, before they must wait. */
const HELD_BYTES = 32 * 2 ** 20;

export class Queues {
  private lastClosed: Promise<void> = Promise.resolve();
  private opened = 0;
  private closed = 0;
  private held = 0;

  open() {
    const index = this.opened++;
    const turn = this.lastClosed;
    let last = turn;
    let passOn: (done: Promise<void>) => void;
    this.lastClosed = new Promise((resolve) => {
      passOn = resolve;
    });
    const enqueue = (action: () => Promise<void>): Promise<void> => {
      last = last.then(action);
      return last;
    };
    return {
      /**
       * Calls `use`, which must not reject, after the earlier queues have closed and this queue's earlier calls are done.
       * Resolves as soon as the bytes may be overwritten. `onWait` is called if that must wait for the earlier queues.
       */
      send: async (bytes: Buffer, use: (bytes: Buffer) => Promise<void>, onWait: (wait: Promise<void>) => void) => {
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
      /** Lets the next queue go on, and resolves when all that this queue was sent has been used. */
      close: (): Promise<void> => {
        passOn(enqueue(async () => void this.closed++));
        return last;
      },
    };
  }
}
