// What each thread of the pool does, the main one too: it runs a batch, or tasks of another thread's batch.
import type { MessagePort } from 'node:worker_threads';
import { type Call, Channel } from './channel';
import { type BorrowerMethods, Helpers } from './helpers';

/** The plain data that passes between threads. A batch sends messages to whoever started it. */
export interface Protocol {
  batch: unknown;
  message: unknown;
  task: unknown;
  result: unknown;
}

export type HelpersOf<P extends Protocol> = Helpers<P['task'], P['result']>;

/** The work itself. Each thread has its own copy. */
export interface Work<P extends Protocol> {
  runBatch(batch: P['batch'], helpers: HelpersOf<P>, send: (message: P['message']) => Promise<void>): Promise<void>;
  runTask(task: P['task']): P['result'];
}

export type PoolMethods<P extends Protocol> = {
  askForHelper(): void;
  send(message: P['message']): Promise<void>;
};

export type ThreadMethods<P extends Protocol> = {
  ready(): void;
  /** Starts a batch that the caller runs itself, and gives it its helpers. */
  begin(): HelpersOf<P>;
  runBatch(batch: P['batch']): Promise<void>;
  addHelper(port: MessagePort): void;
  /** Runs the tasks that come through the port, until it is closed. */
  help(port: MessagePort): Promise<void>;
};

export function threadMethods<P extends Protocol>(work: Work<P>, callPool: Call<PoolMethods<P>>): ThreadMethods<P> {
  let helpers: HelpersOf<P> | undefined;
  let borrower: Channel<BorrowerMethods> | undefined;
  const begin = (): HelpersOf<P> => {
    borrower?.call('setAvailable', false);
    helpers = new Helpers(() => callPool('askForHelper'));
    return helpers;
  };
  return {
    ready() {},
    begin,
    async runBatch(batch) {
      try {
        await work.runBatch(batch, begin(), (message) => callPool('send', message));
      } finally {
        helpers?.close();
        helpers = undefined;
      }
    },
    addHelper: (port) => (helpers ? helpers.add(port) : port.close()),
    async help(port) {
      borrower = new Channel(port, { runTask: (task: P['task']) => work.runTask(task) });
      borrower.call('setAvailable', true);
      await new Promise((resolve) => port.on('close', resolve));
      borrower = undefined;
    },
  };
}
