import { readDictionary } from '../decode/settings';
import { concerning, usageError } from '../errors';
import { zstd } from '../native';
import { parseInteger, type Values } from '../options/option';
import type { outputOptions } from '../options/output';
import { excerpt, suggestion } from '../wording';

export interface EncodeSettings {
  /** By name. `compressionLevel` is always there. */
  parameters: Record<string, number>;
  dictionary?: Uint8Array;
  /** Set for the seekable format. */
  frameBytes?: number;
}

type OutputValues = Values<typeof outputOptions>;

const MIB = 2 ** 20;
/** libzstd's numbers for the parameters that the binding's enum lacks. */
const UNLISTED = { format: 10, forceMaxWindow: 1000, srcSizeHint: 1004 };
const MAX_COMPRESSION_THREADS = 8;

/** Undefined when the output is not to be compressed. */
export function encodeSettings(values: OutputValues, warn: (message: string) => void): EncodeSettings | undefined {
  const seekable = values.seekable ?? values.frameSize !== undefined;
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
  return {
    parameters,
    dictionary: values.outputDict === undefined ? undefined : readDictionary(values.outputDict),
    frameBytes: seekable ? (values.frameSize ?? 4 * MIB) : undefined,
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
export function encoderMemory({ parameters, frameBytes = 0 }: EncodeSettings): number {
  const {
    compressionLevel: level,
    windowLog = parameters.enableLongDistanceMatching === 1 ? 27 : 0,
    nbWorkers = 0,
  } = parameters;
  const tables = level <= 6 ? 8 * MIB : level <= 19 ? 96 * MIB : 2 ** (level - 20) * 224 * MIB;
  return (tables + 2 ** windowLog) * Math.max(1, 3 * nbWorkers) + 2 * frameBytes;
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
