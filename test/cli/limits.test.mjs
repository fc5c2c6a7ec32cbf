// Input that is past any sensible limit is refused in one line, and just under the limit it works.
import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { test } from 'node:test';
import { writeSeekTable } from '../../dist/shared/codec/zstd/seek-table.js';
import { jsonLines, zst } from '../support/data.mjs';
import { indexed } from '../support/indexed.mjs';
import { Sandbox } from '../support/shell.mjs';

const box = new Sandbox({ a: '{"a":1}\n' });

/** A file that takes no room on the disk, but for its two ends. */
function sparse(name, size, head = Buffer.alloc(0), tail = Buffer.alloc(0)) {
  const fd = openSync(box.path(name), 'w');
  ftruncateSync(fd, size);
  writeSync(fd, head, 0, head.length, 0);
  writeSync(fd, tail, 0, tail.length, size - tail.length);
  closeSync(fd);
}

test('an endless line ends at --max-line-bytes in any encoding', () => {
  for (const encoding of ['shift_jis', 'gbk', 'cp437', 'latin1'])
    box.refuses(`zjgrep --encoding ${encoding} --max-line-bytes 1M x < <(yes a | tr -d '\\n')`, /--max-line-bytes/);
});

test('a seek table that declares 200 million frames is no seek table', () => {
  const count = 200e6;
  const header = Buffer.from('5e2a4d1800000000', 'hex');
  header.writeUInt32LE(count * 8 + 9, 4);
  const footer = Buffer.from('0000000000b1ea928f', 'hex');
  footer.writeUInt32LE(count);
  const head = Buffer.concat([zst('x\n'), header]);
  sparse('table.zst', head.length + count * 8 + 9, head, footer);
  box.expect('zjcat --list --json table.zst', { stdout: /"seekable":false/ });
  box.expect('zjgrep x table.zst', { stdout: 'x\n' });
});

test('an index whose header declares 3 GB is passed over', () => {
  const file = indexed('x\n', {});
  const [frameBytes, declared] = [file.readUInt32LE(file.length - 25), 3e9];
  const head = Buffer.from(file.subarray(0, frameBytes + 28));
  head.writeUInt32LE(declared + 100 - 8, frameBytes + 4);
  head.writeUInt32LE(declared, frameBytes + 20);
  const table = writeSeekTable([
    { compressed: frameBytes, decoded: 2 },
    { compressed: declared + 100, decoded: 0 },
  ]);
  sparse('index.zst', frameBytes + declared + 100 + table.length, head, table);
  box.expect("zjgrep --where-not 'a exists' -e xxxx -c index.zst", {
    status: 2,
    stdout: '0\n',
    stderr: /no line has a field/,
  });
});

test('a path has at most 200 steps, and a pattern a million characters', () => {
  const path = (steps) => Array(steps).fill('a').join('.');
  box.write('deep', `${'{"a":'.repeat(200)}1${'}'.repeat(200)}\n`);
  box.expect(`zjgrep -c --where ${path(200)}=1 deep`, { stdout: '1\n' });
  box.refuses(`zjgrep --where ${path(1000)}=1 a`, /200 steps/);
  for (const pattern of ['a.'.repeat(1e6), 'a'.repeat(20e6)]) {
    box.write('pattern', pattern);
    box.refuses('zjgrep -f pattern a', /1,000,000 characters/);
  }
  box.refuses(`zfan -q '${'@('.repeat(60)}a${')'.repeat(60)}' -o out`, /50 deep/);
});

test('the arrays of one record cross into at most 100,000 combinations', () => {
  const crossing = (length) => jsonLines(Object.fromEntries([...'ab'].map((key) => [key, [...Array(length).keys()]])));
  box.expect("zjgrep --count-by 'a[],b[]' | wc -l", { input: crossing(300), stdout: /^ *90000\n/ });
  box.refuses("zjgrep --count-by 'a[],b[]' --memory 200M", /100,000 combinations/, { input: crossing(6000) });
});

test('a list or a config has at most 500 MiB', () => {
  sparse('list', 700e6);
  for (const command of [
    "zjgrep --where 'a in @list' a",
    'zjgrep -f list a',
    'zfan --files-from list',
    'zfan --config list',
  ])
    box.refuses(command, /list: is over 500 MiB/);
});
