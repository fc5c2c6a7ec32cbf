// Loads zstd-napi, which is optional, and says how to get it if it does not load.
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { about, attempt, deferred, inPackage } from '../../base';

const COMPILER = 'which needs GitHub or else a C++ compiler';

let zstdFailure: unknown;

/** Undefined if it does not load. */
export function zstdNapi(): unknown {
  try {
    return process.env.ZJTOOLS_NO_ZSTD_NAPI ? undefined : deferred('zstd-napi/binding');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EMFILE') throw about('cannot load zstd-napi', error);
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
  const { code, message } = zstdFailure as NodeJS.ErrnoException;
  return {
    cause:
      code === 'MODULE_NOT_FOUND' ? 'is not built, since its install script was not run' : `does not load (${message})`,
    remedy: `run \`npm run install\` in ${directory}, ${COMPILER}`,
  };
}
