// This thread's connections. undici keeps them, directly or through the proxy that the environment names.

import type { Socket } from 'node:net';
import type { buildConnector, Dispatcher, Pool } from 'undici';
import { attempt, deferred, usageError } from '../../base';
import { NO_BYTES } from '../../simd';
import { noWebAssembly, proxyFailure } from './failures';

const ROOM_BYTES = 2 ** 20;
const LEAST_READ_BYTES = 64 * 1024;

const agents = new Map<number, Dispatcher>();

export function agentFor(timeoutSeconds: number): Dispatcher {
  // A request cannot be aborted until it has a connection, so undici must end that wait itself, just after we give up.
  const timeout = 1000 * (timeoutSeconds + 1);
  const agent = agents.get(timeout) ?? createAgent(timeout);
  agents.set(timeout, agent);
  return agent;
}

function createAgent(timeout: number): Dispatcher {
  if (typeof WebAssembly === 'undefined') throw noWebAssembly();
  const { buildConnector, EnvHttpProxyAgent } = deferred('undici');
  // Our own timer finds a dead connection, and under Wine 8 a socket with TCP's keep-alive probes cannot connect.
  const sockets = { timeout, keepAlive: false };
  const connectTls = buildConnector(sockets);
  return new EnvHttpProxyAgent({
    httpProxy: proxyFor('http'),
    httpsProxy: proxyFor('https'),
    // Many proxies open a tunnel only to the port of https.
    proxyTunnel: false,
    connect: (target, done) => (target.protocol === 'https:' ? connectTls : plainConnector(sockets))(target, done),
    proxyTls: sockets,
    requestTls: sockets,
    clientFactory: (origin, options) => tunnelClient(origin, { ...options, headersTimeout: timeout }),
  });
}

/** The client that asks a proxy for tunnels. undici would give the status of a refusal only inside a message. */
function tunnelClient(proxy: URL, options: Pool.Options): Dispatcher {
  const pool = new (deferred('undici').Pool)(proxy, options);
  const openTunnel = pool.connect.bind(pool);
  const connect = async (request: Dispatcher.ConnectOptions): Promise<Dispatcher.ConnectData> => {
    const tunnel = await openTunnel(request);
    if (tunnel.statusCode === 200) return tunnel;
    tunnel.socket.on('error', () => {}).destroy();
    throw proxyFailure(tunnel.statusCode);
  };
  return Object.assign(pool, { connect });
}

function proxyFor(scheme: string): string {
  const names = [`${scheme}_proxy`, 'all_proxy'].flatMap((name) => [name, name.toUpperCase()]);
  const name = names.find((each) => process.env[each]);
  // As for curl, a proxy needs no scheme.
  const proxy = name && process.env[name]?.replace(/^(?!\w+:\/\/)/, 'http://');
  if (proxy && !(URL.canParse(proxy) && /^(https?|socks5?):/i.test(proxy)))
    throw usageError(
      `${name} is not the address of a proxy; set it as in http://host:3128, and percent-encode any signs in a password`,
    );
  if (proxy && attempt(() => decodeURIComponent(proxy)) === undefined)
    throw usageError(`${name} has a % that begins no escape; write it as %25`);
  return proxy ?? '';
}

/**
 * For one connection. Node reads a socket 64 KiB at a time, and on a fast network the calls for each piece cost a search
 * about 5% of its time. With `onread` it takes all that has arrived. Node asks for the buffer again after each read, so no
 * byte is overwritten. TLS gives one record at a time, and would gain nothing.
 */
function plainConnector(options: buildConnector.BuildOptions): buildConnector.connector {
  let room = NO_BYTES;
  let socket: Socket | null;
  const onread = {
    buffer(): Buffer {
      if (room.length < LEAST_READ_BYTES) room = Buffer.allocUnsafeSlow(ROOM_BYTES);
      return room;
    },
    callback(count: number): boolean {
      const piece = room.subarray(0, count);
      room = room.subarray(count);
      return (socket as Socket).push(piece);
    },
  };
  const connect = deferred('undici').buildConnector({ ...options, onread });
  return (target, done) =>
    connect(target, (...outcome) => {
      socket = outcome[1];
      done(...outcome);
    });
}
