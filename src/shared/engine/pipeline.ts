// The stages that one input goes through, from its source to pieces of output.
import { type Chunk, type DecodeHooks, type Source, toUtf8 } from '../codec';
import type { Input } from '../input';
import type { Detection } from '../query';
import type { Handle, Scope } from '../simd';
import type { Piece } from './contracts';
import type { Plan, SelectSettings } from './plan';
import { wholeLines } from './stages/blocks';
import { clip } from './stages/clip';
import { Cutter, type Reading } from './stages/cut';
import { type Chunks, mapInOrder } from './stages/map';
import { SAMPLE_BYTES } from './stages/observer';
import { readOpening } from './stages/opening';
import { throughCommand } from './stages/preprocess';
import { wholeRecords } from './stages/records';
import type { Searched } from './stages/searcher';
import { stitch } from './stages/stitch';
import type { Mapper, Searching, Task, TaskResult } from './stages/task';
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
  if (!select) return chunksOf({ source, name: path, settings: decode }, job);
  const searching: Searching = { label, layout: undefined };
  const { detection } = select.query;
  const reading: Reading = {
    source,
    name: path,
    settings: decode,
    // Text in another encoding cannot be searched until it is converted, so then `stitch` does all the searching.
    searching: select.encoding ? undefined : searching,
    stretches: select.command || !source.file ? undefined : job.mapper.chooseFrames(source.file),
  };
  return reading.stretches && detection
    ? piecesByIndex(reading, searching, detection, job)
    : selectedPieces(reading, searching, detection, job);
}

function selectedPieces(
  reading: Reading,
  searching: Searching,
  detection: Detection | undefined,
  job: Job,
): AsyncGenerator<Piece> {
  const { command } = job.plan.select as SelectSettings;
  const lines = blocksOf(command ? throughCommand(command, reading, job, chunksOf) : chunksOf(reading, job), job);
  const isByLines = !detection && !job.mapper.searcher?.selector.framing;
  const blocks = isByLines ? lines : wholeRecords(lines, reading, searching, detection, job);
  return stitch(blocks, () => sampleOf(reading, job), searching, job);
}

/** What an index may rule out depends on the layout, so that is found first. */
async function* piecesByIndex(
  reading: Reading,
  searching: Searching,
  detection: Detection,
  job: Job,
): AsyncGenerator<Piece> {
  const file = reading.source.file as NonNullable<Source['file']>;
  const start = firstBlocks(reading, job)[Symbol.asyncIterator]();
  const { found, failure } = await readOpening(start, reading, detection, job).finally(() => start.return?.());
  file.seek(0);
  const layout = found?.layout.format === 'json' ? undefined : found?.layout;
  const stretches = failure ? undefined : job.mapper.chooseFrames(file, layout);
  if (stretches) searching.layout = layout;
  for (const doubt of found?.doubts ?? []) job.warn(doubt);
  yield* selectedPieces({ ...reading, stretches }, searching, stretches ? undefined : detection, job);
}

/** Cuts an input into tasks, has each decoded and searched on any thread, and keeps what lies in the wanted range. */
function chunksOf(reading: Reading, job: Job): AsyncGenerator<Chunk<Searched>> {
  const cutter = new Cutter(reading, job);
  return clip(mapInOrder(cutter, job), cutter, job);
}

/** Converts chunks to UTF-8, and joins the lines that cross from one to the next. */
function blocksOf(chunks: Chunks, { plan, scope, warn }: Job): Chunks {
  const select = plan.select as SelectSettings;
  return wholeLines(toUtf8(chunks, select, select.query.beyondAscii, scope, warn), select.maxLineBytes, scope);
}

/** Of small inputs, a thread samples only the first. */
function sampleOf(reading: Reading, job: Job): Chunks | undefined {
  if (job.mapper.hasSampled && job.tally.totals.bytesSkipped < SMALL_INPUT_BYTES) return undefined;
  job.mapper.hasSampled = true;
  return firstBlocks(reading, job);
}

/** Reads an input from its start, without its index. */
function firstBlocks({ source, name, settings }: Reading, job: Job): Chunks {
  source.file?.seek(0);
  return blocksOf(chunksOf({ source, name, settings, chunkBytes: SAMPLE_BYTES }, { ...job, tally: new Tally() }), job);
}
