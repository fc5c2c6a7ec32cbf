// libzstd's compression parameters, with the numbers and bounds that zstd.h gives them on a 64-bit machine.

/** Values by name. */
export type ZstdParameters = Record<string, number>;

export interface Parameter {
  number: number;
  least: number;
  most: number;
  /** Words that stand for some of its values. */
  words?: Record<string, number>;
}

const range = (number: number, least: number, most: number): Parameter => ({ number, least, most });
const onOrOff = (number: number): Parameter => ({ ...range(number, 0, 1), words: { true: 1, false: 0 } });
const STRATEGIES = ['fast', 'dfast', 'greedy', 'lazy', 'lazy2', 'btlazy2', 'btopt', 'btultra', 'btultra2'];

export const PARAMETERS: Record<string, Parameter> = {
  compressionLevel: range(100, -131072, 22),
  windowLog: range(101, 10, 31),
  hashLog: range(102, 6, 30),
  chainLog: range(103, 6, 30),
  searchLog: range(104, 1, 30),
  minMatch: range(105, 3, 7),
  targetLength: range(106, 0, 131072),
  strategy: { ...range(107, 1, 9), words: Object.fromEntries(STRATEGIES.map((name, index) => [name, index + 1])) },
  targetCBlockSize: range(130, 1340, 131072),
  enableLongDistanceMatching: { ...range(160, 0, 2), words: { true: 1, false: 2 } },
  ldmHashLog: range(161, 6, 30),
  ldmMinMatch: range(162, 4, 4096),
  ldmBucketSizeLog: range(163, 1, 8),
  ldmHashRateLog: range(164, 0, 25),
  contentSizeFlag: onOrOff(200),
  checksumFlag: onOrOff(201),
  dictIDFlag: onOrOff(202),
  nbWorkers: range(400, 0, 256),
  jobSize: range(401, 0, 2 ** 30),
  overlapLog: range(402, 0, 9),
  format: { ...range(10, 0, 1), words: { zstd1: 0, magicless: 1 } },
  forceMaxWindow: onOrOff(1000),
  srcSizeHint: range(1004, 0, 2 ** 31 - 1),
};

/** Pairs of a parameter's number and its value. */
export function byNumber(parameters: ZstdParameters): [number, number][] {
  return Object.entries(parameters).map(([name, value]) => [PARAMETERS[name].number, value]);
}
