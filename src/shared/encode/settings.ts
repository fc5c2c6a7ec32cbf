// Turns the output options into what an encoder needs, as plain data, and estimates its memory.
import { readDictionary } from '../decode/settings';
import { concerning, usageError } from '../errors';
import { MAX_SUMMARY_BYTES } from '../index/summary';
import { parsePaths, type Step } from '../json/path';
import { parseInteger, type Values } from '../options/option';
import type { outputOptions } from '../options/output';
import { excerpt, formatSize, suggestion } from '../wording';
import { checkDictionary, needsZstdNapi, zstd } from '../zstd/engine';
import { PARAMETERS } from '../zstd/parameters';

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
  const engine = zstd();
  for (const [name, value] of values.zstdParam ? Object.entries(parameters) : []) {
    if (!engine.takes(name, value)) throw needsZstdNapi(`Node's zstd does not take ${name}`, 'leave it out');
  }
  if (values.outputDict !== undefined) checkDictionary();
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

/** Lets compression use as many of `cores` as `memory` has room for, unless the user chose. */
export function withCores(settings: EncodeSettings, cores: number, memory: number): EncodeSettings {
  const nbWorkers = Math.min(cores, MAX_COMPRESSION_THREADS, Math.floor(memory / 4 / encoderMemory(settings)));
  if (nbWorkers < 2 || !zstd().takes('nbWorkers', nbWorkers)) return settings;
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
  if (!Object.hasOwn(PARAMETERS, key)) {
    const names = Object.keys(PARAMETERS);
    throw usageError(
      `unknown parameter '${excerpt(key)}'; ${suggestion(key, names, `use one of ${names.join(', ')}`)}`,
    );
  }
  const { least, most, words } = PARAMETERS[key];
  if (words && Object.hasOwn(words, value)) return { [key]: words[value] };
  if (words && !/^-?\d+$/.test(value))
    throw usageError(
      `${key}: '${excerpt(value)}' is not allowed; give a number or one of ${Object.keys(words).join(', ')}`,
    );
  return { [key]: concerning(key, () => parseInteger(value, least, most)) };
}
