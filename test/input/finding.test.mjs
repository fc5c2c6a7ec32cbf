// No file that the user meant is passed over in silence.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { zst } from '../support/data.mjs';
import { ROOT, Sandbox } from '../support/shell.mjs';

const LINES = zst('a\nb\n');
const withFiles = (...names) =>
  new Sandbox(Object.fromEntries(names.map((name) => [name, name.endsWith('.gz') ? gzipSync('a\nb\n') : LINES])));
const counted = (...names) => names.map((name) => `${name}:2\n`).join('');
const COUNT = 'zfan -q --no-write';

test('a glob is mirrored below its fixed part, and never above --output', () => {
  const box = withFiles('d/2023/a.zst', 'd/2024/a.zst', 'd/old/a.zst', 'e/b.zst');
  box.expect(`${COUNT} 'd/202?/*.zst'`, { stdout: counted('d/2023/a.zst', 'd/2024/a.zst') });
  box.expect("zfan -q 'd/{old,202?,../e}/*.{zst,gz}' -o out");
  assert.deepEqual(box.list('out'), ['2023/a_filtered', '2024/a_filtered', 'e/b_filtered', 'old/a_filtered']);
  box.expect("mkdir d/202{3,4}/s; zfan -q 'd/*/s/../a.zst' -o up");
  assert.deepEqual(box.list('up'), ['2023/a_filtered', '2024/a_filtered']);
  box.expect(`ln -s d/old link; ${COUNT} link/../2023`, { stdout: counted('link/../2023/a.zst') });
});

test('a brace alternative with no wildcard is a named file', () => {
  const box = withFiles('RC_01.zst', 'RC_03.zst', 'd/a.zst');
  box.refuses(`${COUNT} 'RC_{01..03}.zst'`, /^zfan: RC_02.zst: no such file/, {
    stdout: counted('RC_01.zst', 'RC_03.zst'),
  });
  box.expect(`${COUNT} '{d,RC_01.zst}'`, { stdout: counted('RC_01.zst', 'd/a.zst') });
  box.expect(`touch {0001..2000}; ${COUNT} '{0001..2000}' | wc -l`, { stdout: /\b2000\n/ });
});

test('a folder stands for all its compressed files, and --include and --exclude choose by name', () => {
  const box = withFiles('d/a.zst', 'd/b.gz', 'd/c.gz', 'd/part-0', 'gz/a.gz');
  box.write('d/notes.txt', 'a\n');
  box.write('d/a_filtered.zst.partial', LINES);
  box.expect(`${COUNT} d`, { stdout: counted('d/a.zst', 'd/b.gz', 'd/c.gz', 'd/part-0') });
  box.expect(`${COUNT} d --include '*.gz' --include '*.zst' --exclude 'c*'`, { stdout: counted('d/a.zst', 'd/b.gz') });
  box.expect(`${COUNT} d --exclude '*.gz' --exclude 'part*'`, { stdout: counted('d/a.zst') });
  box.expect(`${COUNT} d d/*.gz d/part-0`);
  box.expect(`${COUNT} 'd/*.gz' --exclude 'b*'`, { stdout: counted('d/c.gz') });
  box.refuses(`mkdir plain; cp d/notes.txt plain; ${COUNT} plain`, /plain: has no compressed file.*--include/);
  box.refuses(`${COUNT} gz --include '*.xz'`, /gz: has no file that gets past --include/);
});

test("macOS's attribute files are passed over, and data with such a name is not", () => {
  const box = withFiles('d/a.zst', 'd/._real.zst');
  box.write('d/._a.zst', '\0\x05\x16\x07\0\x02\0\0Mac OS X');
  box.expect(`${COUNT} d`, { stdout: counted('d/._real.zst', 'd/a.zst') });
  box.expect("zjgrep -rc '' d", { stdout: counted('d/._real.zst', 'd/a.zst') });
});

test('one file under two paths is warned of, in the library too', () => {
  const box = withFiles('d/2024/a.zst', 'd/b.zip');
  box.expect(`ln -s 2024 d/latest; ${COUNT} 'd/*/*.zst'`, {
    stdout: counted('d/2024/a.zst', 'd/latest/a.zst'),
    stderr: /^zfan: warning: d\/2024\/a.zst and d\/latest\/a.zst are the same file.*\n$/,
  });
  box.expect('node --input-type=module', {
    input: `import { fan } from '${ROOT}/dist/index.js'; for await (const _ of fan('d', { recursive: true, noWrite: true, quiet: true }));`,
    stderr: /passed over 1 archive.*are the same file/s,
  });
});

test('a pattern that is given as an operand is refused before any work', () => {
  const box = withFiles('dumps/a.zst');
  for (const operands of [
    'dumps bitcoin',
    'bitcoin dumps',
    "dumps 'bit.*coin'",
    "dumps '\\bhit\\b'",
    'dumps example.com',
  ])
    box.refuses(`zfan ${operands} -o out --report report`, /-e before a pattern/);
  assert.deepEqual(box.list(), ['dumps/a.zst']);
  for (const more of ['none.zst', 'no/such', 'none -e .'])
    box.refuses(`${COUNT} dumps ${more}`, /no such file/, { stdout: counted('dumps/a.zst') });
});

