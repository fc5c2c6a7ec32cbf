// The commands give the same with an index as without it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { World } from '../../bench/shapes.mjs';
import { selectLines } from '../../dist/index.js';
import { flipped, jsonLines } from '../support/data.mjs';
import { Sandbox } from '../support/shell.mjs';

const world = new World(2);
const LINES = Array.from({ length: 6000 }, () => world.comments());
const TEXT = `\ufeff${jsonLines(...LINES).slice(0, -1)}`;
const [early, late] = [LINES[1500], LINES.at(-1)].map((line) => JSON.parse(line));
const box = new Sandbox({ text: TEXT });
box.expect('zjcat --index --frame-size 64K text > a.zst');

const report = (flags) => JSON.parse(box.run(`zfan -q --no-write --report - ${flags}`).stdout);

test('lines, numbers, offsets, context, -m and the header are those of a full read', () => {
  const ids = `-e ${early.id} -e ${late.id}`;
  const queries = [
    '-nb',
    '-c',
    '-n -C150',
    '-m1 -n -A200',
    '--header -n',
    '-v -c',
    '-i -o',
    '--encoding latin1 -n',
    '--max-output 3M',
  ];
  for (const query of [...queries.map((flags) => `${flags} ${ids}`), `--where id=${early.id} --fields author`]) {
    const [ours, full] = ['', '--ignore-index'].map((flag) => box.run(`zjgrep ${flag} ${query} a.zst`));
    assert.ok(full.stdout.length > 0);
    assert.deepEqual(ours, full, query);
  }
});

test('the report and the summary say what was skipped, and count all the lines', () => {
  for (const flags of [`--where id=${early.id}`, `-m1 -e ${early.id}`]) {
    const [ours, full] = [report(`${flags} a.zst`), report(`--ignore-index ${flags} a.zst`)];
    assert.deepEqual([ours.lines, ours.selected, full.bytesSkipped], [full.lines, 1, 0]);
    assert.ok(ours.bytesSkipped > 2 * ours.bytesDecoded);
  }
  const { lines, bytesDecoded, bytesSkipped } = report(`-e ${late.id} a.zst`);
  assert.deepEqual([lines, bytesDecoded + bytesSkipped], [LINES.length, Buffer.byteLength(TEXT)]);
  box.expect(`zfan --no-write -e ${late.id} a.zst`, { stderr: /skipped [\d.]+ MiB by index/ });
});

test('a range of times decodes only the frames that overlap it', () => {
  const { selected, bytesDecoded } = report(
    "--where 'created_utc>=2023-01-01T00:05Z' --where 'created_utc<2023-01-01T00:06Z' a.zst",
  );
  const inside = LINES.filter((line) => Math.floor((JSON.parse(line).created_utc - 1672531200) / 60) === 5);
  assert.equal(selected, inside.length);
  assert.ok(bytesDecoded < Buffer.byteLength(jsonLines(...inside)) + 2 * 66_000);
});

test('a query that the index answers with nothing still has its keys checked', () => {
  box.refuses('zjgrep --where autor=nobody_at_all a.zst', /autor.*author/);
  box.expect('zjgrep --where author=nobody_at_all a.zst', { status: 1 });
});

test('the library skips frames too, and damage in a frame that is read is an error', async () => {
  const whole = box.read('a.zst', null);
  box.write('damaged.zst', flipped(whole, whole.length >> 1));
  const count = async (options) => {
    let lines = 0;
    for await (const _ of selectLines(box.path('damaged.zst'), options)) lines++;
    return lines;
  };
  assert.equal(await count({ where: `id=${early.id}` }), 1);
  await assert.rejects(count({ where: `id=${early.id}`, ignoreIndex: true }), { code: 'CORRUPT' });
  await assert.rejects(count({ where: 'created_utc>0' }), { code: 'CORRUPT' });
});

test('joined files are read whole, and --test finds a damaged index', () => {
  const whole = box.read('a.zst', null);
  box.write('bad.zst', flipped(whole, whole.length - 2000));
  box.expect(`cat a.zst a.zst > two.zst; zjcat -t a.zst two.zst; zjgrep -hc ${early.id} two.zst bad.zst`, {
    stdout: '2\n1\n',
  });
  box.refuses('zjcat -t bad.zst', /the index is damaged/);
});
