// The job that must work on every platform and after every way of installing: a glob in, a filter, compressed outputs,
// a report and resuming. With --no-re2, re2 is not built for this Node, and only a regular expression may fail.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import zstd from 'zstd-napi';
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

test('zjgrep finds literals and fields, which need no re2', () => {
  const wanted = textOf(games.filter(({ mode }) => mode === 62));
  for (const query of [['"mode":62,'], ['-Fi', '"MODE":62,'], ['--where', 'mode=62', '--where', 'map=Zürich a']])
    assert.equal(run(['zjgrep', ...query, 'a.zst']).stdout, wanted);
});

test('a regular expression runs, or is told how to build re2', () => {
  const search = ['zjgrep', '-c', '"id":7\\d+,', 'a.zst'];
  if (process.argv.includes('--no-re2'))
    assert.match(run(search, { status: 2 }).stderr, /^zjgrep: .*npm rebuild re2.*\n$/);
  else assert.equal(run(search).stdout, '110\n');
});
