// The digests in a report. Later releases must compute the same ones, so they are made from what the user
// gave, never from how we hold it.

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { deferred } from '../shared/base';
import type { LocalFile } from '../shared/codec';
import { type InputFile, peekInto, statOf } from '../shared/input';
import type { FanValues } from './options';

/** The options that decide what an output holds, beside those that name files. One that is off or unset is left out. */
const DECISIVE = [
  'pattern',
  'fixedStrings',
  'ignoreCase',
  'wordRegexp',
  'lineRegexp',
  'invertMatch',
  'maxCount',
  'header',
  'where',
  'whereNot',
  'inField',
  'strict',
  'fields',
  'format',
  'rawCells',
  'encoding',
  'zstdParam',
  'seekable',
  'frameSize',
  'whereAny',
  'index',
  'indexField',
  'pre',
  'splitBy',
  'inputFormat',
  'delimiter',
  'columns',
  'recordStart',
  'noQuotes',
  'perlRegexp',
  'lineFormat',
  'clusterBy',
  'timezone',
  'dateOrder',
  'and',
  'not',
] as const;
const EDGE_BYTES = 4096;
/**
 * The parameters with which S3, Google, CloudFront and Azure sign a URL. One such as `token` or `key` is not among them,
 * since on some servers it chooses the file.
 */
const SIGNING =
  /^(x-(amz|goog)-.*|sig|signature|expires|policy|key-pair-id|awsaccesskeyid|googleaccessid|s[eiprstv]|spr|sip|srt|sk(oid|tid|[tesv]))$/i;

export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = deferred('node:crypto').createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, 16);
}

/** `lists` holds the entries of every list file in the query. */
export function settingsDigest(
  values: FanValues,
  naming: { directory: string; suffix: string; extension: string; compressed: boolean },
  lists: string[][],
): string {
  const { directory, suffix, extension, compressed } = naming;
  const given = DECISIVE.filter((key) => values[key] !== undefined && values[key] !== false).map((key) => [
    key,
    values[key],
  ]);
  // Without this, a list would give the same digest under -f and under --not-file.
  if (values.notFile) given.push(['notFile', values.notFile.length]);
  const dictionary = values.outputDict === undefined ? '' : digest(readFileSync(values.outputDict));
  const compression = compressed && [values.compressionLevel ?? 0, dictionary];
  return digest(JSON.stringify([given, lists, resolve(directory), suffix, extension, compression]));
}

/**
 * Changes when the input does, and is null where that cannot be known. A file's two ends count too, since a copy can keep
 * the time and a frame ends in a checksum.
 */
export function inputStamp({ path, stats, remote }: InputFile): string | null {
  const { size, validator } = remote?.served ?? {};
  if (validator) return digest(`${size ?? ''} ${validator}`);
  return stats?.kind === 'file' ? stamp(path, `${stats.size} ${stats.mtimeNs} `) : null;
}

/** A digest of a URL's query string without its signature. Undefined if that leaves nothing. */
export function queryDigest({ remote }: InputFile): string | undefined {
  const choosing = [...(remote ? new URL(remote.url).searchParams : [])].filter(([name]) => !SIGNING.test(name));
  return choosing.length > 0 ? digest(JSON.stringify(choosing.sort())) : undefined;
}

/** Unlike an input's stamp, it leaves out the modification time, so that copying an output does not change it. */
export function outputStamp(path: string): string | null {
  const stats = statOf(path);
  return stats?.kind === 'file' ? stamp(path, `${stats.size} `) : null;
}

function stamp(path: string, lead: string): string | null {
  const read = ({ size, readAt }: LocalFile): string =>
    digest(lead, readAt(0, EDGE_BYTES), readAt(Math.max(0, size - EDGE_BYTES), EDGE_BYTES));
  return peekInto(path, read) ?? null;
}
