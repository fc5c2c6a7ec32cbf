// --pre: an input goes through a shell command, whose output is what is searched.
import { codecOf, type DecodeSettings, HEAD_BYTES } from '../../codec';
import { Scope } from '../../simd';
import type { Job } from '../contracts';
import { Tally } from '../tally';
import { NO_HELPERS } from '../threads/helpers';
import type { Reading } from './cut';
import { decodedChunks } from './decode';
import { ShellCommand } from './shell-command';

/** Returns a reading of the command's output. If the command or its input fails, the last read of the output throws. */
export function throughCommand(commandLine: string, input: Reading, job: Job): Reading {
  const { source, settings } = input;
  const file = source.file?.isRemote ? undefined : source.file;
  const codec = file && !settings.magicless ? codecOf(file.readAt(0, HEAD_BYTES)) : undefined;
  // A local file that we do not decode ourselves is the command's stdin itself, since zip, 7z and Parquet are read by seeking.
  const isStdin = file && codec && !codec.open;
  const command = new ShellCommand(commandLine, isStdin ? file.fd : undefined);
  const kill = (): void => command.stop();
  job.signal?.addEventListener('abort', kill);

  // The input is decoded alongside the command's output and may end later, so the input has a scope of its own.
  const scope = new Scope();
  const reading = { ...input, settings: { ...settings, passesForeign: true } };
  const feeding = isStdin ? undefined : command.feed(decodedChunks(reading, { ...job, scope, helpers: NO_HELPERS }));
  const read = async (into: Buffer): Promise<number> => {
    const count = await command.output.read(into);
    if (count > 0) return count;
    const stderr = await command.finish();
    if (isStdin) job.tally.add('bytesRead', file.size);
    if (stderr) job.warn(`--pre said ${stderr}`, '--pre said');
    return 0;
  };
  const tally = new Tally();
  job.cleanups.push(async () => {
    job.signal?.removeEventListener('abort', kill);
    if (isStdin) job.tally.add('bytesDecoded', tally.totals.bytesDecoded);
    kill();
    source.interrupt?.();
    await feeding;
    scope.release();
  });
  const plain = plainDecoding(settings);
  return { source: { ...command.output, read }, name: '', settings: plain, tally };
}

/** The settings for the command's output, to which the options about the input's frames do not apply. */
function plainDecoding({ memory, maxOutput, threads, ignoreErrors }: DecodeSettings): DecodeSettings {
  const off = { magicless: false, ignoreTrailing: false, skipsChecksums: false, chain: false };
  return { ...off, windowLogMax: 31, memory, maxOutput, threads, ignoreErrors, skipBytes: 0, bytes: Infinity };
}
