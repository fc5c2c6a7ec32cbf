// URLs on a real nginx. What is right comes from grep, zstd and the same files on the disk.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { jsonLines, seq, zst } from '../support/data.mjs';
import { indexed } from '../support/indexed.mjs';
import { startNginx } from '../support/nginx.mjs';
import { serve, serveProxy } from '../support/server.mjs';
import { needs, ServedSandbox } from '../support/shell.mjs';

const hash = (n) => createHash('sha512').update(`${n}`).digest('base64');
const TEXT = Array.from({ length: 150_000 }, (_, n) => jsonLines({ n, author: `user${n}`, pad: hash(n) })).join('');
const served = new ServedSandbox({
  'a.jsonl': TEXT,
  'www/a.jsonl.zst': zst(TEXT),
  'www/indexed.jsonl.zst': indexed(TEXT, { frameSize: 131_072 }),
  'www/seekable.jsonl.zst': indexed(TEXT, { frameSize: 262_144, index: false }),
  'www/small.log.zst': zst(seq(1000)),
  'www/small.log.gz': gzipSync(seq(1000)),
  'www/small.log': seq(1000),
  'www/empty.log': '',
  'www/table.csv.zst': indexed(`id,name\n${seq(5000).replaceAll('\n', ',"a\nb"\n')}`, { frameSize: 1000 }),
});
const box = served.local;
const sizeOf = (name) => box.read(`www/${name}`).length;
const options = needs('/usr/sbin/nginx', 'openssl', 'zstd');
const DIRECTIVES = `
  location /stream/ { alias "${box.path('www')}/"; max_ranges 0; }
  location /moved/ { rewrite ^/moved/(.*) /$1 redirect; }
  location /downgraded/ { return 302 http://127.0.0.1:$arg_port/small.log; }
  location /upgraded/ { return 302 https://127.0.0.1:$arg_port/small.log; }
  location /private/ { alias "${box.path('www')}/"; if ($http_authorization != "Bearer sesame") { return 401; } }`;
const nginx = options.skip ? undefined : await startNginx(box.path('www'), DIRECTIVES);
const { http, https, certificate, traffic } = nginx ?? {};
const trust = `NODE_EXTRA_CA_CERTS=${certificate}`;

test('all three commands read a URL: with TLS, after a redirect, and without ranges', options, () => {
  const places = [http, https, `${http.replace('127.0.0.1', 'localhost')}/moved`, `${https}/stream`];
  const everywhere = (name) => places.map((place) => `${place}/${name}`).join(' ');
  const asOften = 'a.jsonl '.repeat(places.length);
  box.same(`${trust} zjcat -j1 ${everywhere('a.jsonl.zst')} | cksum`, `cat ${asOften} | cksum`);
  box.same(`${trust} zjgrep -j1 -hnb user1234 ${everywhere('indexed.jsonl.zst')}`, `grep -hnb user1234 ${asOften}`);
  box.same(
    `${trust} zfan -q -j2 -e 77 -o - '${https}/{a,seekable}.jsonl.zst' '${http}/{small.log{,.gz,.zst},empty.log}'`,
    'grep -h 77 a.jsonl a.jsonl www/small.log www/small.log www/small.log',
  );
  box.expect(`zjgrep -c 77 ${http}/small.log.zst www/small.log`, {
    stdout: `${http}/small.log.zst:19\nwww/small.log:19\n`,
  });
  box.same(`zjgrep --pre 'tr 7 x' xx ${http}/small.log.gz`, 'tr 7 x < www/small.log | grep xx');
  box.expect(`zjgrep --where id=4000 ${http}/table.csv.zst`, { stdout: 'id,name\n4000,"a\nb"\n' });
});

test(
  'a certificate that is not trusted, a 404 and a refused key are one line each, and the rest goes on',
  options,
  () => {
    const rest = { stdout: '1000\n' };
    box.refuses(`zjgrep -h 1000 ${https}/small.log ${http}/small.log`, /certificate is not trusted.*EXTRA_CA/, rest);
    box.refuses(`${trust} zjcat ${https.replace('127.0.0.1', 'localhost')}/small.log`, /certificate.*ALTNAME/);
    box.refuses(`zjcat ${http.replace('http', 'https')}/small.log`, /TLS failed/);
    box.refuses(`zjgrep -h 1000 ${http}/nope.zst ${http}/small.log`, /nope.zst: the server answered 404/, rest);
    box.expect(`zjgrep -hs 1000 ${http}/nope.zst ${http}/small.log`, { status: 2, ...rest });
    box.refuses(`zfan -q -e 1000 -o - ${http}/private/small.log ${http}/small.log`, /401, access refused/, rest);
    box.expect(`zjgrep --http-header 'Authorization: Bearer sesame' 1000 ${http}/private/small.log`, rest);
  },
);

