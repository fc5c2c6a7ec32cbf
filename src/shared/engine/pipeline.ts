// The stages that one input goes through, from its source to pieces of output.
import { type DecodeSettings, locate, type RandomAccess, type SeekEntry, type Source, toUtf8 } from '../codec';
import { findIndex } from '../index';
import type { Input } from '../input';
import type { Job, Piece } from './contracts';
import { wholeLines } from './stages/blocks';
import { decodedChunks } from './stages/clip';
import { CHUNK_BYTES, type Reading } from './stages/cut';
import { needsHead, readHead } from './stages/head';
import { startCommand } from './stages/preprocess';
import { wholeRecords } from './stages/records';
import { prepareSearch } from './stages/search';
import { stitch } from './stages/stitch';

/** First all is decided about the input, and then it is streamed. No task sees a decision change. */
export async function* piecesOf(
  source: Source,
  { path, label }: Pick<Input, 'path' | 'label'>,
  job: Job,
): AsyncGenerator<Piece> {
  const { plan, mapper, scope, tally, warn } = job;
  const { decode, select } = plan;
  const { file } = source;
  const stored: Reading = { source, name: path, settings: decode, tally };
  if (!select) return yield* decodedChunks({ ...stored, start: file && (await seekToRange(file, decode)) }, job);

  const command = select.command ? startCommand(select.command, stored, job) : undefined;
  try {
    const reading = command?.output ?? stored;
    const found = file && mapper.chooserFor() && (await findIndex(file));
    const index = found?.isInPlace ? found : undefined;
    const head = needsHead(select, path, index) ? await readHead(reading, path, job) : undefined;
    const search = prepareSearch({ path, label, file, index, head }, job);

    // Text in another encoding cannot be searched until it is converted, so then `stitch` does all the searching.
    const searching = select.encoding ? undefined : { label, layout: search.layout };
    const { stretches } = search;
    const rest = { ...reading, source: head?.source ?? reading.source, searching, stretches };
    const text =
      head?.hasEnded && !stretches
        ? head.chunks()
        : toUtf8(decodedChunks(rest, job), select, select.query.beyondAscii, scope, warn);
    yield* stitch(wholeRecords(wholeLines(text, select.maxLineBytes, scope), search, job), search, job);
  } finally {
    if (command) await command.stop();
  }
}

/** Moves to the last frame that begins at or before --skip-bytes. */
async function seekToRange(file: RandomAccess, settings: DecodeSettings): Promise<SeekEntry | undefined> {
  const { skipBytes, bytes, chain, magicless } = settings;
  const start = skipBytes > 0 && !chain && !magicless ? await locate(file, skipBytes) : undefined;
  // Only a guess at the stored size of what is wanted.
  file.seek(start?.compressed ?? 0, (skipBytes - (start?.decoded ?? 0) + bytes + CHUNK_BYTES) / 4);
  return start;
}
