import { sizeOf } from '../schedule/footprint';
import { yieldTurn } from '../turns';

const STOPS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const DELIVERY_MS = 20;

/**
 * Runs `tidy` however the process ends. After a signal, the process dies of that signal, which a shell reports
 * as 130 or 143: unlike an exit, that does not wait for threads that are blocked on a pipe.
 */
export function beforeEnd(tidy: () => void): void {
  if (tidiers.push(tidy) > 1) return;
  process.on('exit', tidyAll);
  for (const signal of STOPS) {
    process.once(signal, () => {
      tidyAll();
      process.kill(process.pid, signal);
    });
  }
}

/**
 * Ctrl-C also kills a pipe's writer, and Node hears of the pipe's end before it hears the signal. Await this
 * before taking an input for whole.
 */
export async function hearSignalsAfter(input: string): Promise<void> {
  if (tidiers.length === 0 || sizeOf(input) !== undefined) return;
  await new Promise((resolve) => setTimeout(resolve, DELIVERY_MS));
  await yieldTurn();
}

const tidiers: (() => void)[] = [];

function tidyAll(): void {
  for (const tidy of tidiers) tidy();
}
