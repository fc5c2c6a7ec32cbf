// Everything that starts as a process or a thread.
import { serveRuns } from './shared/engine';
import { start as zjcat } from './zcat/main';
import { start as zfan } from './zfan/main';
import { openTarget } from './zfan/store/store';
import { start as zjgrep } from './zgrep/main';

export const programs = { zjcat, zjgrep, zfan, worker: () => serveRuns(openTarget) };
