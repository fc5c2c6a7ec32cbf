import { Scope } from '../kernels/memory';
import type { Plan } from '../pipeline/job';
import { Selector } from '../select/selector';
import { Crew } from './crew';
import { TaskRunner } from './task';

/** What one thread prepares for a plan, and keeps from one input to the next. */
export class Station {
  readonly selector?: Selector;
  readonly tasks: TaskRunner;
  readonly crew: Crew;
  private readonly scope = new Scope();

  constructor(
    readonly plan: Plan,
    helpers: number,
  ) {
    if (plan.select) {
      this.selector = new Selector(plan.select.query, plan.select.countsLines, this.scope);
    }
    this.tasks = new TaskRunner(plan.decode, this.selector);
    this.crew = new Crew(plan, helpers);
  }

  async close(): Promise<void> {
    await this.crew.close();
    this.tasks.close();
    this.scope.release();
  }
}
