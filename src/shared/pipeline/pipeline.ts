// One input through the stages, from its source to pieces of output. Each thread has one Pipeline for all its inputs.
import { frameChooser, type Stretch } from '../index/choose';
import { Scope } from '../kernels/memory';
import { wholeLines } from '../lines/blocks';
import type { Chunk } from '../lines/chunk';
import { toUtf8 } from '../lines/encoding';
import type { RandomAccess, Source } from '../source/source';
import type { JobContext } from './context';
import { decodedChunks } from './decoded';
import type { Job, Plan, SelectSettings } from './job';
import { throughCommand } from './preprocess';
import { type Searched, Searcher } from './searcher';
import { type Piece, SAMPLE_BYTES, selectedOutput } from './selected';
import { Tally } from './tally';
import { TaskRunner } from './task';

export class Pipeline {
  readonly runner: TaskRunner;
  private readonly searcher?: Searcher;
  private readonly scope = new Scope();
  private hasSampled = false;
  private chooser?: { choose: ReturnType<typeof frameChooser> };

  constructor(readonly plan: Plan) {
    this.searcher = plan.select && new Searcher(plan.select, this.scope);
    this.runner = new TaskRunner(plan.decode, this.searcher);
  }

  output(source: Source, { path, label }: Job, context: JobContext): AsyncGenerator<Piece> {
    const { searcher, runner } = this;
    const { decode, select, sizes } = this.plan;
    if (!select || !searcher) return decodedChunks(source, path, decode, { runner, ...sizes }, context);

    const { file } = source;
    const stretches = file && this.chooseFrames(file, select);
    // Text in another encoding cannot be searched until it is converted.
    const chunking = { runner, ...sizes, stretches, label: select.encoding ? undefined : label };
    const chunks = select.command
      ? throughCommand(select.command, source, path, decode, chunking, context)
      : decodedChunks(source, path, decode, chunking, context);
    const firstBlocks = (): AsyncIterable<Chunk<Searched>> | undefined => {
      // A warning comes once a run, and sampling every input would take longer than the search.
      if (this.hasSampled) return undefined;
      this.hasSampled = true;
      file?.seek(0);
      const uncounted = { ...context, tally: new Tally() };
      return blocksOf(
        decodedChunks(source, path, decode, { runner, chunkBytes: SAMPLE_BYTES }, uncounted),
        select,
        context,
      );
    };
    return selectedOutput(blocksOf(chunks, select, context), firstBlocks, label, searcher, select, context);
  }

  close(): void {
    this.runner.close();
    this.scope.release();
  }

  /** An index speaks of the bytes as they are stored, so it is of no use once they are converted. */
  private chooseFrames(
    file: RandomAccess,
    { query, style, maxLineBytes, ...select }: SelectSettings,
  ): Iterable<Stretch> | undefined {
    if (select.ignoreIndex || select.command || select.encoding || this.plan.decode.magicless) return undefined;
    const { before = 0, after = 0 } = (style.type === 'grep' && style.context) || {};
    this.chooser ??= { choose: frameChooser(query, { before, after, keepFirst: query.header, maxLineBytes }) };
    return this.chooser.choose?.(file);
  }
}

function blocksOf(
  chunks: AsyncIterable<Chunk<Searched>>,
  { encoding, query, maxLineBytes }: SelectSettings,
  { scope, warn }: JobContext,
): AsyncIterable<Chunk<Searched>> {
  return wholeLines(toUtf8(chunks, encoding, query.beyondAscii, scope, warn), maxLineBytes, scope);
}
