// The habits of real servers, stores and mirrors, each as its makers or its users describe it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deflateSync, gzipSync } from 'node:zlib';
import { selectLines } from '../../dist/index.js';
import { freePort } from '../support/daemons.mjs';
import { seq, zst } from '../support/data.mjs';
import { CHUNKED, fails, gives, INDEXED, LINES, TEXT } from '../support/reading.mjs';
import { serve } from '../support/server.mjs';
import { needs, ServedSandbox, until } from '../support/shell.mjs';

const served = new ServedSandbox();
const WANTED = Array.from({ length: 20 }, (_, n) => 35 * n + 20);

/** A search that takes some tens of ranges. */
async function searchByIndex(url) {
  const found = [];
  const options = { pattern: WANTED.map((n) => `word${n}`), wordRegexp: true, threads: 1, retries: 1 };
  for await (const line of selectLines(`${url}/a.zst`, options)) found.push(`${line}\n`);
  assert.deepEqual(
    found,
    WANTED.map((n) => LINES[n]),
  );
}

test('a range with the status 200 is a range, and never the whole file', async () => {
  for (const headers of [{}, { etag: null }, CHUNKED])
    await gives(TEXT, () => ({ body: TEXT, partStatus: 200, headers }));
  const server = await serve(() => ({ body: INDEXED, partStatus: 200 }));
  await searchByIndex(server.url);
  assert.ok(server.sent() < INDEXED.length / 2);
  // A cache that keeps the first reply, whatever it is told.
  const range = { 'content-range': `bytes 0-511/${TEXT.length}` };
  const unsized = { 'content-range': 'bytes 0-511/*' };
  for (const headers of [range, { ...range, etag: null }, { ...range, ...CHUNKED }, unsized])
    await fails('HTTP', /other bytes/, () => ({ body: TEXT.subarray(0, 512), ranges: false, headers }));
  // The whole file, under the range that was asked for.
  await gives(TEXT, () => ({ body: TEXT, ranges: false, headers: range }));
});

test('a server that stops answering ranges, at any request, is read as one stream', async () => {
  for (const last of [1, 2, 3, 4, 5, 8, 14, 25]) {
    const { url, requests } = await serve((_, number) => ({ body: INDEXED, ranges: number < last }));
    await searchByIndex(url);
    // The requests that were under way are dropped at their headers, and no others follow.
    assert.ok(requests.length <= last + 18, `${requests.length} requests after ${last}`);
    const skipBytes = 1_000_000;
    const rest = Buffer.from(LINES.join('')).subarray(skipBytes);
    await gives(rest, (_, number) => ({ body: INDEXED, ranges: number < last }), { skipBytes });
  }
  // Here a dropped reply costs nothing, and a reply that is read for its end would time out.
  const { url } = await serve(({ end }, number) => ({
    body: INDEXED,
    ranges: number < 8,
    stallAfter: number >= 8 && end !== INDEXED.length ? 0 : undefined,
  }));
  await searchByIndex(url);
});

test('an address that is signed for the range that asked for it costs only a few more requests', async () => {
  for (const takesAnyRange of [true, false]) {
    let refusals = 0;
    const store = await serve(({ path, headers: { range } }) => {
      if (path === `/blob?${range}` || (takesAnyRange && path === '/blob?undefined')) return { body: INDEXED };
      refusals++;
      return { status: 403 };
    });
    const hub = await serve(({ path, headers }) => ({
      status: 302,
      headers: { location: path === '/a.zst' ? '/renamed' : `${store.url}/blob?${headers.range}` },
    }));
    await searchByIndex(hub.url);
    assert.ok(store.requests.length > 25 && refusals <= 4, `${refusals} of ${store.requests.length}`);
    if (takesAnyRange) assert.ok(hub.requests.length <= 6, `${hub.requests.length} look-ups`);
  }
});

