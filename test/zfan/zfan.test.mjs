// Inputs, names, and what becomes of each output.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { seq, zst } from '../support/data.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const LINES = zst('a\nb\n');
const CUT = Buffer.concat([LINES, LINES.subarray(0, 7)]);
const withFiles = (...names) => new Sandbox(Object.fromEntries(names.map((name) => [name, LINES])));

test('names', () => {
  const box = withFiles('a.jsonl.zst', 'b.zst', 'c.d.log.ZSTD');
  box.write('e.csv.gz', gzipSync('{"a":1}\n'));
  const names = (flags) => {
    box.expect(`rm -rf out; zfan -q ${flags} --exclude '*.gz' -o out`);
    return box.list('out').join(' ');
  };
  assert.equal(names('. e.csv.gz'), 'a_filtered.jsonl b_filtered c.d_filtered.log e_filtered.csv');
  assert.equal(names('--zstd --file-extension='), 'a_filtered.jsonl.zst b_filtered.zst c.d_filtered.log.zst');
  assert.equal(names('--suffix= --file-extension txt'), 'a.txt b.txt c.d.txt');
  assert.equal(names('e.csv.gz --fields a --format text --suffix -x --seekable'), 'e-x.txt.zst');
});

test('a name says what the output holds', () => {
  const inputs = ['a.log', 'b.vcf', 'c.txt', 'd.ndjson', 'e.json', 'f', 'g.log.1', 'g.log.2'];
  const box = new Sandbox(Object.fromEntries(inputs.map((name) => [name, '{"k":1}\n'])));
  box.expect(`zfan -q ${inputs.join(' ')} --fields k --suffix= -o out; echo out/*`, {
    stdout: 'out/a.jsonl out/b.jsonl out/c.jsonl out/d.ndjson out/e.json out/f out/g.log.1.jsonl out/g.log.2.jsonl\n',
  });
  for (const flags of [
    '--file-extension json.gz',
    '--file-extension xz --zstd',
    '--file-extension zst',
    '--suffix .gz',
  ])
    box.refuses(`zfan f ${flags}`, /would be named \.(gz|xz|zst) without being that/);
});

test('one file under two paths is read once where the lines of all inputs come together', () => {
  const box = new Sandbox({ a: '{"k":1}\n' });
  box.expect('ln -s a soft; ln a hard');
  box.expect('zfan -q a soft hard --count-by k', { stdout: '{"k":1,"count":1}\n' });
  box.expect('zfan -q a soft hard -o -', { stdout: '{"k":1}\n' });
  box.expect('zfan -q a soft hard --split-by k -o out; cat out/*/*', { stdout: '{"k":1}\n' });
});

test('inputs: files, globs, directories, lists and stdin', () => {
  const box = withFiles('data (1)/a.zst', 'data (1)/sub/b (2).zst', '[x].zst', 'x.zst');
  box.write('data (1)/notes.txt', 'a\n');
  const found = (operands) => box.expect(`zfan -q --no-write ${operands}`).stdout.replaceAll(':2\n', ';');
  assert.equal(found("'data (1)/*.zst' x.zst"), 'data (1)/a.zst;x.zst;');
  assert.equal(found("'[x].zst'"), '[x].zst;');
  assert.equal(found("'**/*(2).zst' '*/*/b (2)*'"), 'data (1)/sub/b (2).zst;');
  assert.equal(found("--input 'data (1)\\sub\\' x.zst ./x.zst"), 'x.zst;data (1)/sub/b (2).zst;');
  assert.equal(found("--files-from <(printf 'x.zst\\r\\n[x].zst\\r\\n')"), 'x.zst;[x].zst;');
  assert.equal(found("-0 --files-from - < <(printf 'x.zst\\0')"), 'x.zst;');
  assert.equal(found("--null --files-from <(printf '[x].zst\\0x.zst')"), '[x].zst;x.zst;');
  assert.equal(found("--recursive 'data (1)'"), 'data (1)/a.zst;data (1)/sub/b (2).zst;');
  assert.equal(found('--files-from /dev/null'), '');
  box.expect('zfan -q -e b - < x.zst', { stdout: 'b\n' });
  box.expect("zfan --no-write 'data (1)'", { stderr: /1 counted, passed over 1 file.*passed over 1 folder/ });
  box.expect("zfan -qr 'data (1)' -o 'out\\tree'; zfan -q 'data (1)/**/*.zst' -o out/glob");
  assert.deepEqual(box.list('out'), [
    'glob/a_filtered',
    'glob/sub/b (2)_filtered',
    'tree/a_filtered',
    'tree/sub/b (2)_filtered',
  ]);
});

