// URLs among zfan's inputs and in the library: names, resuming, shards, and what must stay secret.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fan } from '../../dist/index.js';
import { WINDOWS } from '../../dist/shared/input/find/platform.js';
import { expandOperands } from '../../dist/shared/input/index.js';
import { jsonLines, seq, zst } from '../support/data.mjs';
import { serve } from '../support/server.mjs';
import { ROOT, ServedSandbox, until } from '../support/shell.mjs';

/** Each file has its own path as its line. */
const echo = await serve(({ path }) =>
  path.includes('nope') ? { status: 404 } : { body: zst(jsonLines({ path: path.split('?')[0] })) },
);
const { url } = echo;

async function outputsOf(operands, wanted) {
  const served = new ServedSandbox();
  await served.expect(`zfan -q -e path --suffix '' -o out ${operands}`, wanted);
  const box = served.local;
  return Object.fromEntries(box.list().map((name) => [name.slice(4), box.records(name)[0].path]));
}

test("outputs are named from the URL's path, and braces are expanded", async () => {
  assert.deepEqual(await outputsOf(`'${url}/d/p-{09..10}.jsonl.zst?x=a/b#c' ${url}/e/q.zst ${url}/e/q.zst`), {
    'p-09.jsonl': '/d/p-09.jsonl.zst',
    'p-10.jsonl': '/d/p-10.jsonl.zst',
    q: '/e/q.zst',
  });
  assert.deepEqual(await outputsOf(`'${url}/d/{2023..2023}/*.zst'`), { '2023/%2A': '/d/2023/*.zst' });
  assert.deepEqual(
    await outputsOf(`'${url}/d/{a,nope}/x.zst'`, { status: 2, stderr: /nope\/x.zst: the server answered 404/ }),
    { 'a/x': '/d/a/x.zst' },
  );
  assert.deepEqual(expandOperands([`${url}/{a,b}?c`], WINDOWS), [`${url}/a?c`, `${url}/b?c`]);
});

test('equal names in different folders are kept apart, and equal paths are refused', async () => {
  assert.deepEqual(await outputsOf(`--files-from <(printf '%s\\r\\n' ${url}/d/{a,b/c}/x.zst '${url}/d/{y,z}')`), {
    'a/x': '/d/a/x.zst',
    'b/c/x': '/d/b/c/x.zst',
    '{y,z}': '/d/%7By,z%7D',
  });
  const refusal = { status: 2, stderr: /both be written to out\/get; give each/ };
  assert.deepEqual(await outputsOf(`'${url}/get?file={a,b}'`, refusal), {});
});

test('space after a URL is ignored, and several that were run together are refused', async () => {
  const served = new ServedSandbox({ spaced: ` ${url}/a.zst \t\n`, joined: `${url}/a.zst?k\r${url}/b.zst\r` });
  await served.expect('zfan -q --no-write --files-from spaced', { stdout: `${url}/a.zst:1\n` });
  await served.refuses('zfan -q --no-write --files-from joined', /a.zst: has more URLs after it/, { stdout: '' });
});

test('no name leads out of the output directory', async () => {
  const paths = ['/d/..%2F..%2Fup', '/d/caf%C3%A9%20x', '/d/a%5Cb%00%0A', '/d/folder/', '/d/%2e%2e/top'];
  assert.deepEqual(Object.keys(await outputsOf(paths.map((path) => url + path).join(' '))), [
    '..%2F..%2Fup',
    'a%5Cb%00%0A',
    'café x',
    'folder',
    'top',
  ]);
});

