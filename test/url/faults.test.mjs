// A server that goes wrong. The result is the file's own bytes, or an error after a true beginning of them.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { selectLines } from '../../dist/index.js';
import { writeSeekTable } from '../../dist/shared/codec/zstd/seek-table.js';
import { freePort } from '../support/daemons.mjs';
import { flipped, seeded, seq, zst } from '../support/data.mjs';
import { indexed, seekTableOf } from '../support/indexed.mjs';
import { CHUNKED, fails, gives, INDEXED, LINES, TEXT, UNTIL_CLOSE } from '../support/reading.mjs';
import { serve } from '../support/server.mjs';
import { ROOT, ServedSandbox, until } from '../support/shell.mjs';

const OTHER = Buffer.from(seq(100_000).replaceAll('7', '8'));
const NO_VALIDATOR = { etag: null };
const served = new ServedSandbox();

test('a connection that is cut at any byte carries on from that byte', async () => {
  const text = Buffer.from(seq(12));
  for (const body of [text, zst(text)])
    for (let cutAfter = 0; cutAfter < body.length; cutAfter++) {
      const { requests } = await gives(text, (_, number) => ({ body, ...(number === 1 && { cutAfter }) }), {
        retries: 1,
      });
      assert.deepEqual(
        requests.slice(1).map(({ start }) => start),
        [0, cutAfter],
      );
    }
});

test('any number of cuts loses and repeats nothing, with ranges, lengths and validators or without', () => {
  const kinds = fc.record({
    body: fc.constantFrom(TEXT, zst(TEXT), gzipSync(TEXT), indexed(TEXT, { frameSize: 50_000 })),
    ranges: fc.boolean(),
    headers: fc.constantFrom({}, CHUNKED, NO_VALIDATOR, { ...NO_VALIDATOR, ...CHUNKED }, { etag: 'W/"1"' }),
  });
  const cuts = fc.uniqueArray(fc.integer({ min: 1, max: 300_000 }), { maxLength: 8 });
  // The cuts come later and later, so each connection makes progress even if it starts again from the first byte.
  const property = async (kind, at) => {
    const rising = at.toSorted((a, b) => a - b);
    await gives(TEXT, (_, number) => ({ ...kind, cutAfter: rising[number - 1] }), { retries: 1 });
  };
  return fc.assert(fc.asyncProperty(kinds, cuts, property), seeded(60));
});

test('a search by index is whole when replies are cut, short and out of order', () => {
  const words = fc.uniqueArray(fc.nat(699), { minLength: 1, maxLength: 40 });
  const faults = fc.array(fc.tuple(fc.integer({ min: 500, max: 40_000 }), fc.boolean(), fc.nat(5)), { minLength: 5 });
  const property = async (numbers, plan) => {
    const { url } = await serve(async ({ start, end }, number) => {
      const [bytes, isCut, delay] = plan[number % plan.length];
      await sleep(delay);
      return { body: INDEXED, ...(isCut ? { cutAfter: bytes } : { range: [start, Math.min(end, start + bytes)] }) };
    });
    const found = [];
    const options = { pattern: numbers.map((n) => `word${n}`), wordRegexp: true, retries: 1, threads: 1 };
    for await (const line of selectLines(`${url}/a.zst`, options)) found.push(`${line}\n`);
    assert.deepEqual(
      found,
      LINES.filter((_, n) => numbers.includes(n)),
    );
  };
  return fc.assert(fc.asyncProperty(words, faults, property), seeded(15));
});

test('several ranges are in flight, and never more than a few', async () => {
  let [open, most] = [0, 0];
  const { url } = await serve(async () => {
    most = Math.max(most, ++open);
    await sleep(100);
    open--;
    return { body: INDEXED };
  });
  const pattern = Array.from({ length: 20 }, (_, n) => `word${35 * n}`);
  let count = 0;
  for await (const _ of selectLines(`${url}/a.zst`, { pattern, wordRegexp: true })) count++;
  assert.ok(count === 20 && most >= 4 && most <= 17, `${count} lines, ${most} requests`);
});

