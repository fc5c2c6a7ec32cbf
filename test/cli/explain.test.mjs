// --explain.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { jsonLines, zst } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { Sandbox, until } from '../support/shell.mjs';

const TEXT = jsonLines(...Array.from({ length: 2000 }, (_, n) => ({ n, user: `user${n}`, pad: noise(200, n) })));
const packed = indexed(TEXT, { frameSize: 50_000 });
const box = new Sandbox({
  'a.zst': zst(TEXT),
  'b.zst': zst(TEXT),
  'indexed.zst': packed,
  'joined.zst': Buffer.concat([packed, packed]),
  'table.zst': indexed('n;user\n1;ann\n'),
  log: '10:00 n=1\n',
});

test('it tells the format, the conditions, the filter, the threads and the index, and changes no result', () => {
  for (const [name, words] of [
    ['zjgrep', '-h'],
    ['zfan', '-q -o -'],
  ]) {
    const command = `${name} ${words} -j 1 --where 'n>=990' --where user=user995 a.zst b.zst`;
    const sentences = [
      'threads: up to 1, for 2 inputs, 1 at a time',
      'a.zst: format: JSON, key=value or an access log, line by line, since it is no table and no game',
      'a.zst: index: not used, since the file has no index',
      'a.zst: condition n>=990: 10 of the first 1,000 records passed, and 0 had no n; values include 0, 1, 2',
      'a.zst: condition user=user995: 1 of the first 1,000 records passed, and 0 had no user; values include "user0", "user1", "user2"',
      `a.zst: filter: a scan for '"user995"'`,
    ];
    box.expect(`${command} --explain`, {
      stdout: box.expect(command).stdout,
      stderr: sentences.map((sentence) => `${name}: ${sentence}\n`).join(''),
    });
  }
});

test('each choice comes with its reason', () => {
  for (const [words, said] of [
    ['user a.zst', /format: lines, since the query names no field/],
    ['--where n=1 table.zst', /format: CSV with 2 columns separated by ';', since its header has a key of the query/],
    ['--where n=1 log', /format: JSON, key=value or an access log, line by line, since it is no table/],
    ['--where n=1 a.zst table.zst', /a.zst: format: JSON.*table.zst: format: CSV.*table.zst: condition n=1: /s],
    ["--line-format '<t> <_>' --fields t '' log", /format: a log with a template, since an option says so/],
    ['--where n=1 table.zst', /index: not used, since the index does not know a table's columns/],
    ['--record-start x user indexed.zst', /index: not used, since a record may begin in one frame/],
    ['--where n=1 joined.zst', /index: not used, since the file was joined/],
    ['--where n=1 < indexed.zst', /index: not used, since the input can only be read in order/],
    ['--where n=1 --ignore-index indexed.zst', /index: not used, since --ignore-index is given/],
    ['-v --where n=1 indexed.zst', /index: not used, since -v must see every line.*filter: none, since -v parses/s],
    ['se indexed.zst', /index: not used, since the query has no whole word/],
    ['-w pad indexed.zst', /index: skipped 0 B of .*, since it ruled out no frame/],
    ['--where-not n=1 a.zst', /filter: none, since the query has no text/],
    ['-e user77 --where n=77 a.zst', /filter: for the patterns, a scan for 'user77'; for the fields, a scan for/],
    ['-i -e user7 -e привет a.zst', /filter: a scan for 'user7'.* more, with an automaton at each hit\n/],
  ])
    box.expect(`zjgrep --explain -c ${words}`, { stderr: said });
});

test('a scan for a common value wins over one for the key, which every line has', () => {
  const input = Array.from({ length: 2000 }, (_, n) => `level=${n % 3 ? 'info' : 'warn'} ${noise(80, n)}\n`).join('');
  for (const format of ['', "--line-format 'level=<level> <_>'"])
    box.expect(`zjgrep --explain -c ${format} --where level=warn`, { input, stderr: /filter: a scan for 'warn'/ });
});

test('what the index skipped is what the report has', () => {
  const { stderr } = box.expect('zfan -q --explain --no-write --where n=1 --report r indexed.zst', { stderr: /used/ });
  const [{ bytesSkipped }] = box.records('r');
  const [skipped, all] = [bytesSkipped, TEXT.length].map((bytes) => Math.round(bytes / 1024));
  assert.ok(bytesSkipped > TEXT.length / 2);
  assert.match(stderr, new RegExp(`index: skipped ${skipped} KiB of ${all} KiB in 1 input \\(\\d\\d%\\)\n`));
});

test('a long input is explained while it is still being read', async () => {
  const { child, seen, ended } = box.start(['zjgrep', '--explain', '-c', '--where', 'n=1']);
  child.stdin.write(TEXT.repeat(12));
  await until(() => /condition n=1.*filter/s.test(seen.stderr));
  child.stdin.end();
  assert.equal(await ended, 0);
});

test('an empty result is not explained twice', () => {
  box.expect('zfan --explain --no-write --where n=-1 a.zst 2>&1 | grep -c passed', { stdout: '1\n' });
});
