import './setup.mjs';
import { compress } from '../../scripts/zstd.mjs';

/** One frame with a checksum and a content size. */
export function zst(content, parameters = {}) {
  return compress(Buffer.from(content), { checksumFlag: true, ...parameters });
}

export function bytes(latin1) {
  return Buffer.from(latin1, 'latin1');
}

/** The lines of `seq first last`. */
export function seq(last, first = 1) {
  return Array.from({ length: last - first + 1 }, (_, index) => `${first + index}\n`).join('');
}

export function jsonLines(...records) {
  return records.map((record) => `${typeof record === 'string' ? record : JSON.stringify(record)}\n`).join('');
}

export function skippable(content) {
  const header = Buffer.from('502a4d1800000000', 'hex');
  header.writeUInt32LE(content.length, 4);
  return Buffer.concat([header, Buffer.from(content)]);
}

export function flipped(buffer, at) {
  const copy = Buffer.from(buffer);
  copy[at] ^= 0x55;
  return copy;
}

/** The share of each property's cases that is run. By default CI runs them all, and any other run the first third. */
export const RUNS = Number(process.env.ZJTOOLS_RUNS ?? (process.env.CI ? 1 : 1 / 3));

/** Settings for a property test. ZJTOOLS_SEED and ZJTOOLS_RUNS widen the search. */
export function seeded(runs) {
  return { seed: Number(process.env.ZJTOOLS_SEED ?? 1), numRuns: Math.ceil(runs * RUNS) };
}
