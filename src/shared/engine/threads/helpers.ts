// The threads that the pool has lent to one batch. The batch talks to each helper through a port of its own, so no task
// waits for the pool's thread. Closing the port gives the helper back.
import type { MessagePort } from 'node:worker_threads';
import { fromHandle, type Handle, toHandle } from '../../simd';
import { convertResult, convertTask, type Task, type TaskResult } from '../stages/task';
import { Channel, workerDied } from './channel';

/** A helper holds one task in reserve, so that it need not wait while the batch's own thread is busy. */
export const TASKS_PER_HELPER = 2;
/** The job's own thread cannot cut tasks fast enough for more helpers than this. */
const MAX_HELPERS = 15;
/** A helper that gets no task for this long is given back, since it is of more use elsewhere. */
const IDLE_MS = 50;

export type HelperMethods = { runTask(task: Task<Handle>): TaskResult<Handle> };
/** A helper calls `setAvailable` with true when it has started, and with false when it gets a batch of its own. */
export type BorrowerMethods = { setAvailable(isAvailable: boolean): void };

interface Helper {
  port: MessagePort;
  channel: Channel<HelperMethods>;
  isAvailable?: boolean;
  wasUsed: boolean;
}

export class Helpers {
  private readonly helpers = new Set<Helper>();
  private isAsking = false;
  private timer?: NodeJS.Timeout;

  /** `askPool` asks for one more helper. The pool answers by a call of `add`, if a thread ever falls idle. */
  constructor(private readonly askPool: () => void) {}

  get count(): number {
    return this.helpers.size;
  }

  /** Returns a function that sends one task to a helper with room. If no helper has room, asks the pool for another. */
  find(): ((task: Task) => Promise<TaskResult>) | undefined {
    const available = [...this.helpers].filter(({ isAvailable }) => isAvailable);
    const helper =
      available.find(({ channel }) => channel.unanswered === 0) ??
      available.find(({ channel }) => channel.unanswered < TASKS_PER_HELPER);
    if (helper) {
      helper.wasUsed = true;
      return async (task) =>
        convertResult(await helper.channel.call('runTask', convertTask(task, toHandle)), fromHandle);
    }
    if (!this.isAsking && this.count < MAX_HELPERS) {
      this.isAsking = true;
      this.askPool();
    }
    return undefined;
  }

  add(port: MessagePort): void {
    const setAvailable = (isAvailable: boolean): void => {
      helper.isAvailable = helper.wasUsed = isAvailable;
    };
    const helper: Helper = { port, channel: new Channel(port, { setAvailable }), wasUsed: false };
    port.on('close', () => {
      this.helpers.delete(helper);
      helper.channel.failAllCalls(workerDied('while it helped'));
    });
    this.helpers.add(helper);
    this.isAsking = false;
    this.timer ??= setInterval(() => this.returnUnused(), IDLE_MS).unref();
  }

  /** Gives all the helpers back. The caller must first have waited for their tasks. */
  close(): void {
    clearInterval(this.timer);
    for (const { port } of this.helpers) port.close();
  }

  private returnUnused(): void {
    for (const helper of this.helpers) {
      if (helper.isAvailable !== undefined && !helper.wasUsed && helper.channel.unanswered === 0) {
        this.helpers.delete(helper);
        helper.port.close();
      }
      helper.wasUsed = false;
    }
  }
}

/** For work that must stay on its own thread. */
export const NO_HELPERS = new Helpers(() => {});
