// The modules that take a millisecond or more to load, and that many runs never need. All else is imported as usual.

interface Deferred {
  'fast-glob': typeof import('fast-glob');
  'iconv-lite': typeof import('iconv-lite');
  ndjson: typeof import('ndjson');
  'node:child_process': typeof import('node:child_process');
  'node:crypto': typeof import('node:crypto');
  'node:net': typeof import('node:net');
  'node:querystring': typeof import('node:querystring');
  'node:timers/promises': typeof import('node:timers/promises');
  'node:tty': typeof import('node:tty');
  'node:v8': typeof import('node:v8');
  'node:worker_threads': typeof import('node:worker_threads');
  'node:zlib': typeof import('node:zlib');
  re2: unknown;
  'smol-toml': { parse(text: string): object };
  undici: typeof import('undici');
  'zstd-napi/binding': unknown;
}

/** Loads a module at its first use. */
export function deferred<Name extends keyof Deferred>(name: Name): Deferred[Name] {
  return require(name);
}