test('a damaged index or a wrong seek table costs only time', async () => {
  const entries = await seekTableOf(INDEXED);
  const offsetOf = (index) => entries.slice(0, index).reduce((sum, { compressed }) => sum + compressed, 0);
  for (const at of [offsetOf(513) + 40, offsetOf(514) - 9, INDEXED.length - 3000]) {
    const { url } = await serve(() => ({ body: flipped(INDEXED, at) }));
    await served.expect(`zjgrep -w -e word3 -e word400 -e word699 ${url}/a.zst`, {
      stdout: LINES[3] + LINES[400] + LINES[699],
    });
  }
  const frames = [zst(seq(10)), zst(seq(30, 11)), zst(seq(40, 31))];
  const table = writeSeekTable(frames.map(({ length }, n) => ({ compressed: length, decoded: [21, 30, 60][n] })));
  await gives(Buffer.from(seq(40).slice(60)), () => ({ body: Buffer.concat([...frames, table]) }), { skipBytes: 60 });
});

test('a stalled connection is given up and made again', async () => {
  const stalls = [-1, undefined, undefined, 1000];
  const { requests } = await gives(TEXT, (_, number) => ({ body: TEXT, stallAfter: stalls[number] }), {
    httpTimeout: 1,
  });
  assert.equal(requests[4].start, requests[3].start + 1000);
  await fails('NETWORK', /sent nothing for 1 s/, () => ({ stallAfter: -1 }), { httpTimeout: 1, retries: 0 });
});

test('--retries counts the tries that make no progress, and they back off', async () => {
  const dead = (_, number) => ({ body: TEXT, cutAfter: number < 2 ? undefined : number === 2 ? 5 : -1 });
  const { requests } = await fails('NETWORK', /4 times in a row; .* raise `retries`/, dead, { retries: 3 });
  assert.equal(requests.length, 6);
  assert.ok(requests[5].time - requests[4].time >= 1000);
  assert.equal((await fails('NETWORK', /dropped;/, dead, { retries: 0 })).requests.length, 3);
  await served.refuses(`zjcat http://127.0.0.1:${await freePort()}/a`, /connection was refused; check the URL/);
});

test('429 and 5xx are tried again, no sooner than Retry-After says', async () => {
  const date = { date: 'Sun, 06 Nov 1994 08:49:37 GMT', 'retry-after': 'Sun, 06 Nov 1994 08:49:38 GMT' };
  const refusals = [
    { status: 429, headers: { 'retry-after': 1 } },
    undefined,
    { status: 503, headers: date },
    { status: 502 },
  ];
  const { requests } = await gives(TEXT, (_, number) => refusals[number] ?? { body: TEXT });
  for (const number of [0, 2]) assert.ok(requests[number + 1].time - requests[number].time >= 990);
  await fails('NETWORK', /429.*over an hour/, () => ({ status: 429, headers: { 'retry-after': 86_400 } }));
  for (const [status, code] of Object.entries({ 204: 'HTTP', 400: 'HTTP', 403: 'EACCES', 410: 'ENOENT' }))
    assert.equal((await fails(code, new RegExp(status), () => ({ status: Number(status) }))).requests.length, 1);
});

test('two versions of a file are never joined', async () => {
  const dated = (day) => ({ etag: null, 'last-modified': `Sun, ${day} Nov 1994 08:49:37 GMT` });
  const now = { etag: null, 'last-modified': 'Sun, 06 Nov 1994 08:49:37 GMT', date: 'Sun, 06 Nov 1994 08:49:37 GMT' };
  for (const [before, after] of [
    [{}, { headers: { etag: '"two"' } }],
    [{}, { headers: NO_VALIDATOR }],
    [{}, { body: OTHER.subarray(1) }],
    [{}, { body: 'short' }],
    [{}, { ranges: false, headers: { etag: '"two"' } }],
    [{ headers: dated('06') }, { headers: dated(13) }],
    // In these, nothing but the bytes shows the change.
    [{ ranges: false }, {}],
    [{ headers: NO_VALIDATOR }, {}],
    [{ headers: { etag: 'W/"1"' } }, {}],
    [{ headers: now }, {}],
  ]) {
    const answer = (_, number) =>
      number < 2 ? { body: TEXT, ...before, cutAfter: 100_000 } : { body: OTHER, ...before, ...after };
    await fails('CHANGED', /changed on the server/, answer);
  }
});