test('the index leaves most of a file on the server, and changes no line', options, async () => {
  const url = `${http}/indexed.jsonl.zst`;
  const authors = Array.from({ length: 12 }, (_, n) => `user${12_001 * n + 11}`);
  for (const [ours, theirs, share] of [
    ['--where author=user77777', '-w user77777', 0.06],
    ['-n -C400 -w user149999', '-n -C400 -w user149999', 0.07],
    [`--where 'author in ${authors}'`, `-wE '${authors.join('|')}'`, 0.25],
    ["--where 'n>=100000' --where 'n<110000'", `'^{"n":10[0-9][0-9][0-9][0-9],'`, 0.15],
  ]) {
    const { bytes, requests } = await traffic(() => box.same(`zjgrep ${ours} ${url}`, `grep ${theirs} a.jsonl`));
    // Each of the five groups takes a request for its header and one for each value, and then each frame takes one.
    assert.ok(bytes < share * sizeOf('indexed.jsonl.zst') && requests < 90, `${ours}: ${bytes} in ${requests}`);
  }
  // Thousands of rows and hundreds of frames are near enough to be joined.
  box.expect("seq -f 'user%g' 100 100 149999 > authors");
  const many = () => box.same(`zjgrep --where 'author in @authors' ${url}`, 'grep -wFf authors a.jsonl');
  assert.ok((await traffic(many)).requests < 30);
  box.expect(`zjcat --test ${url}`);
});

test('--skip-bytes fetches little more than the frames that it needs', options, async () => {
  const read = () =>
    box.same(
      `zjcat --skip-bytes 15000000 --bytes 300000 ${http}/seekable.jsonl.zst`,
      'head -c 15300000 a.jsonl | tail -c 300000',
    );
  assert.ok((await traffic(read)).bytes < 0.2 * sizeOf('seekable.jsonl.zst'));
  for (const name of ['seekable.jsonl.zst', 'a.jsonl.zst', 'stream/seekable.jsonl.zst'])
    box.same(`zjcat --skip-bytes 19000000 ${http}/${name}`, 'tail -c +19000001 a.jsonl');
});

test('--list says what it says of the local file, or that it does not know', options, async () => {
  const list = (path) => ({ ...JSON.parse(box.expect(`zjcat --list --json ${path}`).stdout), file: undefined });
  const unknown = { frames: null, skippableFrames: null, decodedBytes: null, indexBytes: null };
  for (const name of box.list('www')) {
    const wanted = { ...list(`www/${name}`), ...(name === 'a.jsonl.zst' && unknown) };
    const { bytes } = await traffic(() => assert.deepEqual(list(`${http}/${name}`), wanted));
    assert.ok(bytes < 250_000, `${name}: ${bytes}`);
  }
  assert.deepEqual(list(`${http}/stream/small.log.zst`), { ...list('www/small.log.zst'), seekable: null });
});

test('a redirect from https to http is refused before its request, and the reverse is followed', options, async () => {
  const plain = await serve(() => ({ body: 'x\n' }));
  const portOf = (url) => new URL(url).port;
  await served.refuses(`${trust} zjcat '${https}/downgraded/a?port=${portOf(plain.url)}'`, /from https to http/);
  assert.deepEqual(plain.requests, []);
  await served.expect(`${trust} zjcat '${http}/upgraded/a?port=${portOf(https)}'`, { stdout: seq(1000) });
});

test('the proxy variables are honoured', options, async () => {
  const { url, seen } = await serveProxy('me:p@ss');
  const proxy = url.replace('//', '//me:p%40ss@');
  const through = async (variables, place) => {
    seen.length = 0;
    await served.same(`${trust} ${variables} zjgrep -w user77777 ${place}/a.jsonl.zst`, 'grep -w user77777 a.jsonl');
    return [...new Set(seen)];
  };
  assert.deepEqual(await through(`http_proxy=${proxy}`, http), [`GET ${http}/a.jsonl.zst`]);
  assert.deepEqual(await through(`HTTPS_PROXY=${proxy.slice(7)}`, https), [`CONNECT ${https.slice(8)}`]);
  assert.deepEqual(await through(`all_proxy=${proxy}`, https), [`CONNECT ${https.slice(8)}`]);
  assert.deepEqual(await through(`https_proxy=${proxy}`, http), []);
  assert.deepEqual(await through(`all_proxy=${proxy} no_proxy=127.0.0.1`, http), []);
  for (const place of [http, https])
    await served.refuses(
      `all_proxy=${proxy.replace('p%40ss', 'bad')} zjcat ${place}/small.log`,
      /^(?!.*bad).*proxy answered 407/,
    );
  await served.refuses(
    `http_proxy=ftp://me:secret@127.0.0.1 zjcat ${http}/small.log`,
    /^(?!.*secret).*http_proxy is not/,
  );
});

test('progress shows the share that has been fetched', options, () => {
  box.expect(`zjcat --progress --test ${http}/a.jsonl.zst ${http}/stream/a.jsonl.zst`, { stderr: /100%, 2\/2 files/ });
});
