// What can go wrong with a request, and whether to try again. A message quotes nothing that a server or the client
// wrote, since that may hold an address with its key.

import { attempt, deferred, formatCount, withoutSecrets, ZjError } from '../../base';
import { Extension } from '../../codec';

const LONG_WAIT_MS = 5000;
const MAX_BACKOFF_MS = 30_000;
const MAX_RETRY_AFTER_MS = 3600_000;

/** A failure that another try may not meet. */
export class Setback extends Error {
  constructor(
    problem: string,
    /** The least time before the next try. */
    readonly waitMs = 0,
    /** Set if it is more likely a mistake in the address, unless the server has answered before. */
    readonly remedy?: string,
  ) {
    super(problem);
  }
}

/** Each call of `action` that succeeds is progress, so `retries` counts the failures since the last. */
export async function retrying<Result>(
  action: () => Promise<Result>,
  retries: number,
  signal: AbortSignal,
  onLongWait: (text: string) => void,
): Promise<Result> {
  for (let failures = 0; ; failures++) {
    try {
      return await action();
    } catch (error) {
      if (!(error instanceof Setback)) throw error;
      if (error.waitMs > MAX_RETRY_AFTER_MS)
        throw new ZjError(
          'NETWORK',
          `${error.message}, and asks for a wait of over an hour; try again then`,
          error.cause,
        );
      if (failures >= retries) {
        const tries = failures > 0 ? `, ${formatCount(failures + 1)} times in a row` : '';
        throw new ZjError('NETWORK', `${error.message}${tries}; try again later, or raise --retries`, error.cause);
      }
      // The share that is random keeps the tasks of a cluster from all coming back at once.
      const backoffMs = Math.min(MAX_BACKOFF_MS, 500 * (2 ** failures - 1)) * (0.75 + Math.random() / 4);
      const waitMs = Math.max(error.waitMs, backoffMs);
      if (waitMs >= LONG_WAIT_MS) onLongWait(`${error.message}; trying again in ${Math.round(waitMs / 1000)} s`);
      await deferred('node:timers/promises').setTimeout(waitMs, undefined, { signal });
    }
  }
}

/** For a status that is not the file's. `header` gives the reply's headers. */
export function explainStatus(status: number, header: (name: string) => string | undefined): Error {
  const answer = `the server answered ${status}`;
  // GitHub answers 403 when its limit is reached.
  if (status === 408 || status === 429 || status >= 500 || (status === 403 && header('x-ratelimit-remaining') === '0'))
    return new Setback(answer, waitAskedFor(header));
  if (status === 404 || status === 410) return new ZjError('ENOENT', `${answer}, not found; check the URL`);
  if (status === 401 || status === 403)
    return new ZjError(
      'EACCES',
      `${answer}, access refused; give a valid key with --http-header, or a fresh signed URL`,
    );
  if (status === 407) return proxyFailure(status);
  return new ZjError('HTTP', `${answer}, and not with the file; check the URL and any --http-header`);
}

/** In milliseconds. A time is by the server's clock. */
function waitAskedFor(header: (name: string) => string | undefined): number {
  const now = Date.parse(header('date') ?? '') || Date.now();
  // RateLimit has, for each quota, how much of it is left and the seconds until there is more.
  const quotas = [...(header('ratelimit') ?? '').matchAll(/\b(?:r|remaining)=0\W+(?:t|reset)=(\d+)/g)];
  const resets = ['ratelimit', 'x-ratelimit'].map(
    (name) => header(`${name}-remaining`) === '0' && header(`${name}-reset`),
  );
  const waitFor = (text: string): number => {
    // Retry-After is seconds or a date (RFC 9110, 10.2.3). A reset is seconds or an epoch.
    if (!/^[\d.]+$/.test(text)) return Date.parse(text) - now || 0;
    return 1000 * Number(text) - (Number(text) > 1e9 ? now : 0);
  };
  const after = header('retry-after');
  const asked = after ? [after] : [...quotas.map(([, seconds]) => seconds), ...resets];
  return Math.max(0, ...asked.map((text) => waitFor(text || '')));
}

/** For an error of the client or the system, which becomes the cause. `wasSent` says that the request had gone out. */
export function explainError(error: Error, wasSent: boolean): Error {
  if (error instanceof Setback || error instanceof ZjError) return error;
  const code = String((error as NodeJS.ErrnoException).code ?? error.name);
  return Object.assign(explainCode(code, wasSent), { cause: error });
}

function explainCode(code: string, wasSent: boolean): Error {
  if (/CERT|^UNABLE_TO_|^INVALID_(CA|PURPOSE)|^UND_ERR_PRX_TLS/.test(code))
    return new ZjError(
      'HTTP',
      `the server's certificate is not trusted (${code}); check the host's name, or name your own authority's file in NODE_EXTRA_CA_CERTS`,
    );
  // undici checks a request before it sends it. Afterwards it gives this code only for a proxy's 407.
  if (code === 'UND_ERR_INVALID_ARG')
    return wasSent
      ? proxyFailure(407)
      : new ZjError('HTTP', 'the request cannot be sent; check the URL and any --http-header');
  // V8 throws this if it cannot reserve the memory of undici's parser.
  if (code === 'RangeError') return noWebAssembly();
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
export function refusePage(firstBytes: Buffer, coding: string, url: string): void {
  if (firstBytes.length === 0 || /\.x?html?(\.\w+)?$/i.test(withoutSecrets(url))) return;
  const { gunzipSync, constants } = deferred('node:zlib');
  const gunzip = (): Buffer => gunzipSync(firstBytes.subarray(0, 4096), { finishFlush: constants.Z_SYNC_FLUSH });
  const text = attempt(gunzip)?.toString();
  // The first bytes in any other coding show nothing, so then the type decides.
  if (/^\s*(<|$)/.test(text || String(firstBytes)) || (coding !== '' && text === undefined)) throw webPage();
}

/**
 * An object store may state a Content-Encoding that we did not ask for, if a file was stored compressed. The bytes are
 * then taken as they come, and the decoder knows them by their magic number.
 */
export function checkCoding(coding: string, url: string): void {
  if (coding === '') return;
  const name = withoutSecrets(url);
  const isOurs = /^(zstd|(x-)?gzip)$/.test(coding);
  const isNamedSo = Extension.builtIn.test(name) && Extension.zstd.test(name) === (coding === 'zstd');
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

export function badRedirect(cause: string): ZjError {
  return new ZjError('HTTP', `${cause}; check the URL, and whether it needs a key`);
}

export function proxyFailure(status: number): Error {
  const answer = `the proxy answered ${status}`;
  if (status >= 500) return new Setback(answer);
  return new ZjError('HTTP', `${answer}; check the proxy variables, and their user and password`);
}
