// Everything that starts as a process or a thread.
import { start as worker } from './shared/jobs/worker';
import { start as zjcat } from './zcat/main';
import { start as zfan } from './zfan/main';
import { start as zjgrep } from './zgrep/main';

export const programs = { zjcat, zjgrep, zfan, worker };
