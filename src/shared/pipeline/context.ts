import type { DecodeHooks } from '../decode/decoder';
import type { Handle, Scope } from '../kernels/memory';
import type { Helpers } from '../threads/helpers';
import type { Tally } from './tally';
import type { Task, TaskResult } from './task';

/** What the stages of one job have to work with. */
export interface JobContext extends DecodeHooks {
  /** Holds the job's buffers. */
  scope: Scope;
  tally: Tally;
  helpers: Pick<Helpers<Task<Handle>, TaskResult<Handle>>, 'count' | 'find'>;
  /** The memory for each chunk that is under way. */
  taskBytes: number;
  signal?: AbortSignal;
  /** Hears the topics of other inputs' warnings that this input shows to be needless. */
  refute?(topics: string[]): void;
}
