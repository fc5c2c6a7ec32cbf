// --pre, and the warnings of a run of many files.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { selectLines } from '../../dist/index.js';
import { jsonLines, seq, zst } from '../support/data.mjs';
import { needs, Sandbox, until } from '../support/shell.mjs';

test('the command gets decoded bytes, or raw ones for a format that is not ours', needs('jq', 'xz'), () => {
  const trail = JSON.stringify({ Records: [{ eventName: 'Get' }, { eventName: 'Delete' }] }, null, 2);
  const box = new Sandbox({ 'trail/x/a.json.gz': gzipSync(trail), 'old/a.jsonl': 'bitcoin\nother\n' });
  box.expect(`zfan -q trail/ -r --include '*.json.gz' --pre "jq -c '.Records[]'" --where eventName=Delete -o out/`);
  box.expect(`xz old/a.jsonl; zfan -q 'old/*.xz' --pre 'xz -dc' -e bitcoin -o out/`);
  assert.deepEqual(
    box.list('out').map((name) => [name, box.read(`out/${name}`)]),
    [
      ['a_filtered.jsonl', 'bitcoin\n'],
      ['x/a_filtered.json', '{"eventName":"Delete"}\n'],
    ],
  );
  box.expect("cat old/a.jsonl.xz | zjgrep --pre 'xz -dc' -n other", { stdout: '2:other\n' });
});

test('large inputs pass whole and in order, and a command need not read all of one', async () => {
  const box = new Sandbox({ 'a.zst': zst(seq(900_000)), b: seq(5) });
  box.same("zjgrep -h -j2 --pre 'tr 1 x' x a.zst b a.zst", '(seq 900000; seq 5; seq 900000) | tr 1 x | grep x');
  box.expect("zjgrep --pre 'cat | head -n 2' . a.zst", { stdout: '1\n2\n' });
  box.expect("zjgrep --pre 'cat /dev/stdin > /dev/stdout 2> /dev/stderr' 5 b", { stdout: '5\n' });
  const lines = [];
  for await (const line of selectLines(box.path('b'), { pre: 'tail -n 1' })) lines.push(String(line));
  assert.deepEqual(lines, ['5']);
});

test('commands run several at once', () => {
  const meet = 'read name; touch $name.here; until [ -e a.here ] && [ -e b.here ]; do sleep 0.01; done; echo $name';
  new Sandbox({ a: 'a\n', b: 'b\n' }).expect(['zjgrep', '-hj2', '--pre', meet, '.', 'a', 'b'], { stdout: 'a\nb\n' });
});

test('a failed command or a damaged input fails its file alone', () => {
  const box = new Sandbox({
    'good.zst': zst('x\n'),
    'bad.zst': zst('y\n'),
    'cut.zst': zst(seq(200_000)).subarray(0, -9),
  });
  const picky = "--pre 'grep x || { echo no x here >&2; exit 3; }'";
  box.refuses(
    `zfan -q ${picky} good.zst bad.zst -o out --report r`,
    /bad.zst: --pre ended with status 3, and said "no x here"/,
  );
  assert.deepEqual(box.list('out'), ['good_filtered']);
  assert.deepEqual(
    box
      .records('r')
      .map(({ errorCode }) => errorCode)
      .sort(),
    ['PRE_FAILED', null],
  );
  box.refuses('zjgrep --pre cat -m 999999 ^5$ cut.zst', /truncated/, { stdout: '5\n' });
  box.refuses('zjgrep --pre no-such-program x good.zst', /status 127/);
  box.refuses("zjgrep --pre 'kill -9 $$' x good.zst", /status 137/);
  box.refuses("zjgrep --pre '(cat; exit 4) | cat' x good.zst", /status 4/, { stdout: 'x\n' });
  const good = box.run('zjgrep . cut.zst').stdout;
  box.refuses("zjgrep --pre 'grep .' . cut.zst", /truncated/, { stdout: good });
  box.expect("zjgrep --pre 'cat; echo careful >&2' x good.zst", {
    stdout: 'x\n',
    stderr: /warning: --pre said "careful"/,
  });
});

