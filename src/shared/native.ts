// The two native modules load on first use, so that a run which needs neither starts quickly,
// and so that one which did not build gets a remedy in place of a stack trace.

import type RE2 from 're2';
import type * as Zstd from 'zstd-napi/binding';
import { deferred } from './deferred';
import { ZjError } from './errors';
import { inPackage } from './home';

let zstdBinding: typeof Zstd | undefined;

export function zstd(): typeof Zstd {
  zstdBinding ??= load<typeof Zstd>('zstd-napi', () => deferred('zstd-napi/binding'));
  return zstdBinding;
}

/** Undefined if it is not installed, or not built for this Node. */
export function re2(): typeof RE2 | undefined {
  try {
    return process.env.ZJTOOLS_NO_RE2 ? undefined : deferred('re2');
  } catch {
    return undefined;
  }
}

function load<T>(name: string, loader: () => T): T {
  try {
    return loader();
  } catch (error) {
    if (/too many open files/i.test(String(error)))
      throw new ZjError('EMFILE', `too many open files to load ${name}; lower --threads or raise ulimit -n`);
    throw new ZjError(
      'NATIVE_MODULE',
      `the native module ${name} is not built for this Node; with a C++ toolchain installed, run "npm rebuild ${name}" in the project that depends on zjtools, or in ${inPackage('.')}`,
    );
  }
}
