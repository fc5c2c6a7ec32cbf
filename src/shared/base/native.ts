// The two native modules. Both are optional, and load on first use, so that a run which needs neither starts quickly.
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { deferred } from './deferred';
import { ZjError } from './errors';
import { inPackage } from './home';

/** The part of re2 that we use. Its own types are missing wherever the optional package is. */
export type Re2 = new (source: string, flags: string) => { test(text: Buffer): boolean };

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

/** Undefined if it is not installed, or not built for this Node. */
export function re2(): Re2 | undefined {
  try {
    return process.env.ZJTOOLS_NO_RE2 ? undefined : (deferred('re2') as Re2);
  } catch {
    return undefined;
  }
}

/** Why zstd-napi did not load, and a command that mends it. No npm blocks a script that is run by its name. */
export function howToGetZstdNapi(): { cause: string; remedy: string } {
  if (process.env.ZJTOOLS_NO_ZSTD_NAPI) return { cause: 'is turned off', remedy: 'unset ZJTOOLS_NO_ZSTD_NAPI' };
  let directory: string;
  try {
    directory = dirname(require.resolve('zstd-napi/package.json'));
  } catch {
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
