// Tidies up when the process ends or is told to stop.
import { closeSync, constants, openSync } from 'node:fs';
import { attempt, yieldTurn } from '../base';
import { isTerminal } from './stdout';

/** Each signal with the status that a shell reports for it. Only Windows has SIGBREAK, for Ctrl-Break. */
const STOPS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143, SIGBREAK: 149 };
const DELIVERY_MS = 20;

let outlivesTerminal = false;

/**
 * nohup makes a program ignore SIGHUP, and Node undoes that as it starts. What can still be seen of nohup is that the
 * process has a terminal, and none of its three streams is on it. Such a run carries on when the terminal closes.
 */
export function honourNohup(): void {
  // Looking for the terminal first spares most runs the loading of the tty module.
  if (process.platform === 'win32' || !hasTerminal() || [0, 1, 2].some(isTerminal)) return;
  outlivesTerminal = true;
  process.on('SIGHUP', () => {});
}

function hasTerminal(): boolean {
  const fd = attempt(() => openSync('/dev/tty', constants.O_RDONLY | constants.O_NONBLOCK));
  if (fd !== undefined) closeSync(fd);
  return fd !== undefined;
}

/**
 * Runs `tidy` however the process ends, with true if a signal ends it. The process then dies of that signal, which a
 * shell reports as 130 or 143: unlike an exit, that does not wait for threads that are blocked on a pipe. Windows cannot
 * raise a signal, so there the process exits with that status.
 */
export function beforeEnd(tidy: Tidier): void {
  if (tidiers.push(tidy) > 1) return;
  process.on('exit', () => tidyAll(false));
  for (const [signal, status] of Object.entries(STOPS)) {
    if (signal === 'SIGHUP' && outlivesTerminal) continue;
    process.once(signal, () => {
      tidyAll(true);
      if (process.platform === 'win32') process.exit(status);
      process.kill(process.pid, signal);
    });
  }
}

/**
 * Ctrl-C also kills a pipe's writer, and Node hears of the pipe's end before it hears the signal. Await this
 * before taking an input for whole.
 */
export async function hearSignalsAfter({ size }: { size?: number }): Promise<void> {
  if (tidiers.length === 0 || size !== undefined) return;
  await new Promise((resolve) => setTimeout(resolve, DELIVERY_MS));
  await yieldTurn();
}

type Tidier = (isInterrupted: boolean) => void;

const tidiers: Tidier[] = [];

function tidyAll(isInterrupted: boolean): void {
  for (const tidy of tidiers.splice(0)) tidy(isInterrupted);
}
