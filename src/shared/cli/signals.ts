const STOPS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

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

const tidiers: (() => void)[] = [];

function tidyAll(): void {
  for (const tidy of tidiers) tidy();
}