test('an INPUT that names no file is status 2, and the others go on', () => {
  const box = withFiles('a.zst', 'empty/sub/b.zst');
  for (const operand of ['none.zst', "'none/*.zst'", 'empty'])
    box.refuses(`zfan -q --no-write ${operand} a.zst`, /none|empty: has no compressed file.*-r/, {
      stdout: 'a.zst:2\n',
    });
});

test('a folder that cannot be opened fails, and a loop of links adds nothing', () => {
  const box = withFiles('in/a.zst');
  box.expect('ln -s . in/self');
  for (const operand of ['in', "'in/*'", "'in/**/*.zst'"])
    box.expect(`zfan -qr --no-write ${operand}`, { stdout: 'in/a.zst:2\n' });
  box.expect("mkdir $'in/caf\\xe9'; cp in/a.zst in/caf*");
  for (const operand of ['-r in', "'in/**/*.zst'", 'in in/caf*/a.zst'])
    box.refuses(`zfan -q --no-write ${operand}`, /in\/caf.*not UTF-8/, { stdout: 'in/a.zst:2\n' });
});

test('slips on the command line are named', () => {
  const box = withFiles('a.zst');
  box.refuses('zfan -q --no-write bitcoin a.zst', /-e before a pattern/);
  box.refuses("printf './some/long/name.zst\\0' | zfan --files-from -", /pass -0/);
  box.refuses("zfan --report ''", /--report: the name is empty/);
  box.refuses('zfan --report a_filtered', /is the report, and an output too/);
});

test('collisions are refused before any work, even with --force', () => {
  const box = withFiles('one/a.zst', 'two/a.zst', 'one/b.zst', 'one/b_filtered.zst');
  const before = box.list();
  box.refuses('zfan --force one two -o out', /one\/a.zst and two\/a.zst would both be written to out\/a_filtered/);
  box.refuses('ln -s one link; zfan --force --zstd --suffix= one -o link', /input itself/);
  box.refuses(
    'rm link; zfan --force --zstd one/*.zst -o one',
    /b_filtered.zst: is an input, and also the output of one\/b.zst/,
  );
  assert.deepEqual(box.list(), before);
});

test('a second run in place adds nothing', () => {
  const box = withFiles('a.zst');
  box.expect('zfan -q --zstd');
  box.expect('zfan --zstd --skip-existing', { stderr: /a_filtered.zst: .*left out.*\n.*a.zst: skipped/ });
  box.expect("zfan -q --zstd --skip-existing '*'", { stderr: 'zfan: skipped 1 input, 1 for an existing output\n' });
  assert.deepEqual(box.list(), ['a.zst', 'a_filtered.zst']);
});

test('the output of another query is kept, and passes for this one only under --skip-existing', () => {
  const box = new Sandbox({ f: '{"a":1}\n{"a":2}\n', g: '{"a":2}\n' });
  box.expect('zfan -q f g --where a=1 -o o');
  const second = 'zfan -q f g --where a=2 -o o --report r';
  box.refuses(second, /f: o\/f_filtered exists, and may be from another query; --force .* --skip-existing/);
  assert.deepEqual(
    box.records('r').map(({ input, status, errorCode }) => [input, status, errorCode]),
    [
      ['f', 'failed', 'EEXIST'],
      ['g', 'written', null],
    ],
  );
  box.expect(`${second} --skip-existing; cat o/*`, { stdout: '{"a":1}\n{"a":2}\n', stderr: /skipped 2 inputs/ });
  box.expect(`${second} --no-write`, { stdout: 'f:1\ng:1\n' });
  box.refuses(`${second} --skip-existing --force`, /leave one out/);
});

test('an output appears only if a line was selected, and --force replaces or removes it', () => {
  const box = withFiles('a.zst');
  box.expect('zfan -q -e nothing; ls -A', { stdout: 'a.zst\n' });
  box.expect('zfan -q -e a; zfan -q -e b --force; cat a_filtered', { stdout: 'b\n' });
  box.expect('zfan -e nothing --force; ls -A', { stdout: 'a.zst\n', stderr: /removed a_filtered/ });
});

