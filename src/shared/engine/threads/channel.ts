import { type Failure, fromFailure, toFailure, ZjError } from '../../base';

type Methods = Record<string, (...parameters: never[]) => unknown>;
type Message = { id: number } & ({ method: string; parameters: never[] } | { value?: unknown; failure?: Failure });

interface Port {
  postMessage(message: Message, transfer?: never[]): void;
  on(event: 'message', listener: (message: Message) => void): unknown;
}

/** Calls a method by its name, on this thread or another. */
export type Call<Remote extends Methods> = <Name extends keyof Remote & string>(
  method: Name,
  ...parameters: Parameters<Remote[Name]>
) => Promise<Awaited<ReturnType<Remote[Name]>>>;

/** Returns a `Call` for methods that are on the caller's own thread. */
export function directCall<Local extends Methods>(methods: Local): Call<Local> {
  return async (method, ...parameters) => (await methods[method](...parameters)) as never;
}

/** Calls functions on the thread at the other end of a port, and answers that thread's calls. */
export class Channel<Remote extends Methods> {
  private readonly waiting = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
  private nextId = 0;
  /** How many of the other thread's calls wait for their answers. */
  private serving = 0;
  private deathError?: Error;

  constructor(
    private readonly port: Port,
    local: Methods,
    /** Is told whether the other thread has more calls to answer than it waits for, so that it must be at work. */
    private readonly onBusy?: (isBusy: boolean) => void,
  ) {
    port.on('message', async (message) => {
      const { id } = message;
      if ('method' in message) {
        this.serving++;
        this.tellIfBusy();
        try {
          port.postMessage({ id, value: await local[message.method](...message.parameters) });
        } catch (error) {
          port.postMessage({ id, failure: toFailure(error) });
        }
        this.serving--;
        this.tellIfBusy();
        return;
      }
      const caller = this.waiting.get(id);
      this.waiting.delete(id);
      this.tellIfBusy();
      if (message.failure) caller?.reject(fromFailure(message.failure));
      else caller?.resolve(message.value as never);
    });
  }

  get unanswered(): number {
    return this.waiting.size;
  }

  /** Calls a method of the other thread. A parameter that is a port is transferred to that thread. */
  readonly call: Call<Remote> = (method, ...parameters) =>
    new Promise((resolve, reject) => {
      if (this.deathError) throw this.deathError;
      this.waiting.set(this.nextId, { resolve, reject });
      this.tellIfBusy();
      const ports = parameters.filter((parameter: unknown) => parameter instanceof MessagePort);
      this.port.postMessage({ id: this.nextId++, method, parameters }, ports);
    });

  /** Rejects every call that waits and every later call, because the other thread has died. Returns the first error. */
  failAllCalls(error: Error): Error {
    this.deathError ??= error;
    for (const { reject } of this.waiting.values()) reject(this.deathError);
    this.waiting.clear();
    return this.deathError;
  }

  private tellIfBusy(): void {
    this.onBusy?.(this.waiting.size > this.serving);
  }
}

export function workerDied(reason: string, cause?: unknown): ZjError {
  const message = `its worker thread died (${reason}); run it again, with fewer --threads if memory is short`;
  return new ZjError('WORKER_DIED', message, cause);
}
