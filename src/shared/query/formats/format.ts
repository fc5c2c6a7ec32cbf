import type { FrameQuery } from '../../index';
import type { Matcher, Prefilter } from '../../pattern';
import type { Framing, Key, RecordReader } from '../../record';
import type { Scope } from '../../simd';
import type { Condition, TestedCondition } from '../condition';
import type { Layout, Query } from '../query';

/** What a prefilter may assume of a wanted record: no condition rejects it, nor do all alternatives, and its fields match. */
export interface Demands {
  conditions: TestedCondition[];
  alternatives: TestedCondition[];
  fieldMatchers: Matcher[];
  /** The fields of which each of `fieldMatchers` must match one. */
  inFields: Key[];
  /** Whether every line has the two ends of a JSON object, so that none ends inside a string. */
  hasWholeLines: boolean;
}

export function keysOf({ conditions, alternatives, inFields }: Demands): Key[] {
  return [...[...conditions, ...alternatives].map(({ path }) => path), ...inFields];
}

export interface RecordFormat {
  /** The format's name in a sentence, as in "read as a log". */
  noun: string;
  /** Says where records end, if they may have several lines. Without this method, each line is a record. */
  framing?(layout: Layout, scope: Scope): Framing;
  /** Makes the reader of fields. With `exact`, the reader accepts only what the format's standard allows. */
  reader(query: Query, scope: Scope, exact: boolean): RecordReader;
  /** Returns prefilters, each of which must pass at least one line of every record that meets the demands. */
  prefilters(demands: Demands, scope: Scope, query: Query): Prefilter[];
  /** Returns what an index must say of a frame in which the condition holds. Without this method, no index is used. */
  frames?(condition: Condition, hasZone: boolean): FrameQuery;
  /** Set if a line that begins with {" is read as it is in JSON Lines. */
  holdsJson?: boolean;
  hasAccessLines?: boolean;
  /** Whether a field may begin or end inside a word. An index, which knows only whole words, is then of no use. */
  splitsWords?(layout: Layout): boolean;
  /**
   * Words for messages about text that is no record: the unit that is counted, what it lacks, and what to do. With
   * `isQuoted`, a warning shows the first such line.
   */
  bad?: { noun: string; lack: string; remedy: string; isQuoted?: boolean };
}