test('a rate limit says how long to wait, and a long wait is announced whenever it comes', async () => {
  const date = 'Sun, 09 Sep 2001 01:46:40 GMT';
  const limits = [
    { status: 429, headers: { ratelimit: '"api";r=7;t=900, "resolvers";r=0;t=300' } },
    { status: 429, headers: { ratelimit: 'limit=100, remaining=0, reset=300' } },
    { status: 503, headers: { 'ratelimit-remaining': 0, 'ratelimit-reset': 300 } },
    { status: 403, headers: { 'x-ratelimit-remaining': 0, 'x-ratelimit-reset': 1_000_000_300, date } },
  ];
  for (const [index, limit] of limits.entries()) {
    const { url } = await serve((_, number) => (number < index % 3 ? { body: TEXT } : limit));
    const { child, seen } = served.local.start(['zjcat', `${url}/a`]);
    await until(() => seen.stderr.endsWith('\n'));
    child.kill();
    assert.equal(seen.stderr, `zjcat: ${url}/a: warning: the server answered ${limit.status}; trying again in 300 s\n`);
  }
  const brief = { status: 429, headers: { ratelimit: '"resolvers";r=0;t=1' } };
  const { requests } = await gives(TEXT, (_, number) => (number === 0 ? brief : { body: TEXT }));
  assert.ok(requests[1].time - requests[0].time >= 990);
});

test('a store that unpacks a gzip object unless gzip is accepted gives its lines', async () => {
  const stored = { 'x-goog-stored-content-encoding': 'gzip' };
  const google = ({ headers }) =>
    headers['accept-encoding'].includes('gzip')
      ? { body: gzipSync(TEXT), headers: { ...stored, 'content-encoding': 'gzip' } }
      : { body: TEXT, ranges: false, headers: { ...stored, ...CHUNKED, etag: 'W/"one"' } };
  for (const name of ['a.log.gz', 'a.log.gz?key=1', 'a.log']) await gives(TEXT, google, {}, name);
  await fails('NOT_COMPRESSED', /named .gz but is not compressed/, () => ({ body: TEXT }), {}, 'a.gz');
});

test('a label in Content-Encoding that is no compression is ignored', async () => {
  const labelled = (label, body) => () => ({ body, headers: { 'content-encoding': label } });
  for (const label of ['aws-chunked', 'UTF-8', 'binary', 'ISO-8859-1', 'application/json', 'identity, identity']) {
    await gives(TEXT, labelled(label, TEXT));
    await gives(TEXT, labelled(label, zst(TEXT)), {}, 'a.zst');
    await gives(TEXT, labelled(`gzip,${label}`, gzipSync(TEXT)), {}, 'a.gz');
  }
  for (const label of ['br, aws-chunked', 'base64', 'deflate', 'gzip, gzip'])
    await fails('HTTP', /Content-Encoding/, labelled(label, TEXT));
});

test('an ETag that is weak in only some replies is the same file, if the time is the same', async () => {
  const at = (second) => ({ 'last-modified': `Sun, 06 Nov 1994 08:49:${second} GMT` });
  const answer = (first, later) => (_, number) => ({ body: TEXT, headers: number === 0 ? first : later });
  await gives(TEXT, answer({ etag: 'W/"v"', ...at(37) }, { etag: '"v"', ...at(37) }));
  await gives(TEXT, answer({ etag: '"v"', ...at(37) }, { etag: 'W/"v"', ...at(37) }));
  await fails('CHANGED', /changed/, answer({ etag: 'W/"v"', ...at(37) }, { etag: '"w"', ...at(37) }));
  await fails('CHANGED', /changed/, answer({ etag: 'W/"v"', ...at(37) }, { etag: '"v"', ...at(38) }));
  await fails('CHANGED', /changed/, answer({ etag: '"v"' }, { etag: 'W/"v"' }));
});

test('after a setback, a mirror with another ETag is left for the first, and one with the same takes over', async () => {
  const viaMirrors = async (firstFails, etag) => {
    const first = await serve((_, number) => (firstFails(number) ? { status: 503 } : { body: TEXT }));
    const second = await serve(() => ({ body: TEXT, headers: { etag } }));
    const redirect = (_, number) => ({ status: 302, headers: { location: `${(number ? second : first).url}/a` } });
    await gives(TEXT, redirect, { retries: 1 });
  };
  await viaMirrors((number) => number === 2, '"two"');
  await viaMirrors((number) => number >= 2, '"one"');
});

