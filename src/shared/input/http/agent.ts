// This thread's connections. undici keeps them, directly or through the proxy that the environment names.

import type { Socket } from 'node:net';
import type { buildConnector, Dispatcher, Pool } from 'undici';
import { deferred } from '../../base';
import { NO_BYTES } from '../../simd';
import { noWebAssembly, proxyFailure } from './failures';
import { proxyFor } from './proxy';

const ROOM_BYTES = 2 ** 20;
const LEAST_READ_BYTES = 64 * 1024;

/** By timeout and proxy. */
const agents = new Map<string, Dispatcher>();

export function agentFor(url: URL, timeoutSeconds: number): Dispatcher {
  // A request cannot be aborted until it has a connection, so undici must end that wait itself, just after we give up.
  const timeout = 1000 * (timeoutSeconds + 1);
  const proxy = proxyFor(url);
  const key = `${timeout} ${proxy}`;
  const agent = agents.get(key) ?? createAgent(timeout, proxy);
  agents.set(key, agent);
  return agent;
}

function createAgent(timeout: number, proxy: string | undefined): Dispatcher {
  if (typeof WebAssembly === 'undefined') throw noWebAssembly();
  const { Agent, buildConnector, ProxyAgent } = deferred('undici');
  // Our own timer finds a dead connection, and under Wine 8 a socket with TCP's keep-alive probes cannot connect.
  const sockets = { timeout, keepAlive: false };
  if (proxy) {
    return new ProxyAgent({
      uri: proxy,
      // Many proxies open a tunnel only to the port of https.
      proxyTunnel: false,
      proxyTls: sockets,
      requestTls: sockets,
      clientFactory: (origin, options) => tunnelClient(origin, { ...options, headersTimeout: timeout }),
    });
  }
  const connectTls = buildConnector(sockets);
  return new Agent({
    connect: (target, done) => (target.protocol === 'https:' ? connectTls : plainConnector(sockets))(target, done),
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
