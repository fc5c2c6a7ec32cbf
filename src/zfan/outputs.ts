// Names each input's output, and makes sure before any work that no output would overwrite another, or an input.
import { basename, dirname, extname, join, resolve } from 'node:path';
import { usageError } from '../shared/errors';
import { STDIN } from '../shared/source/source';
import type { FanValues } from './command';
import { type InputFile, identity, statOf } from './inputs';

export const STDOUT = '-';
export const PARTIAL = '.partial';

export interface Naming {
  directory: string;
  suffix: string;
  /** Empty for the input's own. */
  extension: string;
  compressed: boolean;
}

export interface Pair extends InputFile {
  /** A path, or STDOUT. */
  output: string;
}

export function naming(values: FanValues, directory: string, compressed: boolean): Naming {
  const { suffix = '_filtered', fileExtension = '', format = 'jsonl' } = values;
  if (/[/\0]/.test(suffix + fileExtension))
    throw usageError('--suffix and --file-extension cannot hold a slash; choose the folder with --output');
  return {
    directory,
    suffix,
    extension: fileExtension.replace(/^\./, '') || { jsonl: '', csv: 'csv', text: 'txt' }[format],
    compressed,
  };
}

/**
 * Leaves out, telling `onLeftOut`, each file that was only found and is another input's output.
 * With `writes`, refuses whatever else would collide.
 */
export function pairUp(
  files: InputFile[],
  names: Naming,
  writes: boolean,
  onLeftOut: (file: InputFile, maker: InputFile) => void,
): Pair[] {
  const pairs = files.map((file) => ({ ...file, output: outputOf(file, names) }));
  const makers = new Map<string, Pair>();
  for (const pair of pairs.filter(({ output }) => output !== STDOUT)) {
    for (const stats of [statOf(pair.output), statOf(pair.output + PARTIAL)]) {
      if (!stats) continue;
      if (!pair.stats || identity(stats) !== identity(pair.stats)) makers.set(identity(stats), pair);
      else if (writes)
        throw usageError(`${pair.path}: its output would be the input itself; change --output or --suffix`);
    }
  }
  const kept = pairs.filter((pair) => {
    const maker = pair.stats && makers.get(identity(pair.stats));
    if (!maker || (pair.named && !writes)) return true;
    if (pair.named)
      throw usageError(
        `${pair.path}: is an input, and also the output of ${maker.path}; leave it out, or change --output or --suffix`,
      );
    onLeftOut(pair, maker);
    return false;
  });
  if (writes) refuseCollisions(kept);
  return kept;
}

function outputOf({ path, relative }: InputFile, { directory, suffix, extension, compressed }: Naming): string {
  if (directory === STDOUT || path === STDIN) return STDOUT;
  const inner = basename(relative).replace(/(?<=.)\.(zstd?|gz)$/i, '');
  const own = extname(inner);
  const name = `${basename(inner, own)}${suffix}${extension ? `.${extension}` : own}${compressed ? '.zst' : ''}`;
  const output = join(directory, dirname(relative), name);
  return output === STDOUT ? `./${output}` : output;
}

function refuseCollisions(pairs: Pair[]): void {
  const owners = new Map<string, Pair>();
  for (const pair of pairs.filter(({ output }) => output !== STDOUT)) {
    const other = owners.get(resolve(pair.output));
    if (other)
      throw usageError(
        `${other.path} and ${pair.path} would both be written to ${pair.output}; rename one, or mirror their folders by giving a common directory with -r`,
      );
    owners.set(resolve(pair.output), pair);
  }
}
