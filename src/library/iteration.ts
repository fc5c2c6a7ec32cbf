// Hands out the items of batches one at a time. An async generator takes several promises for each item, which costs
// more than finding a line does. This takes one.

import { abortError } from './options';

export class Iteration<Item> implements AsyncGenerator<Item, void> {
  private batch: Item[] = [];
  private index = 0;
  /** The last call that waits for a batch. A later call must not overtake it. */
  private waiting?: Promise<unknown>;

  /** `stop` ends any wait of `batches` for its source. */
  constructor(
    private readonly batches: AsyncGenerator<Item[], void>,
    private readonly stop: () => void,
    private readonly signal?: AbortSignal,
  ) {}

  next(): Promise<IteratorResult<Item, void>> {
    if (!this.waiting && this.index < this.batch.length && !this.signal?.aborted)
      return Promise.resolve({ done: false, value: this.batch[this.index++] });
    return this.inTurn(() => this.take());
  }

  return(): Promise<IteratorResult<Item, void>> {
    this.stop();
    return this.inTurn(() => this.close());
  }

  async throw(error: unknown): Promise<never> {
    await this.return();
    throw error;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.return();
  }

  private async take(): Promise<IteratorResult<Item, void>> {
    try {
      while (this.index === this.batch.length) {
        const { done, value } = await this.batches.next();
        if (done) return { done, value };
        this.batch = value;
        this.index = 0;
      }
      if (this.signal?.aborted) throw abortError(this.signal);
      return { done: false, value: this.batch[this.index++] };
    } catch (error) {
      this.stop();
      await this.close();
      throw error;
    }
  }

  private async close(): Promise<IteratorResult<Item, void>> {
    this.index = this.batch.length;
    await this.batches.return();
    return { done: true, value: undefined };
  }

  private inTurn<Result>(action: () => Promise<Result>): Promise<Result> {
    const turn = (this.waiting ? this.waiting.then(action, action) : action()).finally(() => {
      if (this.waiting === turn) this.waiting = undefined;
    });
    this.waiting = turn;
    return turn;
  }
}