test('a file name is never part of the command', () => {
  const box = new Sandbox({ '$(touch ran);.zst': zst('x\n') });
  box.expect(`zjgrep --pre 'cat; echo "[$*]"' . ./*.zst`, { stdout: 'x\n[]\n' });
  assert.ok(!existsSync(box.path('ran')));
});

test('no child outlives the run, however that ends', needs('/proc/self'), async () => {
  const isAlive = (pid) => {
    try {
      return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
    } catch {
      return false;
    }
  };
  const lingering = 'sleep 600 & echo $! > pid; echo x; wait';
  for (const ending of ['SIGINT', 'SIGKILL', '-m1', '-q']) {
    const box = new Sandbox();
    // Stdin stays open and silent.
    const { child, seen, ended } = box.start(['zjgrep', '--pre', lingering, 'x', ending[0] === '-' ? ending : '-']);
    if (ending[0] === 'S') await until(() => seen.stdout.length > 0).then(() => child.kill(ending));
    assert.equal(await ended, { SIGINT: 130, SIGKILL: 137 }[ending] ?? 0);
    await until(() => !isAlive(Number(box.read('pid'))));
  }
});

test('a process that the command leaves in the background is not waited for', () => {
  new Sandbox({ a: 'x\n' }).expect("timeout 200 zjgrep --pre 'sleep 600 >/dev/null & cat' x a", { stdout: 'x\n' });
});

test('frames that each follow their length go to the command, and without one the error says where they begin', () => {
  const frame = zst('x\n');
  const box = new Sandbox({ 'a.zst': Buffer.concat([Buffer.of(0, 0, 0, frame.length), frame]) });
  box.expect("zjgrep --pre 'tail -c +5 | zjcat' x a.zst", { stdout: 'x\n' });
  box.refuses('zjgrep x a.zst', /a zstd frame begins only at byte 4; use --pre/);
});

test('it counts among the settings of --resume, and a config that was only found may not set it', () => {
  const box = new Sandbox({ 'in/a.zst': zst('x\n') });
  box.expect('zfan -q in --pre cat -o out --report r --resume');
  box.refuses('zfan -q in --pre sort -o out --report r --resume', /another query/);
  box.write('config.toml', "pre = 'touch ran; cat'\n");
  box.refuses('zfan in -o -', /sets pre.*--config config.toml/);
  assert.ok(!existsSync(box.path('ran')));
  box.expect('zfan -q in -o - --config config.toml', { stdout: 'x\n', stderr: /using config.toml/ });
});

test('a warning comes once a run with the number of files, also under -q, and is in each record', () => {
  const box = new Sandbox({ 'in/clean.zst': zst(jsonLines({ k: 'a' })) });
  for (const bad of [1, 2, 3]) box.write(`in/${bad}.zst`, zst(jsonLines({ k: 'a' }, ...Array(bad).fill('plain text'))));
  const once = /^\w+: 3 files, such as in\/\d.zst: warning: skipped [^\n]*\n$/;
  box.expect('zjgrep -c --where k=a in/*', { stderr: once });
  box.expect('zfan -q --where k=a in -o out --report r', { stderr: once });
  const records = box.records('r').toSorted((a, b) => a.badLines - b.badLines);
  assert.deepEqual(
    records.map(({ version, badLines, warnings }) => [version, badLines, warnings.length]),
    [0, 1, 2, 3].map((bad) => [1, bad, Math.min(1, bad)]),
  );
});

test('a run that is cut short still gives its warnings', () => {
  const box = new Sandbox({ first: 'k=b\nplain\n', many: 'k=a\n'.repeat(2e6) });
  const stderr = /first: warning: skipped at least 1 line/;
  box.expect('zjgrep -h --where k=a first many | head -n 1', { stdout: 'k=a\n', stderr });
  box.expect('zjgrep -q --where k=a first many', { stderr });
});
