import type { FrameQuery } from '../../index';
import type { Matcher } from '../../pattern';
import type { Framing, RecordReader } from '../../record';
import type { Scope } from '../../simd';
import type { Condition, TestedCondition } from '../condition';
import type { Prefilter } from '../filter';
import type { Layout, Query } from '../query';

/** What a prefilter may rely on: all the conditions and one of the alternatives hold, and a string matches. */
export interface Demands {
  conditions: TestedCondition[];
  alternatives: TestedCondition[];
  fieldMatcher?: Matcher;
}

export interface RecordFormat {
  /** Without it, each line is a record. */
  framing?(layout: Layout, scope: Scope): Framing;
  /** With `exact`, the reader takes only what the format's standard allows. */
  reader(query: Query, scope: Scope, exact: boolean): RecordReader;
  /** Each passes a line of every record that meets the demands. */
  prefilters(demands: Demands, scope: Scope, query: Query): Prefilter[];
  /** What an index must say of a frame in which the condition holds. Without it, no index is used. */
  frames?(condition: Condition): FrameQuery;
  /** For what its reader finds bad: what is counted, why it is skipped, and what to do. */
  bad?: { noun: string; lack: string; remedy: string };
}