test('a stream must be the file that was looked up', async () => {
  const after = (first, later) => (_, number) => ({ body: TEXT, ranges: false, ...first, ...(number > 0 && later) });
  await fails('CHANGED', /changed/, after({}, { body: OTHER, headers: { etag: '"two"' } }));
  await fails('CHANGED', /changed/, after({ headers: NO_VALIDATOR }, { body: '{"error":"quota"}' }));
  await fails('NETWORK', /dropped/, after({}, { headers: UNTIL_CLOSE, cutAfter: 80 }), { retries: 1 });
  await fails(
    'HTTP',
    /web page/,
    after({ headers: { ...CHUNKED, 'content-type': 'text/html' } }, { body: '<p>Sign in' }),
  );
  await fails(
    'HTTP',
    /web page/,
    after({ body: '<?xml ?><html/>', headers: { 'content-type': 'application/xhtml+xml' } }),
  );
});

test('a connection that stalls before its request is sent does not keep a program alive', async () => {
  const silent = createServer((socket) => socket.on('error', () => {}).unref()).unref();
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  const place = `127.0.0.1:${silent.address().port}`;
  const code = `require('${ROOT}').createReader('https://${place}/a', { retries: 0, httpTimeout: 1 }).on('error', (error) => console.log(error.message)).resume()`;
  for (const proxy of ['', place])
    await served.expect(`https_proxy=${proxy} node -e "${code}"`, { stdout: /sent nothing for 1 s/ });
});

test('a long wait for the first answer is announced', async () => {
  const { url } = await serve(() => ({ status: 429, headers: { 'retry-after': 3000 } }));
  const { child, seen } = served.local.start(['zjcat', `${url}/a`]);
  await until(() => seen.stderr.endsWith('\n'));
  child.kill();
  assert.equal(seen.stderr, `zjcat: ${url}/a: warning: the server answered 429; trying again in 3000 s\n`);
});

test('a wrong Content-Range is never believed', async () => {
  for (const wrong of [
    ({ start, end }) => ({ range: [start + 1, end] }),
    ({ start, end }) => ({ range: [start - 1, end] }),
    ({ start }) => ({ headers: { 'content-range': `bytes ${start}-${start + 9}/${TEXT.length}` } }),
    ({ start }) => ({ headers: { 'content-range': `bytes ${start}-${start + 9}/${TEXT.length}`, ...CHUNKED } }),
    () => ({ headers: { 'content-range': null } }),
    () => ({ headers: { 'content-range': 'lines 1-2/3x' } }),
  ])
    await fails('HTTP', /other bytes/, (request) => ({ body: TEXT, ...(request.start > 0 && wrong(request)) }));
  // A server that is wrong from the first is read without ranges, and one that forgets them later is still read.
  await gives(TEXT, ({ start }) => ({ body: TEXT, range: start === undefined ? undefined : [5, 50] }));
  await gives(TEXT, (_, number) => ({ body: TEXT, ranges: number < 2 }));
});

test('a reply with no length is an error where a cut could not be seen', async () => {
  const { url } = await serve(({ path }) => ({
    body: path.includes('.zst') ? zst(TEXT) : TEXT,
    ranges: path.includes('ranges'),
    headers: path.includes('chunked') ? CHUNKED : UNTIL_CLOSE,
    cutAfter: path.includes('cut') ? 20_000 : undefined,
  }));
  for (const name of ['chunked', 'ranges-cut']) await served.expect(`zjcat ${url}/${name}`, { stdout: String(TEXT) });
  await served.expect(`zjcat ${url}/a.zst`, { stdout: String(TEXT) });
  for (const command of ['zjcat', 'zjgrep .', 'zfan -q -o -']) {
    await served.expect(`${command} ${url}/cut`, { status: 2, stderr: /the server gives no length.*--ignore-errors/ });
    await served.expect(`${command} ${url}/a --ignore-errors`, {
      stdout: String(TEXT),
      stderr: /warning: the server gives no length/,
    });
  }
  await served.expect(`zjcat ${url}/cut.zst`, { status: 2, stderr: /truncated/ });
  await served.expect(`zjcat --list --json ${url}/chunked`, {
    stdout: new RegExp(`"compressedBytes":${TEXT.length},`),
  });
});

