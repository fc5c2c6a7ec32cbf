// Loads at their first use the modules that take a millisecond or more to load, and that many runs never need.
// All else is imported as usual.
import { basename, resolve } from 'node:path';
import type { LimitFunction } from 'p-limit' with { 'resolution-mode': 'import' };
import { attempt } from './attempt';
import { escapeJsonControls } from './wording';

interface Deferred {
  'fast-glob': typeof import('fast-glob');
  'iconv-lite': typeof import('iconv-lite');
  ndjson: typeof import('ndjson');
  'node:child_process': typeof import('node:child_process');
  'node:crypto': typeof import('node:crypto');
  'node:module': typeof import('node:module');
  'node:net': typeof import('node:net');
  'node:querystring': typeof import('node:querystring');
  'node:timers/promises': typeof import('node:timers/promises');
  'node:tty': typeof import('node:tty');
  'node:util': typeof import('node:util');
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

/** Runs no more than `concurrency` actions at once. p-limit is named in the call, so that it goes into the bundle. */
export function limiter(concurrency: number): LimitFunction {
  return require('p-limit').default(concurrency);
}

/** Returns a function that gives a record's NDJSON line at once, so the line can be stored before anything else runs. */
export function recordFormatter(): (record: object) => Buffer {
  const stream = deferred('ndjson').stringify();
  return (record) => {
    stream.write(record);
    return Buffer.from(`${escapeJsonControls(String(stream.read()).trimEnd())}\n`);
  };
}

/** The part of re2 that we use. Its own types are missing wherever the optional package is. */
type Re2 = new (source: string, flags: string) => { test(text: Buffer): boolean };

/** Returns re2, or undefined if it is not installed, or not built for this Node. */
export function re2(): Re2 | undefined {
  return process.env.ZJTOOLS_NO_RE2 ? undefined : attempt(() => deferred('re2') as Re2);
}

/** A path in the installed package. This code runs from dist/bundle or from dist/shared/base. */
export function inPackage(path: string): string {
  return resolve(__dirname, basename(__dirname) === 'bundle' ? '../..' : '../../..', path);
}
