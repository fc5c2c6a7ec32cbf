// What goes wrong only on Windows: names that differ in case, backslashes, cmd's quoting, and signals.
import assert from 'node:assert/strict';
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { shellWord } from '../../dist/shared/base/index.js';
import * as zstd from '../../scripts/zstd.mjs';
import { ROOT, scratch } from './commands.mjs';

assert.equal(process.platform, 'win32');
const compress = (text) => zstd.compress(Buffer.from(text));

test('two inputs whose outputs differ only in case are refused', () => {
  const { run, path } = scratch({ 'a/Log.gz': gzipSync('x1\n'), 'b/log.gz': gzipSync('x2\n') });
  assert.match(run(['zfan', 'a\\Log.gz', 'b\\log.gz', '-e', 'x', '-o', 'out'], { status: 2 }).stderr, /Log\.gz/);
  assert.ok(!existsSync(path('out/log_filtered')));
});

test('zjgrep and zjcat expand globs, which cmd leaves to them', () => {
  const { run } = scratch({ 'd/a.zst': compress('x1\ny\n'), 'd/b.zst': compress('x2\n') });
  assert.equal(run(['zjgrep', '-h', 'x', 'd\\*.zst']).stdout, 'x1\nx2\n');
  assert.equal(run(['zjcat', 'd\\*.zst']).stdout, 'x1\ny\nx2\n');
});

test('a glob finds names in any case, also under a drive letter', () => {
  const { run, path } = scratch({ 'up/A.ZST': compress('x1\n'), 'up/b.zst': compress('x2\n') });
  for (const glob of ['up\\*.zst', path('up/*.zst')])
    assert.equal(run(['zfan', glob, '-e', 'x', '-o', '-']).stdout, 'x1\nx2\n');
});

test('a suffix cannot lead out of the output directory', () => {
  const { run, list } = scratch({ 'a.zst': compress('x\n') });
  for (const suffix of ['\\..\\x', '\\..\\..\\x'])
    assert.match(run(['zfan', 'a.zst', '-e', 'x', '-o', 'out', '--suffix', suffix], { status: 2 }).stderr, /--suffix/);
  assert.deepEqual(list('.'), ['a.zst']);
});

test('--recursive mirrors folders', () => {
  const { run, read } = scratch({ 'in/2024/a.zst': compress('x\ny\n') });
  run(['zfan', '-r', 'in\\', '-e', 'x', '-o', 'out\\']);
  assert.equal(read('out/2024/a_filtered').toString(), 'x\n');
});

test('the quotes of `npm run sample` survive cmd', () => {
  const { path, read } = scratch({
    'scripts/ready.mjs': '',
    'scripts/make-sample.mjs': '',
    'bin/zfan.js': `require(${JSON.stringify(join(ROOT, 'bin/zfan.js'))})`,
    'sample/games/a.jsonl.zst': compress('{"id":1,"mode":62,"x":0}\n{"id":2,"mode":7,"x":0}\n'),
  });
  const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
  execSync(scripts.sample, { cwd: path('.'), env: { ...process.env, PATH: dirname(process.execPath) }, stdio: 'pipe' });
  assert.equal(zstd.decompress(read('sample/out/a_filtered.jsonl.zst')).toString(), '{"id":1,"mode":62,"x":0}\n');
});

test('a word in our advice reaches a program through cmd as it is', () => {
  const words = [
    '',
    'a b',
    "it's",
    't>=2024',
    'say "x" & y',
    '%PATH%',
    'a^b|c',
    'C:\\my data\\',
    'a\\"b',
    '["x y"].level',
  ];
  const { path } = scratch({ 'echo.js': 'console.log(JSON.stringify(process.argv.slice(2)))' });
  const line = `"${process.execPath}" echo.js ${words.map(shellWord).join(' ')}`;
  assert.deepEqual(JSON.parse(execSync(line, { cwd: path('.') })), words);
});

test('`npm test` finds its files without a shell', () => {
  const { path } = scratch({ 'test/a.test.mjs': '', 'test/b.test.mjs': 'throw 1', 'test/support/c.mjs': '' });
  const { status, stdout } = spawnSync(process.execPath, [join(ROOT, 'scripts/test.mjs')], { cwd: path('.') });
  assert.equal(status, 1);
  assert.match(stdout.toString(), /pass 1\n.*fail 1\n/);
});

test('a closed console or Ctrl-C tidies up, and gives the status that a shell would', () => {
  // One process cannot send these to another, so the event is emitted as Node would emit it.
  for (const [signal, status] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGBREAK: 149 })) {
    const program = `require('./dist/shared/cli/index.js').beforeEnd(() => fs.writeSync(1, 'tidied')); process.emit('${signal}')`;
    const ended = spawnSync(process.execPath, ['-e', program], { cwd: ROOT, encoding: 'utf8' });
    assert.deepEqual([ended.status, ended.stdout, ended.stderr], [status, 'tidied', '']);
  }
});