test('a Content-Encoding is decoded once, or refused', async () => {
  const coded = (coding, body) => (_, number) => ({
    body,
    headers: { 'content-encoding': coding },
    cutAfter: number === 1 ? 999 : undefined,
  });
  for (const name of ['a.log', 'a.log.gz']) await gives(TEXT, coded('gzip', gzipSync(TEXT)), {}, name);
  for (const name of ['a.log', 'a.log.zst']) await gives(TEXT, coded('zstd', zst(TEXT)), {}, name);
  const { requests } = await gives(TEXT, coded('identity', TEXT));
  assert.ok(requests.every(({ headers }) => headers['accept-encoding'] === 'identity'));
  await fails('HTTP', /Content-Encoding/, coded('gzip', gzipSync(zst(TEXT))), {}, 'a.zst');
  await fails('HTTP', /Content-Encoding/, coded('br', brotliCompressSync(seq(9))));
  await fails('CHANGED', /changed/, (_, number) => ({
    body: TEXT,
    headers: { 'content-encoding': number > 1 ? 'gzip' : null },
  }));
});

test('a login page is an error, at the start or later, and data that is called HTML is not', async () => {
  const html = { 'content-type': 'text/html; charset=utf-8' };
  const page = { body: '\n <!DOCTYPE html><title>Sign in</title>', ranges: false, headers: html };
  for (const name of ['a', 'a.jsonl', 'a.zst']) await fails('HTTP', /web page/, () => page, {}, name);
  for (const ranges of [true, false])
    await fails('HTTP', /web page/, (_, number) => (number < 2 ? { body: TEXT, ranges, cutAfter: 9999 } : page));
  await gives(TEXT, () => ({ body: TEXT, headers: html }));
  await gives(Buffer.from(page.body), () => page, {}, 'a.html');
});

test('a redirect is remembered, and asked for again when it has expired', async () => {
  let key = 0;
  const store = await serve(({ path }, number) =>
    number % 3 === 2 || path !== `/blob?key=${key}` ? { status: 403 } : { body: TEXT, cutAfter: 150_000 },
  );
  const { requests } = await gives(
    TEXT,
    () => ({ status: 302, headers: { location: `${store.url}/blob?key=${++key}` } }),
    {
      retries: 1,
    },
  );
  assert.deepEqual([requests.length, store.requests.length], [3, 8]);
});

test('redirects that never end, or lead nowhere, are an error', async () => {
  for (const [target, cause] of [
    [() => '/a', /go in a circle/],
    [(number) => `/a?${number}`, /go in a circle/],
    [() => 'file:///a', /no http or https address/],
    [() => 'http://[', /no http or https address/],
    [() => null, /answered 301, a redirect, but gave no Location/],
  ]) {
    const answer = (_, number) => ({ status: 301, headers: { location: target(number) } });
    assert.ok((await fails('HTTP', cause, answer)).requests.length <= 21);
  }
});

test('-m, -l, a closed pipe and a reader that leaves or stalls all stop the download', async () => {
  // A third of this is twice the 36 MiB that Linux may hold in the buffers of a connection.
  const body = Buffer.concat(Array(400).fill(TEXT));
  for (const ranges of [true, false]) {
    const { url, requests } = await serve(() => ({ body, ranges }));
    await served.expect(`zjgrep -m1 99999 ${url}/a; zjgrep -l 99999 ${url}/a; zjcat ${url}/a | head -n 1`, {
      stdout: `99999\n${url}/a\n1\n`,
    });
    for await (const line of selectLines(`${url}/a`, { pattern: '99999' })) {
      assert.equal(String(line), '99999');
      await sleep(500);
      break;
    }
    await until(() => requests.every(({ isOpen }) => !isOpen));
    assert.ok(requests.every(({ sent }) => sent < body.length / 3));
  }
});
