// The stages that one input goes through, from its source to pieces of output.
import { type Chunk, type DecodeHooks, type Source, toUtf8 } from '../codec';
import type { Input } from '../input';
import type { Handle, Scope } from '../simd';
import type { Piece } from './contracts';
import type { Plan, SelectSettings } from './plan';
import { wholeLines } from './stages/blocks';
import { clip } from './stages/clip';
import { Cutter, type Reading } from './stages/cut';
import { type Chunks, mapInOrder } from './stages/map';
import { throughCommand } from './stages/preprocess';
import type { Searched } from './stages/searcher';
import { SAMPLE_BYTES, stitch } from './stages/stitch';
import type { Mapper, Task, TaskResult } from './stages/task';
import { Tally } from './tally';
import type { Helpers } from './threads/helpers';

/** Sampling an input of less than this could take longer than searching it did. */
const SMALL_INPUT_BYTES = 16 * 2 ** 20;

/** A job is the work on one input. This is what its stages have to work with. */
export interface Job extends DecodeHooks {
  plan: Plan;
  /** Does the tasks that stay on the job's own thread. */
  mapper: Mapper;
  helpers: Pick<Helpers<Task<Handle>, TaskResult<Handle>>, 'count' | 'find'>;
  /** Holds the job's buffers. */
  scope: Scope;
  tally: Tally;
  signal?: AbortSignal;
  /** Hears the topics of other inputs' warnings that this input shows to be needless. */
  refute?(topics: string[]): void;
  /** Hears how the first records fared under each condition, if none was selected. */
  explain?(sentences: string[]): void;
}

export function piecesOf(
  source: Source,
  { path, label }: Pick<Input, 'path' | 'label'>,
  job: Job,
): AsyncGenerator<Piece> {
  const { decode, select } = job.plan;
  const whole: Reading = { source, name: path, settings: decode };
  if (!select) return chunksOf(whole, job);

  // Text in another encoding cannot be searched until it is converted, so then `stitch` does all the searching.
  const searched = { ...whole, searchAs: select.encoding ? undefined : label };
  const chunks = select.command
    ? throughCommand(select.command, searched, job, chunksOf)
    : chunksOf({ ...searched, stretches: source.file && job.mapper.chooseFrames(source.file) }, job);
  return stitch(blocksOf(chunks, select, job), () => sampleOf(whole, select, job), label, select, job);
}

/** Cuts an input into tasks, has each decoded and searched on any thread, and keeps what lies in the wanted range. */
function chunksOf(reading: Reading, job: Job): AsyncGenerator<Chunk<Searched>> {
  const cutter = new Cutter(reading, job);
  return clip(mapInOrder(cutter, job), cutter, job);
}

/** Converts chunks to UTF-8, and joins the lines that cross from one to the next. */
function blocksOf(chunks: Chunks, select: SelectSettings, { scope, warn }: Job): Chunks {
  return wholeLines(toUtf8(chunks, select, select.query.beyondAscii, scope, warn), select.maxLineBytes, scope);
}

/** Reads an input again from its start, without its index. Of small inputs, a thread does that for only the first. */
function sampleOf(whole: Reading, select: SelectSettings, job: Job): Chunks | undefined {
  if (job.mapper.hasSampled && job.tally.totals.bytesSkipped < SMALL_INPUT_BYTES) return undefined;
  job.mapper.hasSampled = true;
  whole.source.file?.seek(0);
  return blocksOf(chunksOf({ ...whole, chunkBytes: SAMPLE_BYTES }, { ...job, tally: new Tally() }), select, job);
}
