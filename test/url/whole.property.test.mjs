// The invariant of URLs: a read that ends without an error has given the bytes of one version of the whole file, or the
// lines that a search of one version gives. The server may do anything but give two versions one strong validator.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { createReader, selectLines } from '../../dist/index.js';
import { seeded } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { CHUNKED, UNTIL_CLOSE } from '../support/reading.mjs';
import { serve } from '../support/server.mjs';

const linesOf = (version, count) => Array.from({ length: count }, (_, n) => `word${n} v${version} ${noise(1500, n)}\n`);
/** The second version is as long as the first, and the third is longer. */
const TEXTS = [linesOf(0, 260), linesOf(1, 260), linesOf(2, 270)].map((lines) => lines.join(''));
const STORED = {
  plain: TEXTS.map((text) => Buffer.from(text)),
  gzip: TEXTS.map((text) => gzipSync(text, { level: 0 })),
  indexed: TEXTS.map((text) => indexed(text, { frameSize: 4000 })),
};
const WORDS = ['word3', 'word150', 'word200', 'word259', 'word265'];

const NOW = 'Sun, 06 Nov 1994 08:49:37 GMT';
const dated = (version) => ({ etag: null, 'last-modified': `Sun, 06 Nov 1994 08:49:0${version} GMT` });
const VALIDATORS = {
  strong: (version) => ({ etag: `"${version}"` }),
  weak: () => ({ etag: 'W/"same"' }),
  dated,
  justWritten: () => ({ etag: null, 'last-modified': NOW, date: NOW }),
  weakAtFirst: (version, number) => ({ ...dated(version), etag: `${number < 2 ? 'W/' : ''}"${version}"` }),
  none: () => ({ etag: null }),
};

/** Each gives what it changes in a correct reply. With only these, the file must be read. */
const HARMLESS = {
  correct: () => ({}),
  rangeWith200: () => ({ partStatus: 200 }),
  ignoresRange: () => ({ ranges: false }),
  shortRange: ({ start, end }, amount) => start >= 0 && { range: [start, Math.min(end, start + 20_000 + amount)] },
  labelled: () => ({ headers: { 'content-encoding': 'aws-chunked' } }),
  redirect: ({ path }, amount) => !path.includes('hop') && { status: 302, headers: { location: `/a?hop${amount}` } },
};
const HARMFUL = {
  chunked: () => ({ headers: CHUNKED }),
  chunkedWith200: () => ({ headers: CHUNKED, partStatus: 200 }),
  cut: (_, cutAfter) => ({ cutAfter }),
  cutChunks: (_, cutAfter) => ({ headers: CHUNKED, cutAfter }),
  cutAtClose: (_, cutAfter) => ({ headers: UNTIL_CLOSE, cutAfter }),
  cachedPart: (_, __, { length }) => ({
    ranges: false,
    range: [0, 512],
    headers: { 'content-range': `bytes 0-511/${length}` },
  }),
  partForWhole: (_, amount, { length }) => ({
    status: 206,
    range: [0, amount + 1],
    headers: { 'content-range': `bytes 0-${amount}/${length}` },
  }),
  unlabelledPart: () => ({ partStatus: 200, headers: { 'content-range': null } }),
  unsizedPart: ({ start, end }) => start >= 0 && { headers: { 'content-range': `bytes ${start}-${end - 1}/*` } },
  otherRange: ({ start, end }, amount) => start >= 0 && { range: [Math.max(0, start - amount), end + 7] },
  encodedOnTheWay: () => ({ encode: gzipSync, headers: { 'content-encoding': 'gzip' } }),
  encodedInChunks: () => ({ encode: gzipSync, headers: { 'content-encoding': 'gzip', ...CHUNKED } }),
  page: () => ({ ranges: false, body: '<html>Sign in', headers: { 'content-type': 'text/html', etag: null } }),
  refusal: (_, amount) => ({ status: [204, 304, 403, 416, 500, 503][amount % 6], body: '' }),
};

function cases(habits, changes) {
  const step = fc.tuple(fc.constantFrom(...Object.keys(habits)), fc.nat(200_000));
  return fc.record({
    kind: fc.constantFrom(...Object.keys(STORED)),
    validators: fc.constantFrom('strong', ...Object.keys(VALIDATORS)),
    // The steps are taken in turn, so a short list is a server's habit, and a long one its moods.
    steps: fc.array(fc.oneof(fc.constant(['correct', 0]), step), { minLength: 1, maxLength: 5 }),
    change: changes
      ? fc.option(fc.tuple(fc.integer({ min: 1, max: 6 }), fc.constantFrom(1, 2)), { freq: 2 })
      : fc.constant(null),
    searches: fc.boolean(),
  });
}

const warned = [];
process.removeAllListeners('warning').on('warning', ({ message }) => warned.push(message));

/** Returns the error that ended the read, if any, and otherwise checks what was read. */
async function check({ kind, validators, steps, change, searches }) {
  const { url, close } = await serve((request, number) => {
    const version = change && number >= change[0] ? change[1] : 0;
    const body = STORED[kind][version];
    const [habit, amount] = steps[number % steps.length];
    const changed = { ...HARMLESS, ...HARMFUL }[habit](request, amount, body);
    return { body, ...changed, headers: { ...VALIDATORS[validators](version, number), ...changed.headers } };
  });
  const options = { threads: 1, retries: 1 };
  let text = '';
  warned.length = 0;
  try {
    if (!searches) for await (const piece of createReader(`${url}/a`, options)) text += piece.toString('latin1');
    else
      for await (const line of selectLines(`${url}/a`, { ...options, pattern: WORDS, wordRegexp: true }))
        text += `${line}\n`;
  } catch (error) {
    assert.match(error.message, /^http:\S+: [^\n;]+; [^\n]+$/);
    return error;
  } finally {
    close();
  }
  // Where no length is ever given, nothing can show a cut, and a warning says so.
  await new Promise(setImmediate);
  if (warned.some((message) => message.includes('gives no length'))) return undefined;
  const selected = (all) => all.replace(/^(\w+) .*\n/gm, (line, word) => (WORDS.includes(word) ? line : ''));
  assert.ok((searches ? TEXTS.map(selected) : TEXTS).includes(text), `${text.length} bytes are no version`);
  return undefined;
}

test('a read that succeeds has one whole version, whatever the server does', async () => {
  const outcomes = [];
  const property = async (given) => void outcomes.push(await check(given));
  await fc.assert(fc.asyncProperty(cases({ ...HARMLESS, ...HARMFUL }, true), property), seeded(600));
  const failures = outcomes.filter(Boolean).length;
  assert.ok(failures > outcomes.length / 5 && failures < 0.8 * outcomes.length, `${failures} of ${outcomes.length}`);
});

test('the same holds for each habit when every reply has it, which chance seldom draws', async () => {
  // Only in a plain file does nothing but the client notice a missing part.
  for (const habit of Object.keys(HARMFUL))
    for (const validators of ['strong', 'weak', 'none'])
      await check({ kind: 'plain', validators, steps: [[habit, 700]] });
});

test('a server that sends only true bytes is read to the end', () => {
  const property = async (given) => assert.ifError(await check(given));
  return fc.assert(fc.asyncProperty(cases(HARMLESS, false), property), seeded(150));
});
