import { lastOfChain } from '../decode/chain';
import { Decoder } from '../decode/decoder';
import { ZjError } from '../errors';
import type { Chunk } from '../lines/chunk';
import type { Selection } from '../select/selector';
import { Input } from '../source/input';
import { takeTurns } from '../turns';
import { formatSize } from '../wording';
import { locate } from '../zstd/seek-table';
import { CHUNK_BYTES, conveyor } from './conveyor';
import type { Reading } from './reading';

/** An input's decoded bytes, within the wanted range and the allowed size. No chunk is empty. */
export async function* decodedChunks(reading: Reading): AsyncGenerator<Chunk<Selection>> {
  const { source, scope, tally, signal } = reading;
  const settings = reading.station.plan.decode;
  const { skipBytes, maxOutput } = settings;
  const start = seek(reading);
  const input = new Input(source, scope, (bytes) => tally.add('bytesRead', bytes), start.compressed);
  const decoder = new Decoder(input, reading.name, settings, reading);
  const end = skipBytes + settings.bytes;
  const limit = Math.min(end, maxOutput);
  let position = start.decoded;
  try {
    for await (const chunk of settings.chain ? chainChunks(decoder, reading) : conveyor(decoder, reading)) {
      const { length } = chunk.bytes;
      const bytes = chunk.bytes.subarray(Math.max(0, skipBytes - position), Math.max(0, limit - position));
      position += length;
      tally.add('bytesDecoded', length);
      if (bytes.length > 0) yield bytes.length === length ? chunk : { bytes };
      if (position > maxOutput && maxOutput < end) throw tooLarge(maxOutput);
      if (position >= end) return;
      await takeTurns();
      signal?.throwIfAborted();
    }
  } finally {
    decoder.close();
  }
}

/** Moves the source to the last frame before the wanted range, and says where that is. */
function seek({ source: { file }, station }: Reading): { compressed: number; decoded: number } {
  const { skipBytes, chain, magicless } = station.plan.decode;
  if (!file || skipBytes === 0 || chain || magicless) return { compressed: 0, decoded: 0 };
  const place = locate(file, skipBytes);
  file.seek(place.compressed);
  return place;
}

async function* chainChunks(decoder: Decoder, { scope, station }: Reading): AsyncGenerator<Chunk> {
  const { maxOutput, memory } = station.plan.decode;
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
