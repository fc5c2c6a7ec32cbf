// Finds out whether a pipe has gone idle, without losing the bytes that end the wait.

import { yieldTurn } from '../../base';
import type { Source } from '../../codec';
import { append } from '../../simd';

/** A pipe is idle once one wait has lasted IDLE_MS, or all the waits together PATIENCE_MS. */
const IDLE_MS = 200;
const PATIENCE_MS = 1000;
const READ_BYTES = 64 * 1024;

export interface WatchedSource extends Source {
  /** Waits until there is something to read, or the pipe is idle. */
  goesIdle(): Promise<boolean>;
}

export function watched(source: Source): WatchedSource {
  /** A read that `goesIdle` began. It has a buffer of its own, since it may outlast the job. */
  let ahead: Promise<Buffer> | undefined;
  let waitedMs = 0;
  const readAhead = async (): Promise<Buffer> => {
    const room = Buffer.allocUnsafe(READ_BYTES);
    return room.subarray(0, await (source.readLater ?? source.read)(room));
  };
  const takeAhead = async (piece: Buffer, into: Buffer): Promise<number> => {
    ahead = piece.length > into.length ? Promise.resolve(piece.subarray(into.length)) : undefined;
    return append(piece.subarray(0, into.length), into, 0);
  };
  return {
    ...source,
    read: (into) => ahead?.then((piece) => takeAhead(piece, into)) ?? source.read(into),
    readArrived: source.readArrived && ((into) => (ahead ? 0 : (source.readArrived?.(into) ?? 0))),
    async goesIdle() {
      ahead ??= readAhead();
      const started = process.uptime();
      let timer: NodeJS.Timeout | undefined;
      const isIdle = await new Promise<boolean>((resolve) => {
        const stopWaiting = (): void => resolve(false);
        ahead?.then(stopWaiting, stopWaiting);
        // On a busy machine the timer may fire while bytes wait to be read, so they get one more turn.
        const giveUp = (): Promise<void> => yieldTurn().then(() => resolve(true));
        timer = setTimeout(giveUp, Math.max(0, Math.min(IDLE_MS, PATIENCE_MS - waitedMs)));
      });
      clearTimeout(timer);
      waitedMs = isIdle ? 0 : waitedMs + 1000 * (process.uptime() - started);
      return isIdle;
    },
  };
}
