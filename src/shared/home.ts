import { resolve } from 'node:path';

/** A path in the installed package. This module and the bundle that holds it lie equally deep. */
export function inPackage(path: string): string {
  return resolve(__dirname, '../..', path);
}