test('--resume goes by size and validator, whatever the signature', async () => {
  const files = {
    '/same': {},
    '/retagged': {},
    '/grown': {},
    '/unknown': { headers: { etag: null } },
    '/late': { status: 404 },
  };
  const server = await serve(({ path }) => ({ body: seq(9), ...files[path.split('?')[0]] }));
  const served = new ServedSandbox();
  const statuses = async (key, wanted) => {
    const inputs = `'${server.url}/{${Object.keys(files).map((path) => path.slice(1))}}?id=7&X-Amz-Signature=${key}&Expires=${key}'`;
    await served.expect(`zfan -q ${inputs} -e 1 -o out --report r.ndjson --resume`, wanted);
    const last = served.local.records('r.ndjson').slice(-5);
    return Object.keys(files).map((path) => last.find(({ inputPath }) => inputPath === server.url + path).status);
  };
  assert.deepEqual(await statuses(1, { status: 2, stderr: /404/ }), [...Array(4).fill('written'), 'failed']);
  Object.assign(files, { '/retagged': { headers: { etag: '"two"' } }, '/grown': { body: seq(10) }, '/late': {} });
  assert.deepEqual(await statuses(2, { stderr: /skipped 1 input/ }), ['skipped', ...Array(4).fill('written')]);
  // Later releases must give the same stamp, or they could not resume this report.
  const { inputStamp } = served.local.records('r.ndjson').find(({ input }) => input.endsWith('/same'));
  served.local.expect(`printf '18 "one"' | sha256sum | head -c 16`, { stdout: inputStamp });
  assert.equal(served.local.read('out/grown_filtered'), '1\n10\n');
});

test('--resume does not let a URL with another query string replace an output', async () => {
  const server = await serve(({ path }) => ({ body: `${/id=(\d+)/.exec(path)[1]}\n` }));
  const served = new ServedSandbox();
  const run = (query) => `zfan -q '${server.url}/get?${query}' -o out --report r --resume`;
  await served.expect(run('id=1&token=one'));
  await served.refuses(run('id=22&token=one'), /out\/get_filtered is from a URL with another query string/);
  // An unchanged size and validator show that this token only signs.
  await served.expect(`${run('id=1&token=two')}; cat out/*`, { stdout: '1\n', stderr: /already done/ });
  assert.doesNotMatch(served.local.read('r'), /token|id=/);
});

test('shards deal URLs whatever the server answers, and each asks only about its own', async () => {
  const MOODS = [{}, { ranges: false, headers: { 'content-length': null } }, { status: 503 }, { status: 404 }];
  let mood;
  const server = await serve(({ path }) => ({ body: seq(path === '/3' ? 9999 : 9), ...(path === '/3' && mood) }));
  const served = new ServedSandbox({ local: seq(9) });
  const shareOf = async (index) => {
    server.requests.length = 0;
    const inputs = `'${server.url}/{1..4}' ../local`;
    await served.run(
      `rm -rf ${index}; mkdir ${index}; cd ${index}; zfan ${inputs} -e 7 --shard ${index}/2 --retries 0 --report r`,
    );
    const records = served.local.records(`${index}/r`);
    const names = records.map(({ input }) => input.split('/').at(-1)).sort();
    const asked = [...new Set(server.requests.map(({ path }) => path.slice(1)))].sort();
    return { names, asked, digests: [...new Set(records.map(({ listDigest }) => listDigest))] };
  };
  mood = {};
  const { digests, ...first } = await shareOf(1);
  assert.deepEqual(first, { names: ['2', '4', 'local'], asked: ['2', '4'] });
  for (mood of MOODS) assert.deepEqual(await shareOf(2), { names: ['1', '3'], asked: ['1', '3'], digests });
  // A report that is kept from a run over another list changes nothing.
  server.requests.length = 0;
  await served.expect(`cd 1; zfan -q '${server.url}/{5..8}' -e 7 --shard 1/2 --report r`);
  assert.deepEqual([...new Set(server.requests.map(({ path }) => path))].sort(), ['/5', '/7']);
});

