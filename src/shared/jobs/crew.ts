import { toHandle } from '../kernels/memory';
import type { Plan } from '../pipeline/job';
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

  private starting?: Promise<unknown>;

  constructor(
    private readonly plan: Plan,
    readonly size: number,
  ) {}

  /** Resolves when the helpers are up, which nobody has to wait for. Without them the work is only slower. */
  start(): Promise<unknown> {
    this.starting ??= Promise.allSettled(
      Array.from({ length: this.size }, async () => {
        const thread = startThread({ plan: this.plan, helpers: 0 }, {});
        this.threads.push(thread);
        await thread.peer.call('ready');
        this.ready.push(thread);
      }),
    );
    return this.starting;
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
