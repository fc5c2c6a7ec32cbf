import { readFileSync } from 'node:fs';
import { concerning } from '../base';

export interface DecodeSettings {
  windowLogMax: number;
  dictionary?: Uint8Array;
  magicless: boolean;
  ignoreTrailing: boolean;
  skipsChecksums: boolean;
  maxOutput: number;
  /** The whole run's budget, which no one window may exceed. */
  memory: number;
  /** The range of decoded bytes that is wanted. */
  skipBytes: number;
  bytes: number;
  chain: boolean;
  /** Whether a file's index is checked against its data. */
  checksIndex?: boolean;
  /** A format that is not ours passes as it is, and is no error. */
  passesForeign?: boolean;
}

/** The settings for data that a command of ours has been given with no options. */
export function plainDecoding(memory: number, maxOutput: number): DecodeSettings {
  const off = { magicless: false, ignoreTrailing: false, skipsChecksums: false, chain: false };
  return { ...off, windowLogMax: 31, memory, maxOutput, skipBytes: 0, bytes: Infinity };
}

/** In shared memory, since the base of a patch can be large and every thread gets it. */
export function readDictionary(path: string): Uint8Array {
  const bytes = concerning(path, () => readFileSync(path));
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
