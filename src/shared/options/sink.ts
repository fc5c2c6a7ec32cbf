// Turns the output options into the settings of a sink.

import { readFileSync } from 'node:fs';
import { concerning, excerpt, formatSize, suggestion, usageError } from '../base';
import { checkEngine, PARAMETERS } from '../codec';
import { MAX_SUMMARY_BYTES } from '../index';
import type { SinkSettings } from '../output';
import { type Key, parsePaths } from '../record';
import { clusteringFrom } from './clustering';
import { parseInteger, type Values } from './option';
import type { outputOptions } from './tables';

type OutputValues = Values<typeof outputOptions>;

/** One above zstd's default. That wins back more room than the values take in the index, for 5 to 10% more time. */
const CLUSTERED_LEVEL = 4;

export function sinkSettings(
  values: OutputValues,
  toTerminal: boolean,
  warn: (message: string) => void,
  memory = Infinity,
): SinkSettings {
  const cluster = clusteringFrom(values, memory);
  return {
    cluster,
    encode: encodeSettings(values, cluster?.key, warn),
    pieceBytes: values.buffer,
    lineBuffered: values.lineBuffered ?? (toTerminal && !cluster),
  };
}

/** Undefined when the output is not to be compressed. */
function encodeSettings(
  values: OutputValues,
  clusterKey: Key | undefined,
  warn: (message: string) => void,
): SinkSettings['encode'] {
  const indexed = values.index ?? (clusterKey ?? values.indexField) !== undefined;
  const seekable = values.seekable ?? (indexed || values.frameSize !== undefined);
  if ((values.index ?? clusterKey) && !(seekable && (values.zstd ?? true)))
    throw usageError(
      `${values.index ? '--index' : '--cluster-by'} needs seekable zstd output; leave out ${seekable ? '--no-zstd' : '--no-seekable'}${values.index ? '' : ', or add --no-index'}`,
    );
  const compressionLevel = values.compressionLevel ?? (clusterKey ? CLUSTERED_LEVEL : 0);
  const parameters: Record<string, number> = { compressionLevel, checksumFlag: 1 };
  for (const text of values.zstdParam ?? []) concerning('--zstd-param', () => setParameter(parameters, text));
  if (!(values.zstd ?? seekable)) {
    const isTuned = values.compressionLevel || values.zstdParam || values.outputDict !== undefined;
    if (isTuned && values.zstd === undefined)
      warn('the output is not compressed, so its compression settings do nothing; add --zstd');
    return undefined;
  }
  if (seekable && (parameters.format === 1 || parameters.contentSizeFlag === 0)) {
    throw usageError('seekable frames need their magic numbers and content sizes; leave out that --zstd-param');
  }
  checkEngine(values.zstdParam ? parameters : {}, values.outputDict !== undefined);
  if (indexed && (values.frameSize ?? 0) >= MAX_SUMMARY_BYTES)
    warn(`frames of ${formatSize(MAX_SUMMARY_BYTES)} or more are not indexed; lower --frame-size`);
  const indexKeys = concerning('--index-field', () => parsePaths(values.indexField ?? []));
  return {
    parameters,
    dictionary: values.outputDict === undefined ? undefined : readDictionary(values.outputDict),
    frameBytes: seekable ? (values.frameSize ?? 4 * 2 ** 20) : undefined,
    indexKeys: seekable && indexed ? [...(clusterKey ? [clusterKey] : []), ...indexKeys] : undefined,
  };
}

function setParameter(parameters: Record<string, number>, text: string): void {
  const [, key, value] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw usageError(`'${excerpt(text)}' has no value; write KEY=VALUE, as in windowLog=27`);
  if (!Object.hasOwn(PARAMETERS, key)) {
    const names = Object.keys(PARAMETERS);
    throw usageError(
      `unknown parameter '${excerpt(key)}'; ${suggestion(key, names, `use one of ${names.join(', ')}`)}`,
    );
  }
  const { least, most, words } = PARAMETERS[key];
  const named = words && Object.hasOwn(words, value) ? words[value] : undefined;
  if (words && named === undefined && !/^-?\d+$/.test(value))
    throw usageError(
      `${key}: '${excerpt(value)}' is not allowed; give a number or one of ${Object.keys(words).join(', ')}`,
    );
  parameters[key] = named ?? concerning(key, () => parseInteger(value, least, most));
}

/** Reads a dictionary into shared memory, since the base of a patch can be large and every thread gets it. */
export function readDictionary(path: string): Uint8Array {
  const bytes = concerning(path, () => readFileSync(path));
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
