// Asks a server about a file before its job starts. It is a GET of a few bytes, since a signed address refuses HEAD.

import { usageError, withoutSecrets, ZjError } from '../../base';
import { codecOf } from '../../codec';
import { NO_BYTES } from '../../simd';
import { refusePage, Setback } from './failures';
import { type HttpSettings, Link, type Route } from './link';
import type { Reply } from './reply';
import { rangeOf, type Version, versionOf } from './version';

/** A URL that has been looked up, as plain data. */
export interface Served extends Version {
  route: Route;
  hasRanges: boolean;
}

const FIRST_BYTES = { start: 0, end: 512 };

export async function lookUpUrl(
  url: string,
  settings: HttpSettings,
  signal: AbortSignal,
  onLongWait: (text: string) => void,
): Promise<Served> {
  if (!URL.canParse(url)) throw usageError('is not a valid URL; check it, and percent-encode any signs in a password');
  // The parser would drop the line breaks, and the other URLs could pass for a part of the first one's query string.
  if (/\shttps?:\/\//i.test(url)) throw usageError('has more URLs after it; give each its own operand or line');
  let firstBytes = NO_BYTES;
  const accept = async (reply: Reply): Promise<Omit<Served, 'route'>> => {
    const version = versionOf(reply);
    const range = reply.status === 416 ? undefined : rangeOf(reply);
    firstBytes = (reply.status !== 416 && (await reply.read())) || NO_BYTES;
    reply.close();
    if (version.isHtml) refusePage(firstBytes, version.coding, url);
    refuseFolder(reply, firstBytes, version.coding);
    // A server that gets this range wrong is not asked for another.
    return { ...version, hasRanges: version.isStrong && range?.start === 0 && range.end <= FIRST_BYTES.end };
  };
  const lookUp = async (accepts: Route['accepts']): Promise<Served> => {
    const link = new Link({ url, settings, location: url, redirects: 0, accepts }, onLongWait);
    const attempt = () =>
      link.ask(FIRST_BYTES, signal, accept).catch((error) => {
        throw error instanceof Setback && error.remedy
          ? new ZjError('NETWORK', `${error.message}; ${error.remedy}`, error.cause)
          : error;
      });
    return { ...(await link.retrying(attempt, signal)), route: link.route };
  };
  const served = await lookUp('identity');
  // Google's store unpacks a gzip object for a client that does not accept gzip.
  return /\.gz$/i.test(withoutSecrets(url)) && !codecOf(firstBytes) ? lookUp('gzip') : served;
}

/** Refuses the listing of a folder or a bucket. A file's address may end in a slash too, if its reply shows that. */
function refuseFolder(reply: Reply, firstBytes: Buffer, coding: string): void {
  const { pathname, search } = new URL(reply.url);
  const isBucket = firstBytes.includes('<ListBucketResult') && !/\.\w+$/.test(pathname);
  const isFile =
    (coding === '' && codecOf(firstBytes)) ||
    reply.header('content-disposition') ||
    /csv|tab-separated|ndjson|jsonl/i.test(reply.header('content-type') ?? '');
  if (search === '' && (pathname.endsWith('/') || isBucket) && !isFile)
    throw new ZjError(
      'EISDIR',
      "is a folder's address; give the address of each file in it, or if it is data after all, pipe it in from curl",
    );
}
