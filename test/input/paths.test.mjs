// The rules that other systems and disks have for paths, given as data.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { UNIX, WINDOWS } from '../../dist/shared/input/find/platform.js';
import { plainStats } from '../../dist/shared/input/find/stats.js';
import { naming, refuseCollisions } from '../../dist/zfan/outputs.js';
import { onceFree } from '../../dist/zfan/store/disk.js';
import { Temporaries } from '../../dist/zfan/store/temporaries.js';
import { needs, Sandbox } from '../support/shell.mjs';

const [COMPOSED, DECOMPOSED] = ['\u00e9', 'e\u0301'];

test('outputs collide if the disk takes their names for one', () => {
  const ntfs = (_, one, other) => one.toUpperCase() === other.toUpperCase();
  const apfs = (_, one, other) => ntfs(_, one.normalize(), other.normalize());
  const check = (disk, outputs, report) => () =>
    refuseCollisions(
      outputs.map((output) => ({ path: 'in', output })),
      report,
      disk,
    );
  assert.throws(check(ntfs, ['o/Log', 'o/x', 'o/log']), /o\/Log, which on this disk is also o\/log/);
  assert.throws(check(ntfs, ['o/A/x', 'o/a/x']), /would both be written/);
  assert.throws(check(apfs, [COMPOSED.toUpperCase(), DECOMPOSED]), /would both be written/);
  assert.throws(check(ntfs, ['o/log'], 'o/LOG'), /is the report/);
  assert.doesNotThrow(check(ntfs, [COMPOSED, DECOMPOSED, 'o/A/x', 'o/a/y']));
});

test('a disk that tells names apart gets an output for each', { skip: process.platform !== 'linux' }, () => {
  const names = ['Log', DECOMPOSED, 'log', COMPOSED];
  const box = new Sandbox(Object.fromEntries(names.map((name) => [`in/${name}`, 'x\n'])));
  box.expect('zfan -q in/* -o out --suffix=');
  assert.deepEqual(box.list(), [...names.map((name) => `in/${name}`), ...names.map((name) => `out/${name}`)]);
});

test('outputs collide through a link between their folders', () => {
  const box = new Sandbox({ 'in/a/x': '1\n', 'in/b/x': '2\n' });
  box.refuses("mkdir -p out/a; ln -s a out/b; zfan 'in/*/x' -o out", /would both be written/);
});

test('a suffix cannot hold what the system keeps out of names', () => {
  for (const values of [{ suffix: '\\..\\x' }, { fileExtension: 'a:stream' }]) {
    assert.throws(() => naming(values, 'out', false, WINDOWS), /cannot hold/);
    assert.doesNotThrow(() => naming(values, 'out', false, UNIX));
  }
});

test('files are told apart when inode numbers are huge, or all 0', () => {
  const box = new Sandbox({ a: '', b: '' });
  box.expect('ln -s a link');
  const identity = (name, ino) =>
    plainStats(Object.assign(statSync(box.path(name), { bigint: true }), { ino }), box.path(name)).identity;
  assert.notEqual(identity('a', 2n ** 60n), identity('b', 2n ** 60n + 1n));
  assert.notEqual(identity('a', 0n), identity('b', 0n));
  assert.equal(identity('a', 0n), identity('link', 0n));
});

test('on Windows, a rename is tried again while the file is in use', () => {
  const tries = (code, platform) => {
    let count = 0;
    onceFree(() => {
      if (++count < 3) throw Object.assign(new Error(code), { code });
    }, platform);
    return count;
  };
  assert.equal(tries('EBUSY', WINDOWS), 3);
  assert.throws(() => tries('ENOSPC', WINDOWS), /ENOSPC/);
  assert.throws(() => tries('EPERM', UNIX), /EPERM/);
});

test("a temporary name holds the FNV-1a hash of its output's, as earlier releases' do", () => {
  // A test vector of the FNV specification.
  assert.equal(basename(new Temporaries().pathFor('out/foobar')).split('-')[1], 0x85944171f73967e8n.toString(36));
});

test('finding inputs takes one stat for each, and none for an output', needs('strace'), () => {
  const box = new Sandbox({ 'in/one.zst': '', 'in/two.zst': '', 'out/other': '' });
  // The last shard has no share, so nothing is read.
  box.expect('strace -f -o trace -e trace=%file zfan -q --no-write --shard 3/3 in -o out');
  assert.equal(box.read('trace').match(/one\.zst|one_filtered/g).length, 1);
});
