// Chooses the proxy for a URL from the environment, as curl does.
import { attempt, deferred, usageError } from '../../base';

/** Returns the proxy's address, or undefined for a direct connection. With only http_proxy, https uses that. */
export function proxyFor(url: URL): string | undefined {
  const name = [`${url.protocol.slice(0, -1)}_proxy`, 'all_proxy', 'http_proxy'].flatMap(inBothCases).find(isSet);
  const exceptions = process.env[inBothCases('no_proxy').find(isSet) ?? 'no_proxy']?.match(/[^\s,]+/g);
  if (!name || exceptions?.some((entry) => covers(entry.toLowerCase(), url))) return undefined;
  // A proxy needs no scheme.
  const proxy = String(process.env[name]).replace(/^(?!\w+:\/\/)/, 'http://');
  if (!(URL.canParse(proxy) && /^(https?|socks5?):/i.test(proxy)))
    throw usageError(
      `${name} is not the address of a proxy; set it as in http://host:3128, and percent-encode any signs in a password`,
    );
  if (attempt(() => decodeURIComponent(proxy)) === undefined)
    throw usageError(`${name} has a % that begins no escape; write it as %25`);
  return proxy;
}

const inBothCases = (name: string): string[] => [name, name.toUpperCase()];
const isSet = (name: string): boolean => Boolean(process.env[name]);

/** An entry of no_proxy is `*`, a domain, an IP address or a network such as 10.0.0.0/8. A port may follow a host. */
function covers(entry: string, url: URL): boolean {
  const [, hosts = entry, port] = /^([^:]+|\[.+\]):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  if (hosts === '*') return true;
  const [wanted, host] = [hosts, url.hostname].map((name) => name.replace(/^\*?\.|\.$|[[\]]/g, ''));
  return deferred('node:net').isIP(host) ? isInNetwork(host, wanted) : host === wanted || host.endsWith(`.${wanted}`);
}

function isInNetwork(address: string, network: string): boolean {
  const [family, allBits] = address.includes(':') ? (['ipv6', 128] as const) : (['ipv4', 32] as const);
  const [base, bits = allBits] = network.split('/');
  const list = new (deferred('node:net').BlockList)();
  // This throws for an entry that is no network of the address's family, and the list then stays empty.
  attempt(() => list.addSubnet(base, Number(bits), family));
  return list.check(address, family);
}