test('--no-write creates nothing, counts every input and reports existing outputs', () => {
  const box = withFiles('a.zst', 'b.zst', 'a_filtered');
  box.expect('zfan --no-write -e a', {
    stdout: 'a.zst:1\nb.zst:1\n',
    stderr: /a_filtered already exists.*kept 2 of 4 lines \(50.00%\)/s,
  });
  box.expect('zfan -q --no-write -o out; test ! -e out');
});

test('a damaged input leaves no output, or NAME.partial, and never costs an earlier output', () => {
  const box = new Sandbox({ 'bad.zst': CUT, 'good.zst': LINES });
  box.refuses('zfan -q -o out', /bad.zst: truncated/);
  assert.deepEqual(box.list('out'), ['good_filtered']);
  box.write('out/bad_filtered', 'earlier\n');
  box.refuses('zfan -q -o out --force --keep-partial', /out\/bad_filtered.partial/);
  assert.deepEqual(
    [box.read('out/bad_filtered'), box.read('out/bad_filtered.partial'), box.list('out').length],
    ['earlier\n', 'a\nb\n', 3],
  );
  box.expect('cp good.zst bad.zst; zfan -q -o out --force; ls out', { stdout: 'bad_filtered\ngood_filtered\n' });
});

test('--output takes a directory', () => {
  const box = new Sandbox({ 'a.zst': zst('1\n'), 'b.zst': zst('2\n') });
  box.refuses('zfan -o a.zst', /takes a directory.*-o -/);
  const { stderr } = box.expect('zfan -o top.jsonl', { stderr: /warning: top.jsonl will be a folder/ });
  assert.deepEqual(box.list('top.jsonl'), ['a_filtered', 'b_filtered']);
  box.expect(`rm -r top.jsonl; zfan -q ${/write (-o .*)/.exec(stderr)[1]}; sort top.jsonl`, { stdout: '1\n2\n' });
  for (const folder of ['all.jsonl/', 'v1.2']) box.expect(`zfan -o ${folder}`, { stderr: /^(?!.*warning)/s });
});

test('large files start first', () => {
  const box = new Sandbox({ 'a.zst': zst(seq(10)), 'b.zst': zst(seq(9000)), 'c.zst': zst(seq(500)) });
  box.expect('zfan -q -j1 --report report');
  assert.deepEqual(
    box.records('report').map(({ input }) => input),
    ['b.zst', 'c.zst', 'a.zst'],
  );
});

test('thousands of small files need few descriptors and few threads', needs('strace'), () => {
  const box = withFiles(...Array.from({ length: 3000 }, (_, index) => `in/${index}.zst`));
  box.expect('ulimit -n 64; strace --seccomp-bpf -f -o trace -e trace=clone,clone3 zfan -q -j3 in -e b --zstd -o out');
  assert.equal(box.list('out').length, 3000);
  assert.ok(box.read('trace').match(/clone3?\(/g).length < 30);
});

test('a worker that dies fails its file, not the run', () => {
  const box = new Sandbox({
    'crash.js': `const fs = require('node:fs'), { openSync } = fs;
      if (!require('node:worker_threads').isMainThread) fs.openSync = (path, ...rest) => (path === '1' ? process.exit(9) : openSync(path, ...rest));`,
    'broken.js': "if (!require('node:worker_threads').isMainThread) process.exit(9);",
    ...Object.fromEntries([0, 1, 2, 3].map((index) => [index, seq(400_000 - index)])),
  });
  // At this level the main thread takes no file.
  const slow = '-e 777 --zstd --compression-level 16 0 1 2 3';
  box.refuses(`NODE_OPTIONS="-r ./crash.js" zfan -q -j1 ${slow} -o out`, /^zfan: 1: its worker thread died/);
  assert.deepEqual(box.list('out'), ['0_filtered.zst', '2_filtered.zst', '3_filtered.zst']);
  box.same('NODE_OPTIONS="-r ./broken.js" zjgrep -j3 -c 7 0 1 2 3', 'grep -c 7 0 1 2 3');
  // Where no worker can start, the main thread takes the files after all.
  box.expect(`NODE_OPTIONS="-r ./broken.js" zfan -q -j2 ${slow} -o alone`);
  box.same('zjcat alone/*', 'grep -h 777 0 1 2 3');
});
