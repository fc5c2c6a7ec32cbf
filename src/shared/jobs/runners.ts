import { toFailure } from '../errors';
import { fromHandle } from '../kernels/memory';
import { emptyResult, type Job, type JobResult, type Plan } from '../pipeline/job';
import type { Counters } from '../pipeline/tally';
import { type Host, runJob } from './run-job';
import { Station } from './station';
import { startThread, type Thread } from './thread';

interface Runner {
  run(job: Job, host: Host): Promise<JobResult>;
  readonly isLost: boolean;
  close(): Promise<void>;
}

/** The threads that run whole jobs. The main thread is one of them. */
export class Runners {
  private readonly all: Runner[] = [];
  private readonly idle: Runner[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly helpers: number,
    private usesMain: boolean,
    private readonly counters?: Counters,
  ) {}

  /** Starts the workers ahead of their jobs, so that they get ready while the main thread does. */
  warmUp(count: number): void {
    try {
      while (this.all.length + Number(this.usesMain) < count) this.idle.push(this.startWorker());
    } catch {
      // The job that needs the thread will report why it cannot start.
    }
  }

  async run(job: Job, host: Host): Promise<JobResult> {
    let runner = this.usesMain ? undefined : this.idle.pop();
    try {
      runner ??= this.start();
      return await runner.run(job, host);
    } catch (error) {
      return emptyResult(toFailure(error));
    } finally {
      if (runner && !runner.isLost) this.idle.push(runner);
    }
  }

  /** Stops the workers, in the middle of a job if need be. */
  stopWorkers(): void {
    for (const runner of this.all) if (runner instanceof WorkerRunner) runner.thread.stop();
  }

  async close(): Promise<void> {
    await Promise.all(this.all.map((runner) => runner.close()));
  }

  private start(): Runner {
    if (!this.usesMain) return this.startWorker();
    this.usesMain = false;
    return this.enlist(mainRunner(this.plan, this.helpers));
  }

  private startWorker(): Runner {
    return this.enlist(new WorkerRunner(this.plan, this.helpers, this.counters));
  }

  private enlist(runner: Runner): Runner {
    this.all.push(runner);
    return runner;
  }
}

function mainRunner(plan: Plan, helpers: number): Runner {
  const station = new Station(plan, helpers);
  return { run: (job, host) => runJob(station, job, host), isLost: false, close: () => station.close() };
}

class WorkerRunner implements Runner {
  readonly thread: Thread;
  private host!: Host;

  constructor(plan: Plan, helpers: number, counters?: Counters) {
    this.thread = startThread(
      { plan, helpers, counters },
      {
        write: (bytes) => this.host.write(fromHandle(bytes)),
        header: (header) => this.host.header(header),
        warn: (message) => this.host.warn(message),
        reserve: (bytes) => this.host.reserve(bytes),
      },
    );
  }

  get isLost(): boolean {
    return this.thread.peer.isLost;
  }

  run(job: Job, host: Host): Promise<JobResult> {
    this.host = host;
    return this.thread.peer.call('runJob', job);
  }

  close(): Promise<void> {
    return this.thread.close();
  }
}
