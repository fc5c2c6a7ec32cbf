// Everything that starts as a process or a thread.
import { startWorkerThread as worker } from './shared/schedule/work';
import { start as zjcat } from './zcat/main';
import { start as zfan } from './zfan/main';
import { start as zjgrep } from './zgrep/main';

export const programs = { zjcat, zjgrep, zfan, worker };
