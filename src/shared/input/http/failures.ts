// What can go wrong with a request, and whether to try again. A message quotes nothing that a server or the client
// wrote, since that may hold an address with its key.

import { deferred, formatCount, withoutSecrets, ZjError } from '../../base';
import { Extension } from '../../codec';

const LONG_WAIT_MS = 5000;
const MAX_BACKOFF_MS = 30_000;
const MAX_RETRY_AFTER_MS = 3600_000;

/** A failure that another try may not meet. */
export class Setback extends Error {
  constructor(
    cause: string,
    /** The least time before the next try. */
    readonly waitMs = 0,
    /** Set if it is more likely a mistake in the address, unless the server has answered before. */
    readonly remedy?: string,
  ) {
    super(cause);
  }
}

/** Each call of `attempt` that succeeds is progress, so `retries` counts the failures since the last. */
export async function retrying<Result>(
  attempt: () => Promise<Result>,
  retries: number,
  signal: AbortSignal,
  onLongWait?: (text: string) => void,
): Promise<Result> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Setback)) throw error;
      if (error.waitMs > MAX_RETRY_AFTER_MS)
        throw new ZjError('NETWORK', `${error.message}, and asks for a wait of over an hour; try again then`);
      if (failures >= retries) {
        const tries = failures > 0 ? `, ${formatCount(failures + 1)} times in a row` : '';
        throw new ZjError('NETWORK', `${error.message}${tries}; try again later, or raise --retries`);
      }
      // The share that is random keeps the tasks of a cluster from all coming back at once.
      const backoffMs = Math.min(MAX_BACKOFF_MS, 500 * (2 ** failures - 1)) * (0.75 + Math.random() / 4);
      const waitMs = Math.max(error.waitMs, backoffMs);
      if (waitMs >= LONG_WAIT_MS) onLongWait?.(`${error.message}; trying again in ${Math.round(waitMs / 1000)} s`);
      await deferred('node:timers/promises').setTimeout(waitMs, undefined, { signal });
    }
  }
}

/** For a status that is not the file's. `header` gives the reply's headers. */
export function explainStatus(status: number, header: (name: string) => string | undefined): Error {
  const answer = `the server answered ${status}`;
  if (status === 408 || status === 429 || status >= 500) {
    // Retry-After is a number of seconds or a date (RFC 9110, 10.2.3), which is then by the server's clock.
    const after = header('retry-after') ?? '';
    const now = Date.parse(header('date') ?? '') || Date.now();
    return new Setback(answer, /^\d+$/.test(after) ? 1000 * Number(after) : Date.parse(after) - now || 0);
  }
  if (status === 404 || status === 410) return new ZjError('ENOENT', `${answer}, not found; check the URL`);
  if (status === 401 || status === 403)
    return new ZjError(
      'EACCES',
      `${answer}, access refused; give a valid key with --http-header, or a fresh signed URL`,
    );
  if (status === 407) return proxyRefusal(status);
  if (status >= 300 && status < 400) return badRedirect();
  return new ZjError('HTTP', `${answer}, and not with the file; check the URL and any --http-header`);
}

/** For an error of the client or the system. */
export function explainError(error: Error): Error {
  if (error instanceof Setback || error instanceof ZjError) return error;
  const { message } = error;
  const code = String((error as NodeJS.ErrnoException).code ?? error.name);
  const proxyStatus = Number(/^Proxy .*\((\d+)\)/.exec(message)?.[1]);
  if (proxyStatus)
    return proxyStatus >= 500 ? new Setback(`the proxy answered ${proxyStatus}`) : proxyRefusal(proxyStatus);
  if (/CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)|^UND_ERR_PRX_TLS/.test(code))
    return new ZjError(
      'HTTP',
      `the server's certificate is not trusted (${code}); check the host's name, or name your own authority's file in NODE_EXTRA_CA_CERTS`,
    );
  if (code === 'UND_ERR_INVALID_ARG' || code === 'ERR_INVALID_URL') return badRedirect();
  if (message.includes('WebAssembly')) return noWebAssembly();
  if (code === 'ENOTFOUND') return new Setback('the host is not known', 0, 'check the URL and the proxy variables');
  if (code === 'ECONNREFUSED')
    return new Setback('the connection was refused', 0, 'check the URL and the proxy variables');
  if (code === 'EPROTO' || code.startsWith('ERR_SSL_'))
    return new Setback(`TLS failed (${code})`, 0, 'check that the server speaks https on that port');
  return code === 'UND_ERR_SOCKET' || code.includes('LENGTH_MISMATCH')
    ? dropped()
    : new Setback(`the connection failed (${code})`);
}

/**
 * Refuses a reply of the type HTML, in which a search would silently find nothing. Some scripts give that type to all
 * that they send, so its bytes decide.
 */
export function refusePage(firstBytes: Buffer | undefined, url: string): void {
  if (firstBytes && /^\s*(<|$)/.test(String(firstBytes)) && !/\.x?html?$/i.test(withoutSecrets(url))) throw webPage();
}

/**
 * We ask for no Content-Encoding. An object store may state one all the same, for a file that was stored compressed. The
 * bytes are then taken as they come, and the decoder knows them by their magic number.
 */
export function checkCoding(coding: string, url: string): void {
  if (coding === '') return;
  const name = withoutSecrets(url);
  const isOurs = /^(zstd|(x-)?gzip)$/.test(coding);
  const isNamedSo = Extension.readable.test(name) && Extension.zstd.test(name) === (coding === 'zstd');
  if (!isOurs || (Extension.compressed.test(name) && !isNamedSo))
    throw new ZjError(
      'HTTP',
      'the server wraps it in a Content-Encoding that was not asked for; pipe it in from curl --compressed',
    );
}

export function dropped(): Setback {
  return new Setback('the connection dropped');
}

export function changed(): ZjError {
  return new ZjError('CHANGED', 'changed on the server while it was being read; read it again from its start');
}

export function wrongRange(): ZjError {
  return new ZjError('HTTP', 'the server sent other bytes than were asked for; download the file with another program');
}

export function webPage(): ZjError {
  return new ZjError(
    'HTTP',
    'the server sent a web page, perhaps for a login; use the address of the file itself, or give a key with --http-header',
  );
}

export function noWebAssembly(): ZjError {
  return new ZjError(
    'HTTP',
    'the HTTP client cannot start its WebAssembly; under ulimit -v, set NODE_OPTIONS=--disable-wasm-trap-handler, or else pipe the file in from curl',
  );
}

function badRedirect(): ZjError {
  return new ZjError(
    'HTTP',
    'its redirects go in a circle, or to no http or https address; check the URL, and whether it needs a key',
  );
}

function proxyRefusal(status: number): ZjError {
  return new ZjError('HTTP', `the proxy answered ${status}; check the proxy variables, and their user and password`);
}
