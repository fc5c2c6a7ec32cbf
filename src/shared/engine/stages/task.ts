// A task is the work on one chunk that needs no other chunk, and so can be done on any thread: decoding whole
// frames, and selecting and rendering the lines that lie wholly inside the chunk.

import { NO_BYTES } from '../../base';
import { type Decompressor, interior, openDecompressor } from '../../codec';
import { frameChooser } from '../../index';
import { framesForQuery, type Layout } from '../../query';
import { Scope } from '../../simd';
import type { Plan } from '../plan';
import { Searcher, type SearchResult } from './searcher';

export interface Task<Bytes = Buffer> {
  /** The decoded chunk or, with `frames`, room for it. */
  bytes: Bytes;
  frames?: Bytes;
  /** Set if the input holds the dictionary for its frames. */
  dictionary?: Uint8Array;
  /** Set if the chunk is to be searched, with room for what is rendered. */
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

/** Undefined if the frames do not decode. */
export type TaskResult<Bytes = Buffer> = { length: number; searched?: SearchResult<Bytes> } | undefined;

/** Runs tasks. Each thread has one for all the inputs of a run, so it holds all that a thread prepares for the plan. */
export class Mapper {
  readonly searcher?: Searcher;
  /** Whether this thread has taken a census of an input. */
  hasExplained = false;
  private readonly scope = new Scope();
  private decompressor?: Decompressor;
  private dictionary?: Uint8Array;
  private readonly choosers = new Map<Layout['format'], ReturnType<typeof frameChooser>>();
  private readonly byLayout = new Map<string, { searcher: Searcher; scope: Scope }>();
  /** The searcher of the job that this thread runs, which other jobs' tasks must not put out of `byLayout`. */
  private ownJobSearcher?: Searcher;

  constructor(private readonly plan: Plan) {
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

  /** An index speaks of the bytes as they are stored, so it is of no use once they are converted. */
  chooserFor(inputLayout?: Layout): ReturnType<typeof frameChooser> {
    const { select, decode } = this.plan;
    if (!select || select.ignoreIndex || select.encoding || select.command || decode.magicless) return undefined;
    const { query, style, maxLineBytes } = select;
    const { before = 0, after = 0 } = (style.type === 'grep' && style.context) || {};
    const layout = inputLayout ?? query.layout;
    if (!this.choosers.has(layout.format)) {
      const frames = framesForQuery({ ...query, layout });
      this.choosers.set(layout.format, frameChooser(frames, { before, after, keepFirst: query.header, maxLineBytes }));
    }
    return this.choosers.get(layout.format);
  }

  run({ bytes, frames, search, dictionary = this.plan.decode.dictionary }: Task): TaskResult {
    let { length } = bytes;
    try {
      if (frames) {
        if (dictionary !== this.dictionary && Buffer.compare(dictionary ?? NO_BYTES, this.dictionary ?? NO_BYTES)) {
          this.decompressor?.close(true);
          this.decompressor = undefined;
        }
        this.dictionary = dictionary;
        this.decompressor ??= openDecompressor(dictionary);
        length = this.decompressor.decodeFrames(frames, bytes, this.plan.decode.skipsChecksums);
      }
    } catch {
      this.decompressor?.close(false);
      this.decompressor = undefined;
      return undefined;
    }
    const block = search && interior(bytes.subarray(0, length));
    if (!search || !block?.length) return { length };
    return { length, searched: this.searcherFor(search.layout).searchLines(block, search) };
  }

  /** Room for what is rendered from a chunk. Pages that are never written cost nothing, and more room is found if need be. */
  roomFor(chunk: Buffer, scope: Scope): Buffer {
    return scope.allocate(chunk.length * (this.searcher?.printer.growth ?? 0));
  }

  close(): void {
    this.decompressor?.close(true);
    for (const { scope } of this.byLayout.values()) scope.release();
    this.scope.release();
  }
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
