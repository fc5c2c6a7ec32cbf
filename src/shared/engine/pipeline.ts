// The stages that one input goes through, from its source to pieces of output.
import {
  type Chunk,
  type DecodeHooks,
  type DecodeSettings,
  locate,
  type RandomAccess,
  type SeekEntry,
  type SeekTable,
  type Source,
  toUtf8,
} from '../codec';
import { findIndex } from '../index';
import type { Input } from '../input';
import type { Detection } from '../query';
import type { Handle, Scope } from '../simd';
import type { Piece } from './contracts';
import type { Plan, SelectSettings } from './plan';
import { wholeLines } from './stages/blocks';
import { clip } from './stages/clip';
import { CHUNK_BYTES, Cutter, type Reading } from './stages/cut';
import { type Chunks, mapInOrder } from './stages/map';
import { SAMPLE_BYTES } from './stages/observer';
import { readOpening } from './stages/opening';
import { throughCommand } from './stages/preprocess';
import { wholeRecords } from './stages/records';
import type { Searched } from './stages/searcher';
import { stitch } from './stages/stitch';
import type { Mapper, Searching, Task, TaskResult } from './stages/task';
import { Tally } from './tally';
import { type Helpers, NO_HELPERS } from './threads/helpers';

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

export async function piecesOf(
  source: Source,
  { path, label }: Pick<Input, 'path' | 'label'>,
  job: Job,
): Promise<AsyncGenerator<Piece>> {
  const { decode, select } = job.plan;
  const { file } = source;
  const reading: Reading = { source, name: path, settings: decode };
  if (!select) return chunksOf({ ...reading, start: file && (await seekToRange(file, decode)) }, job);
  const searching: Searching = { label, layout: undefined };
  // Text in another encoding cannot be searched until it is converted, so then `stitch` does all the searching.
  if (!select.encoding) reading.searching = searching;
  const index = file && job.mapper.chooserFor() && (await findIndex(file));
  if (file && index?.isInPlace) return piecesByIndex(reading, file, index.table, searching, job);
  return selectedPieces(reading, searching, select.query.detection, job);
}

/** Moves to the last frame that begins at or before --skip-bytes. */
async function seekToRange(file: RandomAccess, settings: DecodeSettings): Promise<SeekEntry | undefined> {
  const { skipBytes, bytes, chain, magicless } = settings;
  const start = skipBytes > 0 && !chain && !magicless ? await locate(file, skipBytes) : undefined;
  // Only a guess at the stored size of what is wanted.
  file.seek(start?.compressed ?? 0, (skipBytes - (start?.decoded ?? 0) + bytes + CHUNK_BYTES) / 4);
  return start;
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
async function piecesByIndex(
  reading: Reading,
  file: RandomAccess,
  table: SeekTable,
  searching: Searching,
  job: Job,
): Promise<AsyncGenerator<Piece>> {
  const { detection } = (job.plan.select as SelectSettings).query;
  let choose = job.mapper.chooserFor();
  if (detection) {
    const start = firstBlocks(reading, job)[Symbol.asyncIterator]();
    const { found, failure } = await readOpening(start, reading, detection, job).finally(() => start.return?.());
    file.seek(0);
    const layout = found?.layout.format === 'json' ? undefined : found?.layout;
    choose = failure ? undefined : job.mapper.chooserFor(layout);
    if (choose) searching.layout = layout;
    for (const doubt of found?.doubts ?? []) job.warn(doubt);
  }
  return selectedPieces(
    { ...reading, stretches: choose?.(file, table) },
    searching,
    choose ? undefined : detection,
    job,
  );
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

/** Reads an input from its start, without its index, and without helpers, for whom it would read far ahead. */
function firstBlocks({ source, name, settings }: Reading, job: Job): Chunks {
  source.file?.seek(0, SAMPLE_BYTES / 2);
  return blocksOf(
    chunksOf({ source, name, settings, chunkBytes: SAMPLE_BYTES }, { ...job, tally: new Tally(), helpers: NO_HELPERS }),
    job,
  );
}
