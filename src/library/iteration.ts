// Hands out the items of batches one at a time. An async generator takes several promises for each item, which costs
// more than finding a line does. This takes one.

import { abortError } from './options';
import { releaserFor } from './release';

export class Iteration<Item> implements AsyncGenerator<Item, void> {
  private batch: Item[] = [];
  private index = 0;
  /** The last call that waits for a batch. A later call must not overtake it. */
  private waiting?: Promise<unknown>;
  private isDone = false;
  private readonly release: () => Promise<unknown>;
  private readonly signal?: AbortSignal;

  /** `stop` ends any wait of `batches` for its source. A `signal` of the wrong type is left for `batches` to refuse. */
  constructor(
    private readonly batches: AsyncGenerator<Item[], void>,
    stop: () => void,
    signal: unknown,
  ) {
    this.release = releaserFor(this, batches, stop);
    if (signal instanceof AbortSignal) this.signal = signal;
    if (this.signal?.aborted) this.abort();
    else this.signal?.addEventListener('abort', this.abort);
  }

  next(): Promise<IteratorResult<Item, void>> {
    if (!this.waiting && this.index < this.batch.length)
      return Promise.resolve({ done: false, value: this.batch[this.index++] });
    return this.inTurn(() => this.take());
  }

  return(): Promise<IteratorResult<Item, void>> {
    const closed = this.close();
    return this.inTurn(() => closed);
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

  /** Releases the source at once. The error waits for the next call. */
  private readonly abort = (): void => {
    this.index = this.batch.length;
    this.release().catch(() => {});
  };

  private async take(): Promise<IteratorResult<Item, void>> {
    try {
      while (!this.isDone && this.index === this.batch.length) {
        const { done, value } = await this.batches.next();
        if (this.signal?.aborted && !this.isDone) throw abortError(this.signal);
        if (done || this.isDone) break;
        this.batch = value;
        this.index = 0;
      }
    } catch (error) {
      await this.close();
      throw error;
    }
    return this.index < this.batch.length ? { done: false, value: this.batch[this.index++] } : this.close();
  }

  private async close(): Promise<IteratorResult<Item, void>> {
    this.isDone = true;
    this.index = this.batch.length;
    this.signal?.removeEventListener('abort', this.abort);
    await this.release();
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
