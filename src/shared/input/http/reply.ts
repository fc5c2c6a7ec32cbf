// One GET, and its reply.

import type { Dispatcher } from 'undici';
import { agentFor } from './agent';
import { explainError, Setback } from './failures';

interface Request {
  url: string;
  headers: Record<string, string>;
  /** How long any wait for the server may take. */
  timeoutSeconds: number;
  signal: AbortSignal;
}

/** The connection is paused while this much has arrived and is not yet read. */
const BUFFERED_BYTES = 2 ** 20;

/** The body is kept here and not in a stream, since a stream that fails drops what it has buffered. */
export class Reply {
  status = 0;
  private headers: Record<string, string | string[] | undefined> = {};
  private readonly pieces: Buffer[] = [];
  private buffered = 0;
  private outcome?: { error?: unknown };
  private controller?: Dispatcher.DispatchController;
  private wake?: () => void;

  private constructor(private readonly request: Request) {}

  /** Resolves when the headers have come. The caller must close the reply. */
  static async to(request: Request): Promise<Reply> {
    request.signal.throwIfAborted();
    const reply = new Reply(request);
    reply.send();
    await reply.until(() => reply.status > 0);
    return reply;
  }

  get url(): string {
    return this.request.url;
  }

  header(name: string): string | undefined {
    return this.headers[name]?.toString().trim();
  }

  /** The next bytes of the body, or undefined at its end. A failure comes after all that arrived before it. */
  async read(): Promise<Buffer | undefined> {
    if (this.pieces.length === 0) await this.until(() => this.pieces.length > 0);
    return this.readArrived();
  }

  /** The same without waiting, so undefined may also mean that nothing has come yet. */
  readArrived(): Buffer | undefined {
    const piece = this.pieces.shift();
    this.buffered -= piece?.length ?? 0;
    if (!this.outcome && this.buffered < BUFFERED_BYTES / 2) this.controller?.resume();
    return piece;
  }

  /** The connection is used again only if the body has come whole. */
  readonly close = (): void => this.end({ error: this.request.signal.reason ?? new Error('closed') });

  private send(): void {
    const { url, headers, timeoutSeconds, signal } = this.request;
    const address = new URL(url);
    const { origin, pathname, search } = address;
    const agent = agentFor(address, timeoutSeconds);
    signal.addEventListener('abort', this.close);
    agent.dispatch(
      { origin, path: pathname + search, method: 'GET', headers, headersTimeout: 0, bodyTimeout: 0 },
      {
        onRequestStart: (controller) => {
          this.controller = controller;
          if (this.outcome) controller.abort(this.outcome.error as Error);
        },
        onResponseStart: (_, status, received) => {
          if (status < 200) return;
          this.status = status;
          this.headers = received;
          this.wake?.();
        },
        onResponseData: (controller, piece) => {
          if (piece.length > 0) this.pieces.push(piece);
          this.buffered += piece.length;
          if (this.buffered >= BUFFERED_BYTES) controller.pause();
          this.wake?.();
        },
        onResponseEnd: () => this.end({}),
        onResponseError: (_, error) => this.end({ error: explainError(error, this.controller !== undefined) }),
      },
    );
  }

  private end(outcome: { error?: unknown }): void {
    if (this.outcome) return;
    this.outcome = outcome;
    this.request.signal.removeEventListener('abort', this.close);
    if (outcome.error) this.controller?.abort(outcome.error as Error);
    this.wake?.();
  }

  /** One timer covers connecting, a proxy's tunnel, the headers and the body. */
  private async until(isReady: () => boolean): Promise<void> {
    const { timeoutSeconds } = this.request;
    const stall = (): void => this.end({ error: new Setback(`the server sent nothing for ${timeoutSeconds} s`) });
    const timer = setTimeout(stall, 1000 * timeoutSeconds);
    while (!isReady() && !this.outcome)
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    clearTimeout(timer);
    if (!isReady() && this.outcome?.error) throw this.outcome.error;
  }
}
