// --pre: an input goes through a shell command, whose output is what is searched.
import { isForeign } from '../decode/format';
import { type DecodeSettings, decodeSettings } from '../decode/settings';
import { Scope } from '../kernels/memory';
import type { Chunk } from '../lines/chunk';
import { ShellCommand } from '../source/command';
import type { Source } from '../source/source';
import type { ChunkSettings } from './chunks';
import type { JobContext } from './context';
import { decodedChunks } from './decoded';
import type { Searched } from './searcher';
import { Tally } from './tally';

const NO_HELPERS = { count: 0, find: () => undefined };

export async function* throughCommand(
  text: string,
  source: Source,
  name: string,
  settings: DecodeSettings,
  chunking: ChunkSettings,
  context: JobContext,
): AsyncGenerator<Chunk<Searched>> {
  const { file } = source;
  // A file that we do not decode is the command's stdin itself, since zip, 7z and Parquet are read by seeking.
  const isHandedOver = file !== undefined && !settings.magicless && isForeign(file.readAt(0, 512));
  const command = new ShellCommand(text, isHandedOver ? file.fd : undefined);
  const stop = (): void => command.stop();
  context.signal?.addEventListener('abort', stop);

  // The input is decoded while the command's output is, and may end later, so its buffers are its own.
  const scope = new Scope();
  const given = decodedChunks(
    source,
    name,
    { ...settings, passesForeign: true },
    { ...chunking, label: undefined },
    { ...context, scope, helpers: NO_HELPERS },
  );
  const fed = isHandedOver ? undefined : command.feed(given);
  const output = new Tally();
  try {
    const plain = { ...decodeSettings({}, settings.memory), maxOutput: settings.maxOutput };
    yield* decodedChunks(command.output, '', plain, chunking, { ...context, tally: output });
    const said = await command.finish();
    if (isHandedOver) context.tally.add('bytesRead', file.size);
    if (said) context.warn(`--pre said: ${said}`, '--pre said');
  } finally {
    context.signal?.removeEventListener('abort', stop);
    if (isHandedOver) context.tally.add('bytesDecoded', output.totals.bytesDecoded);
    stop();
    source.interrupt?.();
    await fed;
    scope.release();
  }
}
