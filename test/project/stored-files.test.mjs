// What a release stored (reports, sharded reports, outputs and a config.toml) still resumes and opens.
// The fixtures are what fixtures/make-release.sh stored: release-0.1.0 under commit 8745c22, and the others under the commits
// that they are named after. fixtures/make-tables.sh added their tables/.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const RELEASES = ['release-0.1.0', 'release-1bb118b', 'release-b92c778'].map((name) =>
  join(ROOT, 'test/fixtures', name),
);
const NEEDS = needs('/proc/self/cwd', 'zstd');
const OUTPUTS = ['plain', 'zstd', 'seekable', 'sharded', 'config'];
const REPORTS = ['plain', 'zstd', 'seekable', 'sharded-1', 'sharded-2', 'config'].map((name) => `${name}.ndjson`);

function restored(release) {
  const box = new Sandbox();
  box.expect(`cp -r "${release}/." . && find . -type f -exec touch -d @1700000000 {} +`);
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

for (const release of RELEASES) {
  test(`${basename(release)}: a finished run has nothing left to do`, NEEDS, () => {
    const box = restored(release);
    assert.deepEqual(resume(box), []);
    for (const directory of OUTPUTS) box.expect(`diff -r ${directory} "${release}/${directory}"`);
  });

  test(`${basename(release)}: a lost output and a changed input are done again, with the same content`, NEEDS, () => {
    const box = restored(release);
    for (const directory of OUTPUTS) rmSync(box.path(join(directory, box.list(directory)[0])));
    // Its output is replaced only if the stored stamp shows that it is still ours.
    box.expect('touch in/b.jsonl.zst');
    const redone = ['a.jsonl.zst', 'b.jsonl.zst'].flatMap((name) => OUTPUTS.map(() => name));
    assert.deepEqual(resume(box).sort(), redone);
    for (const directory of OUTPUTS) box.same(`zstd -dcf ${directory}/*`, `zstd -dcf "${release}/${directory}"/*`);
  });

  test(`${basename(release)}: stored outputs open whole, and a seekable one at any offset`, NEEDS, () => {
    const box = restored(release);
    const wanted = `zstd -dc in/* | grep '"[abc]1"'`;
    for (const directory of ['plain', 'zstd', 'seekable', 'sharded']) {
      box.same(`zjcat ${directory}/*`, wanted);
      box.same(`zjgrep -h 44 ${directory}/*`, `${wanted} | grep 44`);
    }
    box.same('zjcat --skip-bytes 5000 seekable/a_*', 'tail -c +5001 plain/a_*');
    box.expect('zjcat --list --json seekable/a_*', { stdout: /"seekable":true/ });
  });
}

for (const release of RELEASES.slice(1)) {
  test(`${basename(release)}: a stored split resumes, and is made again in the same folders`, NEEDS, () => {
    const box = restored(release);
    box.expect('tar xf split.tar.gz; cp -r split before');
    box.expect('bash split.sh', { stderr: /1 skipped/ });
    box.expect('rm split/k=%41/*; bash split.sh; diff -r before split', { stderr: /1 written/ });
  });

  test(`${basename(release)}: the outputs of tables keep their names, so each record is there once`, NEEDS, () => {
    const box = restored(`${release}/tables`);
    const repeat = (script) => {
      const { stderr } = box.expect(script, { stderr: /^(?!.*warning)/s });
      // Another zstd may compress the same records to other bytes.
      const contents = "find . -type f ! -name '*.ndjson' | sort | while read -r f; do echo $f; zstd -dcf $f; done";
      box.same(contents, `cd "${release}/tables"; ${contents}`);
      return stderr;
    };
    assert.doesNotMatch(repeat('bash -e runs.sh'), /\d (written|with no match)/);
    assert.match(repeat('touch in/*; bash -e runs.sh'), /1 written/);
    assert.match(repeat("sed 's/--resume/--force/; s/--report [^ ]*//' runs.sh | bash -e"), /1 written/);
  });
}

test(
  'an output that is there under both its names is warned of, and a table of rows is not taken for one',
  NEEDS,
  () => {
    const box = restored(`${RELEASES[1]}/tables`);
    const job = 'zfan -q in/a.tsv.zst --where n=1';
    box.expect(`cp fields/a_filtered.{tsv,jsonl}; ${job} --fields user -o fields --force`, {
      stderr: /a_filtered.tsv is an earlier release's name for .*a_filtered.jsonl, so its records are there twice/,
    });
    box.expect(`${job} -o new; ${job} --fields user -o new`);
    assert.deepEqual(box.list('new'), ['a_filtered.jsonl', 'a_filtered.tsv']);
  },
);

test(
  'an index that was made under the first rules for times loses no line, and its words still save work',
  NEEDS,
  () => {
    const box = restored(RELEASES[1]);
    const file = 'times/indexed.jsonl.zst';
    box.expect(`zjcat --test ${file}`);
    const wanted = [
      ["--where 't<2017-01-01' --where 't>=2016-12-31T23:59Z'", '23:59:60'],
      ["--where 't<1970-01-01'", 'date'],
      [`--where 't.$date<1970-01-01' --where 't.$date>=1969-01-01'`, 'date'],
    ];
    for (const [query, text] of wanted) {
      assert.equal(
        box.run(`zjgrep ${query} ${file}`).stdout,
        box.expect(`zstd -dc ${file} | grep ${text}`).stdout,
        query,
      );
    }
    box.run(`zfan ${file} -w -e date --no-write --report r`);
    assert.ok(box.records('r')[0].bytesSkipped > 0);
  },
);
