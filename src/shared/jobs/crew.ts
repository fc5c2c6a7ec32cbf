import { toHandle } from '../kernels/memory';
import type { Plan } from './plan';
import type { Task, TaskResult } from './task';
import { startThread, type Thread } from './thread';

/** A helper holds one task in reserve, so that it need not wait while its parent is busy. */
export const TASKS_PER_HELPER = 2;
/** One thread cannot feed more. */
export const MAX_HELPERS = 15;

/** The threads that help one thread with a large input. */
export class Crew {
  private readonly threads: Thread[] = [];
  private readonly ready: Thread[] = [];

  constructor(
    private readonly plan: Plan,
    readonly size: number,
  ) {}

  start(): void {
    try {
      while (this.threads.length < this.size) {
        const thread = startThread({ plan: this.plan, helpers: 0 }, {});
        this.threads.push(thread);
        thread.peer.call('ready').then(
          () => this.ready.push(thread),
          () => {},
        );
      }
    } catch {
      // Without helpers the work is only slower.
    }
  }

  /** Hands a task to a helper, unless none has room for it. */
  offer({ bytes, frames }: Task): Promise<TaskResult | undefined> | undefined {
    const [idlest] = this.ready
      .filter(({ peer }) => !peer.isLost)
      .sort((a, b) => a.peer.unanswered - b.peer.unanswered);
    if (!idlest || idlest.peer.unanswered >= TASKS_PER_HELPER) return undefined;
    return idlest.peer.call('runTask', { bytes: toHandle(bytes), frames: frames && toHandle(frames) });
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.close()));
  }
}
