// What a release stored (reports, sharded reports, outputs and a config.toml) still resumes and opens.
// fixtures/release-0.1.0 is what commit 8745c22 wrote under fixtures/make-release.sh.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const RELEASE = join(ROOT, 'test/fixtures/release-0.1.0');
const NEEDS = needs('/proc/self/cwd', 'zstd');
const OUTPUTS = ['plain', 'zstd', 'seekable', 'sharded', 'config'];
const REPORTS = ['plain', 'zstd', 'seekable', 'sharded-1', 'sharded-2', 'config'].map((name) => `${name}.ndjson`);

function restored() {
  const box = new Sandbox();
  box.expect(`cp -r "${RELEASE}/." . && touch -d @1700000000 in/*`);
  return box;
}

/** Repeats the release's runs, and gives the name of each input that was done again, once for each run that did it. */
function resume(box) {
  const before = REPORTS.map((report) => box.read(report));
  const { status, stderr } = box.run('bash -e runs.sh');
  assert.ok(status === 0 && !/warning/.test(stderr), stderr);
  const added = REPORTS.flatMap((report, index) => {
    assert.ok(box.read(report).startsWith(before[index]), `${report} lost records`);
    return box.records(report).slice(before[index].split('\n').length - 1);
  });
  assert.equal(added.length, 4 * OUTPUTS.length);
  return added.filter(({ status }) => status !== 'skipped').map(({ input }) => basename(input));
}

test('a finished run has nothing left to do', NEEDS, () => {
  const box = restored();
  assert.deepEqual(resume(box), []);
  for (const directory of OUTPUTS) box.expect(`diff -r ${directory} "${RELEASE}/${directory}"`);
});

test('a lost output and a changed input are done again, with the same content', NEEDS, () => {
  const box = restored();
  for (const directory of OUTPUTS) rmSync(box.path(join(directory, box.list(directory)[0])));
  // Its output is replaced only if the stored stamp shows that it is still ours.
  box.expect('touch in/b.jsonl.zst');
  const redone = ['a.jsonl.zst', 'b.jsonl.zst'].flatMap((name) => OUTPUTS.map(() => name));
  assert.deepEqual(resume(box).sort(), redone);
  for (const directory of OUTPUTS) box.same(`zstd -dcf ${directory}/*`, `zstd -dcf "${RELEASE}/${directory}"/*`);
});

test('stored outputs open whole, and a seekable one at any offset', NEEDS, () => {
  const box = restored();
  const wanted = `zstd -dc in/* | grep '"[abc]1"'`;
  for (const directory of ['plain', 'zstd', 'seekable', 'sharded']) {
    box.same(`zjcat ${directory}/*`, wanted);
    box.same(`zjgrep -h 44 ${directory}/*`, `${wanted} | grep 44`);
  }
  box.same('zjcat --skip-bytes 5000 seekable/a_*', 'tail -c +5001 plain/a_*');
  box.expect('zjcat --list --json seekable/a_*', { stdout: /"seekable":true/ });
});
