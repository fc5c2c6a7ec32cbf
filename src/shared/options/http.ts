// The options for URLs. A header may hold a key, so no message quotes any part of one.
import { concerning, usageError } from '../base';
import { decodeText } from '../codec';
import { type HttpSettings, readWhole } from '../input';
import { integer, list, type Values } from './option';

export const httpOptions = {
  httpHeader: list({
    value: 'HEADER',
    help: "Send 'Name: value' with the URLs, which must have one origin, and never after a redirect to another. @FILE has one on each line. Repeatable.",
  }),
  retries: integer(0, Infinity, {
    value: 'N',
    help: 'Ask for a URL again up to N times in a row without progress (default 8, which takes about a minute).',
  }),
  httpTimeout: integer(1, 86_400, {
    value: 'SECONDS',
    help: 'Give up a connection that sends nothing for this long, and try again (default 30).',
  }),
};

/** A name is a token, and a value has no control character but a tab (RFC 9110, 5.1 and 5.5). */
const HEADER = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([!-~][\t -~]*)$/;
/** These would change which bytes come, or are the client's own. */
const RESERVED =
  /^(range|if-.*|accept-encoding|te|content-length|transfer-encoding|connection|keep-alive|upgrade|expect|proxy-.*)$/;

export function httpSettings({
  httpHeader = [],
  retries = 8,
  httpTimeout = 30,
}: Values<typeof httpOptions>): HttpSettings {
  const headers = new Map<string, string>();
  const add = (line: string): void => {
    const [, given, value] = HEADER.exec(line.trim()) ?? [];
    if (!given) throw usageError("a header is not 'Name: value' in ASCII; check it, and put quotes round all of it");
    const name = given.toLowerCase();
    if (RESERVED.test(name))
      throw usageError('a header is about ranges, conditions, encodings, the connection or the proxy; leave it out');
    const earlier = headers.get(name);
    headers.set(name, earlier ? `${earlier}${name === 'cookie' ? ';' : ','} ${value}` : value);
  };
  for (const given of httpHeader) {
    const path = given.startsWith('@') ? given.slice(1) : undefined;
    concerning(path ?? '--http-header', () => {
      const lines = path === undefined ? [given] : decodeText(readWhole(path)).split('\n');
      for (const line of lines) if (path === undefined || line.trim() !== '') add(line);
    });
  }
  return { headers: Object.fromEntries(headers), retries, timeoutSeconds: httpTimeout };
}
