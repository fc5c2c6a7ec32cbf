// What an encoder needs, as plain data, and an estimate of its memory.

import { type EncoderSettings, zstd } from '../../codec';
import { MAX_SUMMARY_BYTES } from '../../index';
import type { Key } from '../../record';

export interface Compression extends EncoderSettings {
  /** Set for an index, to the keys that get terms for their values, and a range. */
  indexKeys?: Key[];
}

const MIB = 2 ** 20;
const MAX_COMPRESSION_THREADS = 8;

/** Lets compression use as many of `cores` as `memory` has room for, unless the user chose. */
export function withCores(settings: Compression, cores: number, memory: number): Compression {
  const nbWorkers = Math.min(cores, MAX_COMPRESSION_THREADS, Math.floor(memory / 4 / encoderMemory(settings)));
  if (nbWorkers < 2 || !zstd().takes('nbWorkers', nbWorkers)) return settings;
  // A frame is shared out in jobs, and libzstd's own are larger than a seekable frame.
  const jobs: Record<string, number> = settings.frameBytes
    ? { jobSize: Math.max(MIB, Math.ceil(settings.frameBytes / nbWorkers)) }
    : {};
  return { ...settings, parameters: { nbWorkers, ...jobs, ...settings.parameters } };
}

/** A generous estimate, from the tables and windows that libzstd picks for each level. */
export function encoderMemory({ parameters, frameBytes = 0, indexKeys }: Compression): number {
  const {
    compressionLevel: level,
    windowLog = parameters.enableLongDistanceMatching === 1 ? 27 : 0,
    nbWorkers = 0,
  } = parameters;
  const tables = level <= 6 ? 8 * MIB : level <= 19 ? 96 * MIB : 2 ** (level - 20) * 224 * MIB;
  const index = indexKeys ? 10 * MIB + 2 * Math.min(frameBytes, MAX_SUMMARY_BYTES) : 0;
  return (tables + 2 ** windowLog) * Math.max(1, 3 * nbWorkers) + 2 * frameBytes + index;
}
