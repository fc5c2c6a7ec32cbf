import { readFileSync } from 'node:fs';
import { concerning } from '../errors';
import type { extractOptions, inputOptions } from '../options/groups';
import type { Values } from '../options/option';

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

type DecodeValues = Values<typeof inputOptions & typeof extractOptions>;

export function decodeSettings(values: DecodeValues, memory: number): DecodeSettings {
  return {
    windowLogMax: values.windowLogMax ?? 31,
    dictionary: values.dict === undefined ? undefined : readDictionary(values.dict),
    magicless: values.magicless ?? false,
    ignoreTrailing: values.ignoreTrailing ?? false,
    skipsChecksums: values.noCheck ?? false,
    maxOutput: values.maxOutput ?? Infinity,
    memory,
    skipBytes: values.skipBytes ?? 0,
    bytes: values.bytes ?? Infinity,
    chain: values.chain ?? false,
  };
}

/** In shared memory, since the base of a patch can be large and every thread gets it. */
export function readDictionary(path: string): Uint8Array {
  const bytes = concerning(path, () => readFileSync(path));
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
