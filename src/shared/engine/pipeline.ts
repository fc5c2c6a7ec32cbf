// The stages that one input goes through, from its source to pieces of output.
import { RangesEnded } from '../base';
import { type DecodeSettings, locate, type RandomAccess, type SeekEntry, type Source } from '../codec';
import { findIndex } from '../index';
import type { Input } from '../input';
import { advise, isEnoughToBegin } from './advise';
import type { Job, Piece } from './contracts';
import { CHUNK_BYTES, type Reading } from './stages/cut';
import { decodedChunks } from './stages/decode';
import { type Head, needsHead, peekAtHead, readHead, textOf } from './stages/head';
import { wholeLines } from './stages/lines';
import { throughCommand } from './stages/preprocess';
import { wholeRecords } from './stages/records';
import { prepareSearch } from './stages/search';
import { stitch } from './stages/stitch';

/** Decides how the input is to be searched, and then streams its pieces. No decision changes once a task has begun. */
export async function piecesOf(
  source: Source,
  { path, label }: Pick<Input, 'path' | 'label'>,
  job: Job,
): Promise<AsyncGenerator<Piece>> {
  const { plan, mapper, scope, tally } = job;
  const { decode, select } = plan;
  const { file } = source;
  const stored: Reading = { source, name: path, settings: decode, tally };
  if (!select) return decodedChunks({ ...stored, start: file && (await seekToRange(file, decode)) }, job);

  const reading = select.command ? throughCommand(select.command, stored, job) : stored;
  const found = file && mapper.frameQueryFor() && (await findIndex(file).catch(readInOrder));
  const indexedTable = found?.isInPlace ? found.table : undefined;
  const isIndexMoved = found && !indexedTable;
  let head: Head | undefined;
  if (needsHead(select, path))
    head = await (file && indexedTable
      ? peekAtHead(reading, file, job)
      : readHead(reading, job, (sample) => isEnoughToBegin(sample, path, job)));
  const search = prepareSearch({ path, label, file, indexedTable, isIndexMoved, head }, job);
  advise(search, job);

  // Text in another encoding cannot be searched until it is converted, so then `stitch` does all the searching.
  reading.searching = select.encoding ? undefined : search;
  reading.stretches = search.stretches;
  const chunks = head && !indexedTable ? head.chunks : textOf(reading, job);
  return stitch(wholeRecords(wholeLines(chunks, select.maxLineBytes, scope), search, job), search, job);
}

/** Moves the file to the last frame that begins at or before --skip-bytes, and returns that frame's position. */
async function seekToRange(file: RandomAccess, settings: DecodeSettings): Promise<SeekEntry | undefined> {
  const { skipBytes, bytes, chain, magicless } = settings;
  const start = skipBytes > 0 && !chain && !magicless ? await locate(file, skipBytes).catch(readInOrder) : undefined;
  // The second argument tells a remote file how much will be read. It is a guess that assumes a ratio of 4 to 1.
  file.seek(start?.compressed ?? 0, (skipBytes - (start?.decoded ?? 0) + bytes + CHUNK_BYTES) / 4);
  return start;
}

/** If a server stops answering ranges, the file is read as if it had no seek table. */
function readInOrder(error: unknown): undefined {
  if (!(error instanceof RangesEnded)) throw error;
}
