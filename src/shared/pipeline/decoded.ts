import { lastOfChain } from '../decode/chain';
import { Decoder } from '../decode/decoder';
import type { DecodeSettings } from '../decode/settings';
import { ZjError } from '../errors';
import { indexChecker } from '../index/check';
import type { Chunk } from '../lines/chunk';
import { Input } from '../source/input';
import type { Source } from '../source/source';
import { takeTurns } from '../turns';
import { formatSize } from '../wording';
import { locate } from '../zstd/seek-table';
import { CHUNK_BYTES, type ChunkSettings, chunksInOrder } from './chunks';
import type { JobContext } from './context';
import type { Searched } from './searcher';

/**
 * An input's decoded bytes, within the wanted range and the allowed size. No chunk is empty, unless it stands for skipped frames.
 * The extension of `name` must not promise another format.
 */
export async function* decodedChunks(
  source: Source,
  name: string,
  settings: DecodeSettings,
  chunking: ChunkSettings,
  context: JobContext,
): AsyncGenerator<Chunk<Searched>> {
  const { scope, tally, signal } = context;
  const { skipBytes, maxOutput } = settings;
  const start = seek(source, settings);
  const input = new Input(source, scope, (bytes) => tally.add('bytesRead', bytes), start.compressed);
  const decoder = new Decoder(input, name, settings, context);
  const end = skipBytes + settings.bytes;
  const limit = Math.min(end, maxOutput);
  let position = start.decoded;
  try {
    const isChecked = settings.checksIndex && source.file && start.decoded === 0 && !settings.chain;
    const checker = isChecked ? indexChecker(source.file, scope) : undefined;
    const chunks = settings.chain ? chainChunks(decoder, context) : chunksInOrder(decoder, chunking, context);
    for await (const chunk of chunks) {
      const { bytes, skipped } = chunk;
      const length = skipped?.bytes ?? bytes.length;
      const [from, to] = [Math.max(0, skipBytes - position), Math.min(length, limit - position)];
      position += length;
      tally.add(skipped ? 'bytesSkipped' : 'bytesDecoded', length);
      checker?.write(bytes);
      if (from < to && to - from === length) yield chunk;
      else if (from < to && !skipped) yield { bytes: bytes.subarray(from, to) };
      if (position > maxOutput && maxOutput < end) throw tooLarge(maxOutput);
      if (position >= end) return;
      await takeTurns();
      signal?.throwIfAborted();
    }
    checker?.end();
  } finally {
    decoder.close();
  }
}

/** Moves the source to the last frame before the wanted range, and says where that is. */
function seek(
  { file }: Source,
  { skipBytes, chain, magicless }: DecodeSettings,
): { compressed: number; decoded: number } {
  if (!file || skipBytes === 0 || chain || magicless) return { compressed: 0, decoded: 0 };
  const place = locate(file, skipBytes);
  file.seek(place.compressed);
  return place;
}

async function* chainChunks(decoder: Decoder, { scope }: JobContext): AsyncGenerator<Chunk> {
  const { maxOutput, memory } = decoder.settings;
  const check = async (frameBytes: number): Promise<void> => {
    if (frameBytes > maxOutput) throw tooLarge(maxOutput);
    // The frame, the one before it, and the two copies that become the dictionary.
    if (4 * frameBytes > memory)
      throw new ZjError(
        'WINDOW_TOO_LARGE',
        `--chain keeps whole frames in memory, and one does not fit; raise --memory`,
      );
    await takeTurns();
  };
  for await (const bytes of lastOfChain(decoder, scope.allocate(CHUNK_BYTES), check)) yield { bytes };
}

function tooLarge(maxOutput: number): ZjError {
  return new ZjError('OUTPUT_TOO_LARGE', `decodes to more than ${formatSize(maxOutput)}; raise --max-output`);
}
