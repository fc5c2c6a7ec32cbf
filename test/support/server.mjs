// A web server and a proxy in this process, which go wrong as a test tells them to.
import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { connect } from 'node:net';

async function listen(server, host = '127.0.0.1') {
  // Neither it nor a stalled connection may keep the tests from ending.
  server.on('connection', (socket) => socket.unref()).unref();
  await once(server.listen(0, host), 'listening');
  return `http://${host.includes(':') ? `[${host}]` : host}:${server.address().port}`;
}

/**
 * `answer(request, number)` gives a reply for each request, numbered from 0: see `respond`. The result has the server's
 * `url`, and its `requests`, each with its path, headers, range and time, the bytes `sent` for it, and `isOpen`.
 */
export async function serve(answer, host) {
  const requests = [];
  const server = createServer(async ({ url, headers }, response) => {
    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '')?.map(Number) ?? [];
    const request = { path: url, headers, start: first, end: last + 1, time: Date.now(), sent: 0, isOpen: true };
    response.on('close', () => Object.assign(request, { isOpen: false }));
    await respond(request, await answer(request, requests.push(request) - 1), response);
  });
  return {
    url: await listen(server, host),
    requests,
    sent: () => requests.reduce((sum, { sent }) => sum + sent, 0),
    close: () => server.close().closeAllConnections(),
  };
}

/**
 * With only a `body`, it is what RFC 9110 asks for. `status`, `headers` (null removes one) and `range` replace that,
 * `ranges: false` ignores the request's range, and `partStatus` is the status of a range. `encode` changes the bytes once
 * the range is taken. The connection is cut or stalled after so many bytes of the body.
 */
async function respond(request, reply, response) {
  const {
    body = '',
    ranges = true,
    partStatus = 206,
    encode = (bytes) => bytes,
    cutAfter = Infinity,
    stallAfter = Infinity,
  } = reply;
  const whole = Buffer.isBuffer(body) ? body : Buffer.from(body);
  const isPart = ranges && !reply.status && request.start !== undefined;
  const [start, wantedEnd] = reply.range ?? (isPart ? [request.start, request.end] : [0, whole.length]);
  const plain = whole.subarray(start, wantedEnd);
  const span = plain.length > 0 ? `${start}-${start + plain.length - 1}` : '*';
  const part = encode(plain);
  const headers = {
    etag: '"one"',
    'content-length': part.length,
    ...(isPart && { 'content-range': `bytes ${span}/${whole.length}` }),
    ...reply.headers,
  };
  for (const [name, value] of Object.entries(headers))
    if (value === null) response.removeHeader(name);
    else response.setHeader(name, value);
  if (stallAfter < 0) return;
  if (cutAfter < 0) return response.socket.resetAndDestroy();
  response.writeHead(reply.status ?? (isPart ? (plain.length > 0 ? partStatus : 416) : 200));
  // flushHeaders would send each character beyond ASCII as two bytes.
  response.write(Buffer.alloc(0));
  const given = part.subarray(0, Math.min(cutAfter, stallAfter));
  for (let at = 0; at < given.length && request.isOpen; at += 2 ** 16) {
    const piece = given.subarray(at, at + 2 ** 16);
    request.sent += piece.length;
    await new Promise((resolve) => response.write(piece, resolve));
  }
  if (given.length === part.length) response.end();
  else if (cutAfter < stallAfter) response.socket?.end();
}

/** Passes requests and tunnels on to this machine's ports. With `login`, it wants that `user:password`. */
export async function serveProxy(login) {
  const seen = [];
  const admits = ({ method, url, headers }) => {
    seen.push(`${method} ${url}`);
    return !login || headers['proxy-authorization'] === `Basic ${btoa(login)}`;
  };
  const server = createServer((request, response) => {
    if (!admits(request)) return response.writeHead(407).end();
    const { port, pathname, search } = new URL(request.url);
    const { 'proxy-authorization': _, ...headers } = request.headers;
    send({ host: '127.0.0.1', port, path: pathname + search, headers, agent: false }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    ).end();
  });
  server.on('connect', (request, client) => {
    client.on('error', () => {});
    if (!admits(request)) return client.end('HTTP/1.1 407 No\r\n\r\n');
    const target = connect(Number(request.url.split(':')[1]), '127.0.0.1', () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(target).pipe(client);
    });
    target.on('error', () => {}).unref();
  });
  return { url: await listen(server), seen };
}
