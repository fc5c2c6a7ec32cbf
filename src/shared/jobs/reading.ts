import type { DecodeHooks } from '../decode/decoder';
import type { Scope } from '../kernels/memory';
import type { Tally } from '../pipeline/tally';
import type { Source } from '../source/source';
import type { Station } from './station';

/** One input being read, as the stages see it. */
export interface Reading extends DecodeHooks {
  station: Station;
  source: Source;
  /** The file's name, whose extension must not promise another format. */
  name: string;
  /** Holds the input's buffers. */
  scope: Scope;
  tally: Tally;
  signal?: AbortSignal;
}
