// Everything that starts as a process or a thread. Each loads only when it is the one to run.
export const programs = {
  zjcat: (): void => (require('./zcat/main') as typeof import('./zcat/main')).start(),
  zjgrep: (): void => (require('./zgrep/main') as typeof import('./zgrep/main')).start(),
  zfan: (): void => (require('./zfan/main') as typeof import('./zfan/main')).start(),
  worker: (): void => (require('./shared/jobs/worker') as typeof import('./shared/jobs/worker')).start(),
};
