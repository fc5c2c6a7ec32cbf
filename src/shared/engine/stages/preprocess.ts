// --pre: an input goes through a shell command, whose output is what is searched.
import { type Chunk, codecOf, HEAD_BYTES, plainDecoding } from '../../codec';
import { ShellCommand } from '../../input';
import { Scope } from '../../simd';
import type { Job } from '../pipeline';
import { Tally } from '../tally';
import { NO_HELPERS } from '../threads/helpers';
import type { Reading } from './cut';
import type { Chunks } from './map';
import type { Searched } from './searcher';

/** `chunksOf` reads both the input and the command's output. */
export async function* throughCommand(
  text: string,
  reading: Reading,
  job: Job,
  chunksOf: (reading: Reading, job: Job) => Chunks,
): AsyncGenerator<Chunk<Searched>> {
  const { source, settings } = reading;
  const file = source.file?.isRemote ? undefined : source.file;
  const codec = file && !settings.magicless ? codecOf(file.readAt(0, HEAD_BYTES)) : undefined;
  // A local file that we do not decode is the command's stdin itself, since zip, 7z and Parquet are read by seeking.
  const isHandedOver = file && codec && !codec.open;
  const command = new ShellCommand(text, isHandedOver ? file.fd : undefined);
  const stop = (): void => command.stop();
  job.signal?.addEventListener('abort', stop);

  // The input is decoded while the command's output is, and may end later, so its buffers are its own.
  const scope = new Scope();
  const given = { ...reading, settings: { ...settings, passesForeign: true }, searching: undefined };
  const fed = isHandedOver ? undefined : command.feed(chunksOf(given, { ...job, scope, helpers: NO_HELPERS }));
  const output = new Tally();
  try {
    const plain = plainDecoding(settings.memory, settings.maxOutput);
    yield* chunksOf({ ...reading, source: command.output, name: '', settings: plain }, { ...job, tally: output });
    const said = await command.finish();
    if (isHandedOver) job.tally.add('bytesRead', file.size);
    if (said) job.warn(`--pre said: ${said}`, '--pre said');
  } finally {
    job.signal?.removeEventListener('abort', stop);
    if (isHandedOver) job.tally.add('bytesDecoded', output.totals.bytesDecoded);
    stop();
    source.interrupt?.();
    await fed;
    scope.release();
  }
}
