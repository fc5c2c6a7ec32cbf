// Loads zstd-napi, which is optional, and says how to get it if it does not load.
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt, deferred, inPackage, ZjError } from '../../base';

const COMPILER = 'which needs GitHub or else a C++ compiler';

let zstdFailure: unknown;

/** Undefined if it does not load. */
export function zstdNapi(): unknown {
  try {
    return process.env.ZJTOOLS_NO_ZSTD_NAPI ? undefined : deferred('zstd-napi/binding');
  } catch (error) {
    if (/too many open files/i.test(String(error)))
      throw new ZjError('EMFILE', 'too many open files to load zstd-napi; lower --threads or raise ulimit -n');
    zstdFailure = error;
    return undefined;
  }
}

/** Why zstd-napi did not load, and a command that mends it. No npm blocks a script that is run by its name. */
export function howToGetZstdNapi(): { cause: string; remedy: string } {
  if (process.env.ZJTOOLS_NO_ZSTD_NAPI) return { cause: 'is turned off', remedy: 'unset ZJTOOLS_NO_ZSTD_NAPI' };
  const directory = attempt(() => dirname(require.resolve('zstd-napi/package.json')));
  if (directory === undefined) {
    const isGlobal = /[\\/]node_modules$/.test(inPackage('..')) && !existsSync(inPackage('../../package.json'));
    const command = isGlobal ? 'npm install --global --allow-scripts=zstd-napi zstd-napi' : 'npm install zstd-napi';
    return { cause: 'is not installed', remedy: `run \`${command}\`, ${COMPILER}` };
  }
  const isUnbuilt = (zstdFailure as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND';
  const reason = String((zstdFailure as Error).message).split('\n')[0];
  return {
    cause: isUnbuilt ? 'is not built, since its install script was not run' : `does not load (${reason})`,
    remedy: `run \`npm run install\` in ${directory}, ${COMPILER}`,
  };
}
