// A task is the work on one chunk that needs no other chunk, and so can be done on any thread: decoding whole frames,
// and selecting and printing the lines that lie wholly inside the chunk.

import { RunDecoder } from '../../codec';
import { EVERY_FRAME, type FrameQuery } from '../../index';
import { framesForQuery, type Layout, whyEveryFrame } from '../../query';
import { Scope } from '../../simd';
import type { Plan } from '../plan';
import { interior } from './lines';
import { Searcher, type SearchResult } from './searcher';
import { SlowPath } from './slow-path';

export interface Task<Bytes = Buffer> {
  /** The decoded chunk or, if the task has `frames`, the buffer to decode them into. */
  bytes: Bytes;
  frames?: Bytes;
  /** The dictionary for the frames, if the input begins with a dictionary of its own. */
  dictionary?: Uint8Array;
  /** Set if the chunk is to be searched. `room` is a buffer for the printed lines. */
  search?: SearchedInput & { room: Bytes };
}

export interface SearchedInput {
  /** The input's name in the output. */
  label: string;
  /** Set if the input has a layout other than the query's. */
  layout?: Layout;
}

/** A thread keeps searchers for this many layouts beside the query's own. */
const MAX_LAYOUTS = 8;

/** The chunk's decoded length and what the search found, or undefined if the frames do not decode. */
export type TaskResult<Bytes = Buffer> = { length: number; searched?: SearchResult<Bytes> } | undefined;

/** Runs tasks. Each thread has one mapper for a whole run, which holds the thread's searchers and its decompressor. */
export class Mapper {
  readonly searcher?: Searcher;
  /** Whether this thread has already taken the census of an input that explains why nothing was selected. */
  hasExplained = false;
  readonly slowPath = new SlowPath();
  readonly scope = new Scope();
  private readonly runDecoder = new RunDecoder();
  private readonly frameQueries = new Map<Layout['format'], FrameQuery>();
  private readonly byLayout = new Map<string, { searcher: Searcher; scope: Scope }>();
  /** The searcher of this thread's own job. It must stay in `byLayout` when other jobs' tasks make room there. */
  private ownJobSearcher?: Searcher;

  constructor(readonly plan: Plan) {
    this.searcher = plan.select && new Searcher(plan.select, this.scope, plan.tuning?.prefilter);
  }

  searcherFor(layout: Layout | undefined, isForOwnJob = false): Searcher {
    const { select, tuning } = this.plan;
    if (!layout || !select) return this.searcher as Searcher;
    const key = JSON.stringify(layout);
    let entry = this.byLayout.get(key);
    if (!entry) {
      for (const [name, { searcher, scope }] of this.byLayout.size < MAX_LAYOUTS ? [] : this.byLayout) {
        if (searcher === this.ownJobSearcher) continue;
        scope.release();
        this.byLayout.delete(name);
      }
      const scope = new Scope();
      const searcher = new Searcher({ ...select, query: { ...select.query, layout } }, scope, tuning?.prefilter);
      entry = { searcher, scope };
      this.byLayout.set(key, entry);
    }
    if (isForOwnJob) this.ownJobSearcher = entry.searcher;
    return entry.searcher;
  }

  /** Returns what to ask an index about an input of this layout, or undefined if no index can help. */
  frameQueryFor(inputLayout?: Layout): FrameQuery | undefined {
    const { select } = this.plan;
    if (!select || optionAgainstIndex(this.plan)) return undefined;
    const layout = inputLayout ?? select.query.layout;
    if (layout.table && whyEveryFrame({ ...select.query, layout })) return undefined;
    const query = this.frameQueries.get(layout.format) ?? framesForQuery({ ...select.query, layout });
    this.frameQueries.set(layout.format, query);
    return query === EVERY_FRAME ? undefined : query;
  }

  run({ bytes, frames, search, dictionary = this.plan.decode.dictionary }: Task): TaskResult {
    let { length } = bytes;
    try {
      if (frames) length = this.runDecoder.decode(frames, bytes, dictionary, this.plan.decode.skipsChecksums);
    } catch {
      return undefined;
    }
    const block = search && interior(bytes.subarray(0, length));
    if (!search || !block?.length) return { length };
    const searcher = this.searcherFor(search.layout);
    // The block may be in the memory of other threads.
    return { length, searched: this.scope.withinReach(block, (lines) => searcher.searchLines(lines, search)) };
  }

  /** Allocates room for a chunk's output. Pages that are never written cost nothing, and the output may outgrow it. */
  roomFor(chunk: Buffer, scope: Scope): Buffer {
    return scope.allocate(chunk.length * (this.searcher?.printer.growth ?? 0));
  }

  close(): void {
    this.runDecoder.close();
    for (const { scope } of this.byLayout.values()) scope.release();
    this.scope.release();
  }
}

/** Returns an option that rules out any index. An index describes the stored bytes, and not text that is converted. */
export function optionAgainstIndex({ select, decode }: Plan): string | undefined {
  if (select?.ignoreIndex) return '--ignore-index';
  return select?.encoding ? '--encoding' : select?.command ? '--pre' : decode.magicless ? '--magicless' : undefined;
}

/** Turns a task's buffers into handles that can be sent to another thread, or turns the handles back. */
export function convertTask<From, To>(
  { bytes, frames, dictionary, search }: Task<From>,
  convert: (bytes: From) => To,
): Task<To> {
  return {
    bytes: convert(bytes),
    frames: frames && convert(frames),
    dictionary,
    search: search && { ...search, room: convert(search.room) },
  };
}

export function convertResult<From, To>(result: TaskResult<From>, convert: (bytes: From) => To): TaskResult<To> {
  const searched = result?.searched;
  return result && { length: result.length, searched: searched && { ...searched, output: convert(searched.output) } };
}
