// Reads a URL of a server that answers as a test says, in this process, and checks the outcome.
import assert from 'node:assert/strict';
import { createReader } from '../../dist/index.js';
import { seq } from './data.mjs';
import { indexed, noise } from './indexed.mjs';
import { serve } from './server.mjs';

export const TEXT = Buffer.from(seq(100_000));
export const LINES = Array.from({ length: 700 }, (_, n) => `word${n} ${noise(2000, n)}\n`);
export const INDEXED = indexed(LINES.join(''), { frameSize: 1 });
export const CHUNKED = { 'content-length': null };
export const UNTIL_CLOSE = { 'content-length': null, 'transfer-encoding': null };

/** What is read from a server with these answers, and the error that ends it. */
export async function read(answer, options = {}, name = 'a') {
  const server = await serve(answer);
  const pieces = [];
  let error;
  try {
    for await (const piece of createReader(`${server.url}/${name}`, { threads: 1, ...options })) pieces.push(piece);
  } catch (thrown) {
    error = thrown;
  }
  return { ...server, bytes: Buffer.concat(pieces), error };
}

export async function gives(wanted, ...given) {
  const result = await read(...given);
  assert.ifError(result.error);
  assert.ok(result.bytes.equals(wanted), `${result.bytes.length} bytes for ${wanted.length}`);
  return result;
}

export async function fails(code, message, ...given) {
  const result = await read(...given);
  assert.equal(result.error?.code, code, result.error?.message);
  assert.match(result.error.message, message);
  assert.match(result.error.message, /^http:\S+: [^\n;]+; [^\n]+$/);
  assert.ok(result.bytes.equals(TEXT.subarray(0, result.bytes.length)));
  return result;
}
