// An http or https URL as an input. Its address may hold a password or a key, so that is kept apart from its path, which
// is all that messages, reports and file names ever see.

import { setMaxListeners } from 'node:events';
import { type Failure, fromFailure, limiter, toFailure, usageError, withoutSecrets } from '../base';
import type { Source } from '../codec';
import { exists } from './find/stats';
import { Download } from './http/download';
import { type HttpSettings, Link } from './http/link';
import { lookUpUrl, type Served } from './http/look-up';
import { RangeSource } from './http/ranges';

const LOOK_UPS_AT_ONCE = 16;
/** The headers that hold no key. */
const HARMLESS_HEADERS = ['user-agent', 'from', 'accept', 'accept-language', 'cache-control', 'pragma'];

/** `askServers` sets `served` or `failure`. */
export interface Remote {
  url: string;
  served?: Served;
  failure?: Failure;
}

/** A path that exists is never read as a URL. */
export function isUrl(operand: string): boolean {
  return /^\s*https?:\/\//i.test(operand) && !exists(operand);
}

export function foundUrl(url: string): { path: string; remote: Remote } {
  return { path: withoutSecrets(url.trim()), remote: { url: url.trim() } };
}

/** The user's headers go to every origin that is named, so a run that may have a key must name only one. */
export function refuseSharedKey(files: { remote?: Remote }[], { headers }: HttpSettings): void {
  if (Object.keys(headers).every((name) => HARMLESS_HEADERS.includes(name))) return;
  const urls = files.flatMap(({ remote }) => (remote && URL.canParse(remote.url) ? remote.url : []));
  const [one, other] = new Set(urls.map((url) => new URL(url).origin));
  if (other)
    throw usageError(`--http-header may hold a key, and would go to both ${one} and ${other}; give each its own run`);
}

/** Looks up those of the files that are URLs, unless that has been done. It throws only if it is stopped. */
export async function askServers(
  files: { remote?: Remote }[],
  settings: HttpSettings,
  { warn, signal }: { warn(text: string, subject: string): void; signal?: AbortSignal },
): Promise<void> {
  const remotes = files.flatMap(({ remote }) => (remote && !remote.served && !remote.failure ? [remote] : []));
  if (remotes.length === 0) return;
  // The look-ups listen to a signal of our own, since Node warns of one that has more than ten listeners.
  const stopper = new AbortController();
  setMaxListeners(Infinity, stopper.signal);
  const stop = (): void => stopper.abort();
  signal?.addEventListener('abort', stop);
  let hasWarned = false;
  await limiter(LOOK_UPS_AT_ONCE).map(remotes, async (remote) => {
    // Nothing else shows yet, so a long wait would look like a hang.
    const onLongWait = (text: string): void => {
      if (!hasWarned) warn(text, withoutSecrets(remote.url));
      hasWarned = true;
    };
    try {
      if (!signal?.aborted) remote.served = await lookUpUrl(remote.url, settings, stopper.signal, onLongWait);
    } catch (error) {
      remote.failure = toFailure(error);
    }
  });
  signal?.removeEventListener('abort', stop);
  signal?.throwIfAborted();
}

export function urlSource(remote: Remote, warn: (text: string) => void): Source {
  const { failure } = remote;
  if (failure) throw fromFailure(failure);
  const served = remote.served as Served;
  const link = new Link(served.route, warn);
  if (served.hasRanges) return new RangeSource(link, served);
  const download = new Download(link, served);
  const close = (): void => download.cancel();
  return {
    live: served.size === undefined,
    read: (into) => download.read(into),
    mayBeCut: () => download.mayBeCut,
    interrupt: close,
    close,
  };
}
