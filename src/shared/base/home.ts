import { basename, resolve } from 'node:path';

/** A path in the installed package. This code runs from dist/bundle or from dist/shared/base. */
export function inPackage(path: string): string {
  return resolve(__dirname, basename(__dirname) === 'bundle' ? '../..' : '../../..', path);
}
