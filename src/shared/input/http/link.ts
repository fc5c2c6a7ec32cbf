// The requests for one URL: where they are sent, and how they are tried again.

import { deferred, RangesEnded, ZjError } from '../../base';
import { badRedirect, explainStatus, retrying, Setback } from './failures';
import { Reply } from './reply';
import type { Range } from './version';

export interface HttpSettings {
  /** The user's, by their names in lower case. */
  headers: Record<string, string>;
  retries: number;
  timeoutSeconds: number;
}

/** How a file is asked for, as plain data. */
export interface Route {
  url: string;
  settings: HttpSettings;
  /** Where the URL's redirects led, and how many there were. */
  location: string;
  redirects: number;
  /** The value of Accept-Encoding. */
  accepts: 'identity' | 'gzip';
}

/**
 * A cache can take a range for the whole file, and serve that to everyone. So a cache is told to give us nothing that
 * it has stored, and to store nothing that we get.
 */
const COMMON_HEADERS = { accept: '*/*', 'cache-control': 'no-cache, no-store', 'user-agent': 'zjtools' };
const REDIRECTS = [300, 301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;

type Accept<Result> = (reply: Reply) => Result | Promise<Result>;

export class Link {
  /** The headers that are sent to the URL's own origin, and to no other. */
  private readonly own: { origin: string; headers: Record<string, string> };
  /** Cleared once the address that the redirects give has proved to be good for only one request. */
  private keepsLocation = true;

  constructor(
    public route: Route,
    private onLongWait?: (text: string) => void,
  ) {
    const { origin, username, password } = new URL(route.url);
    const login = deferred('node:querystring').unescape(`${username}:${password}`);
    const basic = login !== ':' && { authorization: `Basic ${Buffer.from(login).toString('base64')}` };
    this.own = { origin, headers: { ...basic, ...route.settings.headers } };
  }

  /** Repeats an attempt after each setback, as often as the user allows. The first long wait is announced. */
  retrying<Result>(attempt: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    return retrying(attempt, this.route.settings.retries, signal, (text) => {
      this.onLongWait?.(text);
      this.onLongWait = undefined;
    });
  }

  /**
   * Gives a reply with the status 200, 206 or 416 to `accept`, and closes it if that throws. The request goes straight
   * to where the redirects last led. If that fails, as a signed address does when it expires, the URL is asked again.
   */
  async ask<Result>(range: Range | undefined, signal: AbortSignal, accept: Accept<Result>): Promise<Result> {
    const { url, location, redirects } = this.route;
    const askAt = async (address: string, hopsWithoutRange = 0): Promise<Result> => {
      const { reply, hops } = await this.follow(address, range, hopsWithoutRange, signal);
      try {
        if (![200, 206, 416].includes(reply.status)) throw explainStatus(reply.status, (name) => reply.header(name));
        const result = await accept(reply);
        if (address === url) this.route = { ...this.route, location: reply.url, redirects: hops };
        return result;
      } catch (error) {
        reply.close();
        throw error;
      }
    };
    if (redirects === 0 || !this.keepsLocation) return askAt(url);
    try {
      return await askAt(location);
    } catch (error) {
      if (signal.aborted || error instanceof RangesEnded || (error instanceof Setback && error.waitMs > 0)) throw error;
      // The URL may now lead to a mirror with another ETag. The next try then goes to the first mirror again.
      if (error instanceof Setback) return askAt(url).catch(() => Promise.reject(error));
    }
    try {
      // Hugging Face signs an address for the range that asked for it, and for any range if none did.
      return await askAt(url, redirects);
    } catch (error) {
      if (error instanceof Setback || !range) throw error;
      this.keepsLocation = false;
      return askAt(url);
    }
  }

  /** Follows redirects, and returns the first other reply. The first `hopsWithoutRange` requests name no range. */
  private async follow(
    address: string,
    range: Range | undefined,
    hopsWithoutRange: number,
    signal: AbortSignal,
  ): Promise<{ reply: Reply; hops: number }> {
    const { own, route } = this;
    for (let url = address, hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const headers = {
        ...COMMON_HEADERS,
        'accept-encoding': route.accepts,
        ...(range && hops >= hopsWithoutRange && { range: `bytes=${range.start}-${range.end - 1}` }),
        ...(new URL(url).origin === own.origin && own.headers),
      };
      const reply = await Reply.to({ url, headers, timeoutSeconds: route.settings.timeoutSeconds, signal });
      if (!REDIRECTS.includes(reply.status)) return { reply, hops };
      reply.close();
      url = targetOf(reply);
    }
    throw badRedirect('its redirects go in a circle');
  }
}

function targetOf(reply: Reply): string {
  // Apache writes a name beyond ASCII as raw bytes, and undici gives each byte of a header as one character.
  const location = reply
    .header('location')
    ?.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (!location) throw badRedirect(`the server answered ${reply.status}, a redirect, but gave no Location`);
  const target = URL.canParse(location, reply.url) ? new URL(location, reply.url).href : '';
  if (!/^https?:/.test(target)) throw badRedirect('it redirects to no http or https address');
  if (/^https:/i.test(reply.url) && target.startsWith('http:'))
    throw new ZjError(
      'HTTP',
      'it redirects from https to http, which is not safe; if you accept that, name the http URL',
    );
  return target;
}
