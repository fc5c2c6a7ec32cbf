// Asks a server about a file before its job starts. It is a GET of the first bytes, since a signed address refuses HEAD.

import { usageError, ZjError } from '../../base';
import { refusePage, retrying, Setback } from './failures';
import { type HttpSettings, Link, rangeOf, type Served, versionOf } from './link';
import type { Reply } from './reply';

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
  const link = new Link(url, settings);
  const accept = async (reply: Reply): Promise<Omit<Served, 'url' | 'location' | 'settings'>> => {
    const version = versionOf(reply);
    const range = rangeOf(reply);
    if (version.isHtml && reply.status !== 416) refusePage(await reply.read(), url);
    reply.close();
    // A server that gets this range wrong is not asked for another.
    const hasRanges = version.isStrong && range?.start === 0 && range.end <= FIRST_BYTES.end;
    return { ...version, hasRanges };
  };
  const attempt = () =>
    link.ask(FIRST_BYTES, signal, accept).catch((error) => {
      throw error instanceof Setback && error.remedy
        ? new ZjError('NETWORK', `${error.message}; ${error.remedy}`)
        : error;
    });
  return { ...(await retrying(attempt, settings.retries, signal, onLongWait)), url, location: link.location, settings };
}
