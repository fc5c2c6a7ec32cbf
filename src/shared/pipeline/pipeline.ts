// One input through the stages, from its source to pieces of output. Each thread has one Pipeline for all its inputs.
import { Scope } from '../kernels/memory';
import { wholeLines } from '../lines/blocks';
import type { Chunk } from '../lines/chunk';
import { toUtf8 } from '../lines/encoding';
import type { Source } from '../source/source';
import type { JobContext } from './context';
import { decodedChunks } from './decoded';
import type { Job, Plan } from './job';
import { throughCommand } from './preprocess';
import { type Searched, Searcher } from './searcher';
import { type Piece, selectedOutput } from './selected';
import { TaskRunner } from './task';

export class Pipeline {
  readonly runner: TaskRunner;
  private readonly searcher?: Searcher;
  private readonly scope = new Scope();

  constructor(readonly plan: Plan) {
    this.searcher = plan.select && new Searcher(plan.select, this.scope);
    this.runner = new TaskRunner(plan.decode, this.searcher);
  }

  output(source: Source, { path, label }: Job, context: JobContext): AsyncGenerator<Piece> {
    const { searcher, runner } = this;
    const { decode, select, sizes } = this.plan;
    // Text in another encoding cannot be searched until it is converted.
    const chunking = { runner, ...sizes, label: select && !select.encoding ? label : undefined };
    const chunks: AsyncGenerator<Chunk<Searched>> = select?.command
      ? throughCommand(select.command, source, path, decode, chunking, context)
      : decodedChunks(source, path, decode, chunking, context);
    if (!select || !searcher) return chunks;
    const text = toUtf8(chunks, select.encoding, select.query.beyondAscii, context.scope, context.warn);
    const blocks = wholeLines(text, select.maxLineBytes, context.scope);
    return selectedOutput(blocks, label, searcher, select, context);
  }

  close(): void {
    this.runner.close();
    this.scope.release();
  }
}
