// The requests for one URL, and what their replies say of the file.

import { deferred, usageError, ZjError } from '../../base';
import { explainStatus, refusePage, retrying, Setback } from './failures';
import { Reply } from './reply';

export interface HttpSettings {
  /** The user's, by their names in lower case. */
  headers: Record<string, string>;
  retries: number;
  timeoutSeconds: number;
}

export interface Range {
  start: number;
  end: number;
}

/** What one reply says of the whole file. */
interface Version {
  size?: number;
  /** The ETag or the time of the last change. Empty if there is neither. */
  validator: string;
  /** Whether the validator changes whenever the bytes do. Only then may ranges be joined (RFC 9110, 15.3.7.3). */
  isStrong: boolean;
  /** The Content-Encoding, if it is not identity. */
  coding: string;
  isHtml: boolean;
}

/** A URL that has been looked up, as plain data. */
export interface Served extends Version {
  url: string;
  /** Where its redirects led. */
  location: string;
  hasRanges: boolean;
  settings: HttpSettings;
}

const COMMON_HEADERS = { accept: '*/*', 'accept-encoding': 'identity', 'user-agent': 'zjtools' };
const FIRST_BYTES = { start: 0, end: 512 };

export class Link {
  private readonly own: { origin: string; headers: Record<string, string> };

  constructor(
    private readonly url: string,
    readonly settings: HttpSettings,
    public location = url,
  ) {
    const { origin, username, password } = new URL(url);
    const login = deferred('node:querystring').unescape(`${username}:${password}`);
    const basic = login !== ':' && { authorization: `Basic ${Buffer.from(login).toString('base64')}` };
    this.own = { origin, headers: { ...basic, ...settings.headers } };
  }

  /**
   * Gives a reply with the status 200, 206 or 416 to `accept`, and closes it if that throws. It goes straight to where
   * the redirects last led. If that fails, as a signed address does when it expires, the URL itself is asked again.
   */
  async ask<Result>(
    range: Range | undefined,
    signal: AbortSignal,
    accept: (reply: Reply) => Result | Promise<Result>,
  ): Promise<Result> {
    const { url, location } = this;
    const headers = { ...COMMON_HEADERS, ...(range && { range: `bytes=${range.start}-${range.end - 1}` }) };
    const { timeoutSeconds } = this.settings;
    const askAt = async (address: string): Promise<Result> => {
      const reply = await Reply.to({ url: address, headers, own: this.own, timeoutSeconds, signal });
      try {
        if (![200, 206, 416].includes(reply.status)) throw explainStatus(reply.status, (name) => reply.header(name));
        const result = await accept(reply);
        if (reply.redirectedTo) this.location = reply.redirectedTo;
        return result;
      } catch (error) {
        reply.close();
        throw error;
      }
    };
    try {
      return await askAt(location);
    } catch (error) {
      if (location === url || signal.aborted) throw error;
      this.location = url;
      if (error instanceof Setback) throw error;
      return askAt(url);
    }
  }
}

/** Asks a server about a file before its job starts. It is a GET of the first bytes, since a signed address refuses HEAD. */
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

export function versionOf(reply: Reply): Version {
  const [tag = '', modified = '', date = ''] = ['etag', 'last-modified', 'date'].map((name) => reply.header(name));
  const hasStrongTag = tag !== '' && !tag.startsWith('W/');
  const total = reply.status === 200 ? reply.header('content-length') : reply.header('content-range')?.split('/')[1];
  return {
    size: /^\d+$/.test(total ?? '') ? Number(total) : undefined,
    validator: hasStrongTag ? tag : tag + modified,
    // A time is in whole seconds, so within its own second the file could change again (RFC 9110, 8.8.2.2).
    isStrong: hasStrongTag || Date.parse(date) - Date.parse(modified) >= 1000,
    coding: (reply.header('content-encoding') ?? '').toLowerCase().replace(/^(identity|none)$/, ''),
    isHtml: /^(text\/html|application\/xhtml)\b/i.test(reply.header('content-type') ?? ''),
  };
}

/** The bytes that a 206 reply holds, or undefined if its headers do not agree on them. */
export function rangeOf(reply: Reply): Range | undefined {
  const [, first, last, size] = (/^bytes (\d+)-(\d+)\/(\d+)$/i.exec(reply.header('content-range') ?? '') ?? []).map(
    Number,
  );
  const length = last + 1 - first;
  const isValid = length > 0 && last < size && Number(reply.header('content-length') ?? length) === length;
  return reply.status === 206 && isValid ? { start: first, end: last + 1 } : undefined;
}
