// Turns the output options into what an encoder needs, as plain data, and estimates its memory.
import { readDictionary } from '../decode/settings';
import { concerning, usageError } from '../errors';
import { MAX_SUMMARY_BYTES } from '../index/summary';
import { parsePaths, type Step } from '../json/path';
import { zstd } from '../native';
import { parseInteger, type Values } from '../options/option';
import type { outputOptions } from '../options/output';
import { excerpt, formatSize, suggestion } from '../wording';

export interface EncodeSettings {
  /** By name. `compressionLevel` is always there. */
  parameters: Record<string, number>;
  dictionary?: Uint8Array;
  /** Set for the seekable format. */
  frameBytes?: number;
  /** Set for an index, to the paths that get a range beside the top-level fields. */
  indexPaths?: Step[][];
}

type OutputValues = Values<typeof outputOptions>;

const MIB = 2 ** 20;
/** libzstd's numbers for the parameters that the binding's enum lacks. */
const UNLISTED = { format: 10, forceMaxWindow: 1000, srcSizeHint: 1004 };
const MAX_COMPRESSION_THREADS = 8;

/** Undefined when the output is not to be compressed. */
export function encodeSettings(values: OutputValues, warn: (message: string) => void): EncodeSettings | undefined {
  const indexed = values.index ?? values.indexField !== undefined;
  const seekable = values.seekable ?? (indexed || values.frameSize !== undefined);
  if (values.index && !(seekable && (values.zstd ?? true)))
    throw usageError('an index needs seekable zstd output; leave out --index, or what turns --zstd or --seekable off');
  const parameters: Record<string, number> = { compressionLevel: values.compressionLevel ?? 0, checksumFlag: 1 };
  for (const text of values.zstdParam ?? [])
    Object.assign(
      parameters,
      concerning('--zstd-param', () => parseParameter(text)),
    );
  if (!(values.zstd ?? seekable)) {
    const isTuned = values.compressionLevel || values.zstdParam || values.outputDict !== undefined;
    if (isTuned && values.zstd === undefined)
      warn('the output is not compressed, so its compression settings do nothing; add --zstd');
    return undefined;
  }
  if (seekable && (parameters.format === 1 || parameters.contentSizeFlag === 0)) {
    throw usageError('seekable frames need their magic numbers and content sizes; leave out that --zstd-param');
  }
  if (indexed && (values.frameSize ?? 0) >= MAX_SUMMARY_BYTES)
    warn(`frames of ${formatSize(MAX_SUMMARY_BYTES)} or more are not indexed; lower --frame-size`);
  const indexPaths = concerning('--index-field', () => parsePaths(values.indexField ?? []));
  return {
    parameters,
    dictionary: values.outputDict === undefined ? undefined : readDictionary(values.outputDict),
    frameBytes: seekable ? (values.frameSize ?? 4 * MIB) : undefined,
    indexPaths: seekable && indexed ? indexPaths.map(({ steps }) => steps) : undefined,
  };
}

export function parameterNumbers(): Map<string, number> {
  const listed = Object.entries(zstd().CParameter).filter(
    (entry): entry is [string, number] => typeof entry[1] === 'number',
  );
  return new Map([...listed, ...Object.entries(UNLISTED)]);
}

/** Lets compression use as many of `cores` as `memory` has room for, unless the user chose. */
export function withCores(settings: EncodeSettings, cores: number, memory: number): EncodeSettings {
  const nbWorkers = Math.min(cores, MAX_COMPRESSION_THREADS, Math.floor(memory / 4 / encoderMemory(settings)));
  if (nbWorkers < 2) return settings;
  // A frame is shared out in jobs, and libzstd's own are larger than a seekable frame.
  const jobs: Record<string, number> = settings.frameBytes
    ? { jobSize: Math.max(MIB, Math.ceil(settings.frameBytes / nbWorkers)) }
    : {};
  return { ...settings, parameters: { nbWorkers, ...jobs, ...settings.parameters } };
}

/** A generous estimate, from the tables and windows that libzstd picks for each level. */
export function encoderMemory({ parameters, frameBytes = 0, indexPaths }: EncodeSettings): number {
  const {
    compressionLevel: level,
    windowLog = parameters.enableLongDistanceMatching === 1 ? 27 : 0,
    nbWorkers = 0,
  } = parameters;
  const tables = level <= 6 ? 8 * MIB : level <= 19 ? 96 * MIB : 2 ** (level - 20) * 224 * MIB;
  const index = indexPaths ? 10 * MIB + 2 * Math.min(frameBytes, MAX_SUMMARY_BYTES) : 0;
  return (tables + 2 ** windowLog) * Math.max(1, 3 * nbWorkers) + 2 * frameBytes + index;
}

function parseParameter(text: string): Record<string, number> {
  const [, key, value] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw usageError(`'${excerpt(text)}' has no value; write KEY=VALUE, as in windowLog=27`);
  const numbers = parameterNumbers();
  const number = numbers.get(key);
  if (number === undefined) {
    throw usageError(
      `unknown parameter '${excerpt(key)}'; ${suggestion(key, numbers.keys(), `use one of ${[...numbers.keys()].join(', ')}`)}`,
    );
  }
  const { lowerBound, upperBound } = zstd().cParamGetBounds(number);
  const names = valueNames(key, upperBound);
  if (names.size > 0 && !names.has(value) && !/^-?\d+$/.test(value)) {
    throw usageError(
      `${key}: '${excerpt(value)}' is not allowed; give a number or one of ${[...names.keys()].join(', ')}`,
    );
  }
  return { [key]: names.get(value) ?? concerning(key, () => parseInteger(value, lowerBound, upperBound)) };
}

function valueNames(key: string, upperBound: number): Map<string, number> {
  if (key === 'strategy')
    return new Map(
      Object.entries(zstd().Strategy).filter((entry): entry is [string, number] => typeof entry[1] === 'number'),
    );
  if (key === 'format') return new Map(Object.entries({ zstd1: 0, magicless: 1 }));
  if (key === 'enableLongDistanceMatching') return new Map(Object.entries({ true: 1, false: 2 }));
  return new Map(upperBound === 1 ? Object.entries({ true: 1, false: 0 }) : []);
}