test('zjgrep -r prints what grep -r prints', () => {
  const names = ['a.log', '.hidden', 'd/b.log', 'd/c.txt', 'd/s/e.log', 'd/s/[f].txt', 'one/g.log'];
  const box = new Sandbox(Object.fromEntries(names.map((name) => [name, `x ${name}\ny\n`])));
  box.expect('ln -s ../a.log d/link.log; ln -s ../one d/folder; ln -s d top; mkfifo d/pipe; mkdir empty');
  for (const words of [
    '-r x',
    '-rn x .',
    '-rc x d// ./one',
    '-r x one',
    '-r x a.log',
    '-rh x top',
    '-rL x.d d/link.log d/s',
    "-r x --include '*.log' --include '*den'",
    "-r x --include '*.log' --exclude 'b*' . d/c.txt",
    "-r x --exclude '*.log' --include 'b*'",
    "-r -e x -e --exclude --include='*.txt' --exclude='*.log'",
    "-r x --include '*.log' --exclude '[be]*' --include='e*'",
    "-r x --include '\\[f*'",
    "x --include 's/*' a.log d/s/e.log",
    "x --exclude 'd*txt' a.log d/c.txt",
  ])
    box.same(`zjgrep ${words} | sort`, `grep ${words} | sort`);
  box.expect('zjgrep -r x empty', { status: 1, stdout: '' });
  box.refuses('zjgrep -r x one > one/out', /one\/out: is also the output/);
  assert.equal(box.read('one/out'), 'one/g.log:x one/g.log\n');
  box.refuses("mkdir $'empty/\\xe9'; zjgrep -r x empty", /not UTF-8/);
});

test('with --fields, a first operand that is a compressed file is a file', () => {
  const box = new Sandbox({ 'd/1.zst': zst('{"a":1}\n'), 'd/2.zst': zst('{"a":2}\n'), bare: gzipSync('{"a":3}\n') });
  box.expect('zjgrep --fields a --format csv d/*.zst', { stdout: /^a\r?\n1\r?\n2\r?\n$/ });
  box.expect('zjgrep --fields a bare', { stdout: '{"a":3}\n' });
  box.expect('zjgrep --fields a . bare', { stdout: '{"a":3}\n' });
});

test('with --fields or --count-by, a first operand that exists is an input, whatever its name', () => {
  const box = new Sandbox({ 'e.json.1': '{"k":1}\n', 'e.json.2.gz': gzipSync('{"k":1}\n'), 'folder/a': '' });
  for (const first of ['e.json.1', '- < e.json.1', '<(cat e.json.1)']) {
    box.expect(`zjgrep --count-by k ${first} e.json.2.gz`, { stdout: '{"k":1,"count":2}\n' });
    box.expect(`zjgrep --fields k ${first} e.json.2.gz`, { stdout: '{"k":1}\n{"k":1}\n' });
  }
  box.refuses('zjgrep --fields k folder e.json.1', /folder: is a directory/, { stdout: '{"k":1}\n' });
  box.expect('zjgrep --fields k -e folder e.json.1; zjgrep --fields k absent e.json.1', { status: 1, stdout: '' });
  box.expect('zjgrep -r --count-by k .', { stdout: '{"k":1,"count":2}\n' });
});

test('a folder that braces name and that is missing fails, and the others go on', () => {
  const box = withFiles('d/old/a.zst');
  box.expect('ln -s nowhere d/link');
  for (const name of ['new', 'link'])
    box.refuses(`${COUNT} 'd/{old,${name}}/*.zst'`, new RegExp(`d/${name}: no such folder`), {
      stdout: counted('d/old/a.zst'),
    });
  box.expect(`mkdir d/new; ${COUNT} 'd/{old,new}/*.zst'`, { stdout: counted('d/old/a.zst') });
});

test('a pattern that lacks its -e beside a condition is refused before any output', () => {
  const box = new Sandbox({ 'f.zst': zst('{"n":1,"t":"bitcoin"}\n{"n":1}\n'), bare: '{"n":1}\n' });
  for (const command of ['zjgrep', 'zfan -q -o -']) {
    box.refuses(`${command} bitcoin --where n=1 f.zst`, /bitcoin: no such .* write -e before/, { stdout: '' });
    box.expect(`${command} -e bitcoin --where n=1 f.zst`, { stdout: '{"n":1,"t":"bitcoin"}\n' });
    for (const operands of ['gone.zst bare', 'd/gone bare', 'bare gone', '-e n gone bare'])
      box.refuses(`${command} --where n=1 ${operands}`, /gone.*no such file/, { stdout: /{"n":1}\n/ });
  }
  box.expect('zjgrep -sh --where n=1 gone bare', { status: 2, stdout: '{"n":1}\n' });
});

test('an escape that TOML reads by mistake is refused, and one that is meant is not', () => {
  const box = new Sandbox({ 'a.zst': zst('a\tb\nhit\n\b\n'), 'a\tb': 'hit\n' });
  const run = (line) => {
    box.write('config.toml', `${line}\n`);
    return COUNT;
  };
  for (const line of String.raw`pattern = "\bhit\b"
    pattern = ["a", """hit\b"""]
    pattern = "C:\temp\new"
    where = "body~\bhit"
    output = "D:\temp\new"
    input = ["data\raw"]
    report = "logs\first"
    file = "lists\names"`.split('\n'))
    box.refuses(run(line), /config.toml: \w+: .*'single quotes'/);
  for (const line of String.raw`pattern = "a\tb"
    pattern = '\bhit\b'
    pattern = "\\bhit\\b" # not "\b"
    pattern = "hit\nnone"
    pattern = "\u0008"
    input = "a\tb"`.split('\n'))
    box.expect(run(line), { stdout: /:1\n$/, stderr: 'zfan: using config.toml\n' });
});
