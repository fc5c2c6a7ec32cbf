// The job that must work on every platform and after every way of installing: a glob in, a filter, compressed outputs,
// a report and resuming. None of it needs a native module, on a Node that has zstd.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';
import * as zstd from '../../scripts/zstd.mjs';
import { scratch } from './commands.mjs';

const NAMES = ['a', 'b', 'c', 'd'];
const gamesOf = (name, length) =>
  Array.from({ length }, (_, id) => ({ id, mode: id % 100, map: `Zürich ${name}`, seed: Math.sin(id) }));
const textOf = (games) => games.map((game) => `${JSON.stringify(game)}\n`).join('');
const compress = (text) => zstd.compress(Buffer.from(text), { compressionLevel: -9, checksumFlag: true });

test('zfan filters a glob into compressed outputs, reports, and resumes', () => {
  // Large enough for worker threads to take part.
  const games = Object.fromEntries(NAMES.map((name) => [name, gamesOf(name, 200_000)]));
  const inputs = Object.fromEntries(NAMES.map((name) => [`in/${name}.jsonl.zst`, compress(textOf(games[name]))]));
  const { run, read, write, list, path } = scratch({ ...inputs, 'in/notes.txt': 'not an input' });
  let recordsSeen = 0;
  const runJob = (status) => {
    const job = 'zfan in/*.zst --pattern ,"mode":62, --zstd --output out --report report.ndjson --resume --threads 2';
    run(job.split(' '), { status });
    const lines = read('report.ndjson').toString().trimEnd().split('\n').slice(recordsSeen);
    recordsSeen += lines.length;
    const records = lines.map((line) => JSON.parse(line));
    return records.map(({ input, status }) => `${basename(input)[0]} ${status}`).sort();
  };

  write('in/c.jsonl.zst', inputs['in/c.jsonl.zst'].subarray(0, -1000));
  assert.deepEqual(runJob(2), ['a written', 'b written', 'c failed', 'd written']);
  write('in/c.jsonl.zst', inputs['in/c.jsonl.zst']);
  rmSync(path('out/a_filtered.jsonl.zst'));
  assert.deepEqual(runJob(0), ['a written', 'b skipped', 'c written', 'd skipped']);

  assert.deepEqual(
    list('out'),
    NAMES.map((name) => `${name}_filtered.jsonl.zst`),
  );
  for (const name of NAMES) {
    const wanted = textOf(games[name].filter(({ mode }) => mode === 62));
    assert.ok(zstd.decompress(read(`out/${name}_filtered.jsonl.zst`)).toString() === wanted, name);
  }
});

const games = gamesOf('a', 1000);
const text = textOf(games);
const { run } = scratch({ 'a.zst': compress(text), 'a.gz': gzipSync(text) });

test('zjcat decodes zstd, gzip and stdin', () => {
  assert.ok(run(['zjcat', 'a.zst', 'a.gz', '-'], { input: compress(text) }).stdout === text.repeat(3));
});

test('zjgrep finds literals and fields', () => {
  const wanted = textOf(games.filter(({ mode }) => mode === 62));
  for (const query of [['"mode":62,'], ['-Fi', '"MODE":62,'], ['--where', 'mode=62', '--where', 'map=Zürich a']])
    assert.equal(run(['zjgrep', ...query, 'a.zst']).stdout, wanted);
});

test('zjgrep takes a regular expression, -o, --in-field and --pre', () => {
  assert.equal(run(['zjgrep', '-c', '"id":7\\d+,', 'a.zst']).stdout, '110\n');
  assert.equal(run(['zjgrep', '-oi', 'zÜ\\w+', '--in-field', 'map', 'a.zst']).stdout, 'Zürich\n'.repeat(1000));
  const copy = `"${process.execPath}" -e "process.stdin.pipe(process.stdout)"`;
  assert.equal(
    run(['zjgrep', '-o', '"id":99\\d+', '--pre', copy, 'a.zst']).stdout,
    text
      .match(/"id":99\d+/g)
      .join('\n')
      .concat('\n'),
  );
});

test('zfan reads URLs over connections that are cut', async () => {
  // This thread is blocked while a command runs, so the server has another.
  const code = `const { parentPort, workerData: { module, body } } = require('node:worker_threads');
    import(module).then(async ({ serve }) => parentPort.postMessage((await serve(() => ({ body, cutAfter: 5000 }))).url));
    parentPort.on('message', () => {});`;
  const workerData = { module: new URL('../support/server.mjs', import.meta.url).href, body: compress(text) };
  const server = new Worker(code, { eval: true, workerData });
  const [url] = await once(server, 'message');
  server.unref();
  process.env.no_proxy = '127.0.0.1';
  const { run, read } = scratch();
  run(['zfan', `${url}/{x,y}/a.jsonl.zst?key=1`, '--where', 'mode=62', '--output', 'out', '--threads', '2']);
  for (const folder of ['x', 'y'])
    assert.equal(String(read(`out/${folder}/a_filtered.jsonl`)), textOf(games.filter(({ mode }) => mode === 62)));
});
