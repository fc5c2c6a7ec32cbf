// --pre: an input goes through a shell command, whose output is what is searched.
import { codecOf, HEAD_BYTES, plainDecoding } from '../../codec';
import { ShellCommand } from '../../input';
import { Scope } from '../../simd';
import type { Job } from '../contracts';
import { Tally } from '../tally';
import { NO_HELPERS } from '../threads/helpers';
import { decodedChunks } from './clip';
import type { Reading } from './cut';

/** If the command or its input fails, so does the last read of its output. */
export function throughCommand(text: string, input: Reading, job: Job): Reading {
  const { source, settings } = input;
  const file = source.file?.isRemote ? undefined : source.file;
  const codec = file && !settings.magicless ? codecOf(file.readAt(0, HEAD_BYTES)) : undefined;
  // A local file that we do not decode is the command's stdin itself, since zip, 7z and Parquet are read by seeking.
  const isHandedOver = file && codec && !codec.open;
  const command = new ShellCommand(text, isHandedOver ? file.fd : undefined);
  const kill = (): void => command.stop();
  job.signal?.addEventListener('abort', kill);

  // The input is decoded while the command's output is, and may end later, so its buffers are its own.
  const scope = new Scope();
  const given = { ...input, settings: { ...settings, passesForeign: true } };
  const fed = isHandedOver ? undefined : command.feed(decodedChunks(given, { ...job, scope, helpers: NO_HELPERS }));
  const read = async (into: Buffer): Promise<number> => {
    const count = await command.output.read(into);
    if (count > 0) return count;
    const said = await command.finish();
    if (isHandedOver) job.tally.add('bytesRead', file.size);
    if (said) job.warn(`--pre said: ${said}`, '--pre said');
    return 0;
  };
  const tally = new Tally();
  job.cleanups.push(async () => {
    job.signal?.removeEventListener('abort', kill);
    if (isHandedOver) job.tally.add('bytesDecoded', tally.totals.bytesDecoded);
    kill();
    source.interrupt?.();
    await fed;
    scope.release();
  });
  const plain = plainDecoding(settings.memory, settings.maxOutput);
  return { source: { ...command.output, read }, name: '', settings: plain, tally };
}