test('a Location is taken byte for byte', async () => {
  for (const [bytes, path] of [
    [Buffer.from('/données 1.jsonl?q=é'), '/donn%C3%A9es%201.jsonl?q=%C3%A9'],
    [Buffer.from('données', 'latin1'), '/donn%E9es'],
    [Buffer.from('/donn%C3%A9es#part'), '/donn%C3%A9es'],
  ]) {
    const redirect = { status: 301, headers: { location: bytes.toString('latin1') } };
    await gives(TEXT, (request) =>
      request.path === '/a' ? redirect : request.path === path ? { body: TEXT } : { status: 404 },
    );
  }
});

test("a folder's listing is an error, and a file whose address ends in a slash is not", async () => {
  const typed = (type, body) => () => ({ body, headers: { 'content-type': type } });
  const bucket = typed('application/xml', '<?xml version="1.0"?>\n<ListBucketResult><Key>a.zst</Key>');
  for (const listing of [
    bucket,
    typed('application/json', '[{"name":"a"}]'),
    typed('text/plain', 'a\nb\n'),
    () => ({}),
  ])
    for (const name of ['', 'd/']) await fails('EISDIR', /is a folder's address/, listing, {}, name);
  await fails('EISDIR', /folder/, bucket, {}, 'bucket');
  await fails('EISDIR', /folder/, ({ path }) => (path === '/a' ? { status: 301, headers: { location: '/a/' } } : {}));
  await gives(TEXT, typed('text/plain', zst(TEXT)), {}, 'd/');
  await gives(TEXT, typed('application/x-ndjson', TEXT), {}, 'd/');
  await gives(TEXT, typed('text/plain', TEXT), {}, 'd/?file=1');
  await gives(TEXT, () => ({ body: TEXT, headers: { 'content-disposition': 'attachment' } }), {}, 'd/');
});

test('a compressed web page is an error, and compressed data that is called HTML is not', async () => {
  const page = `<!DOCTYPE html><title>Sign in</title>${seq(2000)}`;
  const html = (body, coding) => () => ({ body, headers: { 'content-type': 'text/html', 'content-encoding': coding } });
  for (const name of ['a', 'a.log', 'a.log.gz'])
    for (const answer of [html(gzipSync(page), 'gzip'), html(gzipSync(page), null), html(zst(page), 'zstd')])
      await fails('HTTP', /web page/, answer, {}, name);
  await gives(TEXT, html(gzipSync(TEXT), 'gzip'));
  await gives(TEXT, html(zst(TEXT), null), {}, 'a.zst');
  await gives(Buffer.from(page), html(gzipSync(page), null), {}, 'a.html.gz');
});

test('a Git LFS pointer is an error', async () => {
  const body = `version https://git-lfs.github.com/spec/v1\noid sha256:${'4d'.repeat(32)}\nsize 12345\n`;
  await fails('UNSUPPORTED_FORMAT', /is a Git LFS pointer/, () => ({ body }), {}, 'raw/main/a.jsonl');
  await fails('NOT_COMPRESSED', /is a Git LFS pointer/, () => ({ body }), {}, 'raw/main/a.jsonl.gz');
});

test('where an error advises curl, curl gives the lines', needs('curl'), async () => {
  const { url } = await serve(({ path }) =>
    path === '/d/' ? { body: 'x\n' } : { body: deflateSync('x\n'), headers: { 'content-encoding': 'deflate' } },
  );
  for (const name of ['d/', 'a']) {
    const [, curl] = /pipe it in from (.*)/.exec((await served.refuses(`zjgrep x ${url}/${name}`, /curl/)).stderr);
    await served.expect(`${curl} -qs ${url}/${name} | zjgrep x`, { stdout: 'x\n' });
  }
});

test("a lone % in a proxy's password is named, and the password is not", async () => {
  const port = await freePort();
  const through = (password) => `http_proxy=http://me:${password}@127.0.0.1:${port} zjcat http://127.0.0.1:${port}/a`;
  await served.refuses(
    through('100%secret'),
    /^(?!.*secret).*http_proxy has a % that begins no escape; write it as %25/,
  );
  await served.refuses(through('100%25secret'), /connection was refused/);
});