test('a sharded run that dealt URLs by size is done again, and each shard replaces what another wrote', async () => {
  const server = await serve(({ path }) => ({ body: seq(path === '/3' ? 9999 : 9) }));
  const served = new ServedSandbox();
  const box = served.local;
  const job = `zfan -q '${server.url}/{1..4}' -e 7 -o out`;
  await served.expect(`${job} --report r; touch -t 202001010000 out/*`);
  // Commit b92c778 gave the first shard the one large file.
  const records = box.records('r').map(({ rulesVersion, ...record }) => ({ ...record, listDigest: 'by-size' }));
  box.write('r1', jsonLines(...records.filter(({ input }) => input.endsWith('/3'))));
  box.write('r2', jsonLines(...records.filter(({ input }) => !input.endsWith('/3'))));
  const shard = (index) => `${job} --shard ${index}/2 --report r{shard} --resume`;
  for (const index of [2, 1]) await served.expect(shard(index), { stderr: /^zfan: doing 2 inputs again[^\n]*\n$/ });
  await served.expect('find out -type f -mtime -1 | wc -l', { stdout: '4\n' });
  for (const index of [1, 2]) await served.expect(shard(index), { stderr: 'zfan: skipped 2 inputs, already done\n' });
});

test('URLs that all end in one word get a warning, whose advice keeps their outputs apart', async () => {
  const served = new ServedSandbox();
  const run = (name, more) => `zfan -e path -o out ${url}/files/${name}.jsonl.zst/content ${more}`;
  await served.expect(run('a', ''), { stderr: /out\/content_filtered is named after the URL's last step/ });
  const { stderr } = await served.expect(run('b', '-q'), {
    status: 2,
    stderr: /warning: .* give all such URLs to one run.*\n.*content_filtered exists/,
  });
  await served.expect(run('b', `-q ${/with (-o .*)/.exec(stderr)[1]}`));
  await served.expect(run('c', `-q ${url}/files/d.jsonl.zst/content`));
  const outputs = ['b', 'c', 'd'].map((name) => `out/${name}.jsonl.zst/content_filtered`);
  assert.deepEqual(served.local.list(), [outputs[0], outputs[1], 'out/content_filtered', outputs[2]]);
});

test('the advice for URLs with one name, and for a server that keeps failing, gets their lines', async () => {
  const server = await serve(({ path }, number) => (number < 2 ? { status: 503 } : { body: `${path}\n` }));
  const served = new ServedSandbox();
  const [one, two] = [1, 2].map((id) => `'${server.url}/get?id=${id}'`);
  await served.refuses(`zjcat --retries 0 ${one}`, /raise --retries/);
  await served.expect(`zjcat --retries 1 ${one}`, { stdout: '/get?id=1\n' });
  await served.refuses(`zfan -q -o out ${one} ${two}`, /its own --suffix, or use -o -/);
  const stdout = '/get?id=1\n/get?id=2\n';
  await served.expect(`zfan -q --output - ${one} ${two} | sort`, { stdout });
  await served.expect(`zfan -q -o out --suffix 1 ${one}; zfan -q -o out --suffix 2 ${two}; cat out/*`, { stdout });
});

test('a config that was only found may set neither URLs nor headers', async () => {
  const server = await serve(() => ({ body: 'x\n' }));
  const served = new ServedSandbox({ list: `${server.url}/a\n`, 'local.log': 'x\n' });
  const box = served.local;
  for (const setting of [
    `input = '${server.url}/a'`,
    `input = '${server.url.replaceAll('/', '\\')}\\a'`,
    "files_from = 'list'",
    "input = 'local.log'\nhttp_header = 'A: b'",
  ]) {
    box.write('config.toml', `${setting}\npattern = 'x'\noutput = '-'\nquiet = true\n`);
    server.requests.length = 0;
    await served.expect('zfan', { status: 2, stdout: '', stderr: /if you trust the file, name it with --config/ });
    assert.equal(server.requests.length, 0);
    await served.expect('zfan --config config.toml', { stdout: 'x\n', stderr: /using/ });
  }
  box.write('config.toml', 'retries = 3\nname = "another program"\n');
  await served.expect('zfan -q -o - --files-from list', { stdout: 'x\n' });
});

test('an address that is a pattern or a local path is not connected to', async () => {
  const server = await serve(() => ({ body: zst('{"a":1}\n') }));
  const address = `${server.url}/a.zst`;
  const served = new ServedSandbox({ log: jsonLines({ a: address }), [`${server.url}/local`]: 'x\n' });
  await served.expect(`zjgrep -ce ${address} log; zjcat ${server.url}/local`, { stdout: '1\nx\n' });
  await served.expect(`zjgrep --fields a --format text -e ${address} log`, { stdout: `${address}\n` });
  assert.equal(server.requests.length, 0);
});

test('with --fields or --count-by, a first operand that is a URL is an input', async () => {
  const served = new ServedSandbox({ log: jsonLines({ path: '/get' }) });
  for (const second of [`'${url}/get?id=2'`, 'log'])
    await served.expect(`zjgrep --count-by path '${url}/get?id=1' ${second}`, {
      stdout: '{"path":"/get","count":2}\n',
    });
});

test('the HTTP client is loaded only for a URL', async () => {
  const served = new ServedSandbox({
    'a.zst': zst('path\n'),
    'spy.js':
      "process.on('exit', () => console.log(Object.keys(require.cache).some((path) => path.includes('undici'))))",
  });
  const spied = (input) => `NODE_OPTIONS='-r ./spy.js' zjgrep -q path ${input}`;
  await served.expect(`${spied('a.zst')}; ${spied(`${url}/a.zst`)}`, { stdout: 'false\ntrue\n' });
});

test('what cannot be read from a URL says so', async () => {
  const served = new ServedSandbox();
  for (const command of ['zjcat s3://bucket/a.zst', `zjcat --dict ${url}/a`, `zjgrep -f ${url}/a`])
    await served.refuses(command, /only an input may be a URL, and it must be http or https/);
  const remedy = 'NODE_OPTIONS=--disable-wasm-trap-handler';
  await served.expect(`node --jitless ${ROOT}/bin/zjcat.js ${url}/a`, { status: 2, stderr: new RegExp(remedy) });
  await served.expect(`ulimit -v 8000000; ${remedy} zjgrep -j1 -hc path ${url}/{a,b}`, { stdout: '1\n1\n' });
});

test('fan takes URLs, and its signal ends a wait for a server', async () => {
  const options = { pattern: 'path', noWrite: true, httpHeader: 'X-Key: 1' };
  const seen = [];
  for await (const { input, selected, errorCode } of fan(`${url}/{a,nope}.zst?k`, options))
    seen.push([input, selected, errorCode]);
  assert.deepEqual(seen, [
    [`${url}/nope.zst`, 0, 'ENOENT'],
    [`${url}/a.zst`, 1, null],
  ]);
  assert.equal(echo.requests.at(-1).headers['x-key'], '1');
  for (const stalled of [0, 1]) {
    const { url: place, requests } = await serve((_, number) => ({
      body: 'x\n',
      stallAfter: number < stalled ? undefined : -1,
    }));
    const stopper = new AbortController();
    const first = fan(`${place}/a`, { ...options, httpTimeout: 3600, signal: stopper.signal }).next();
    await until(() => requests.length > stalled);
    stopper.abort();
    await assert.rejects(first, { code: 'ABORT_ERR' });
    await until(() => requests.every(({ isOpen }) => !isOpen));
  }
});

test('an iteration that is abandoned does not keep the program alive', async () => {
  const body = Buffer.from(seq(1000).repeat(20_000));
  const server = await serve(() => ({ body }));
  const code = `require('${ROOT}').selectLines('${server.url}/a', { pattern: '999' }).next().then(({ value }) => console.log(String(value)))`;
  await new ServedSandbox().expect(`node -e "${code}"`, { stdout: '999\n' });
});
