// What a release stored (reports, sharded reports, outputs, indexes and a config.toml) still resumes and opens.
// The fixtures are what fixtures/make-release.sh stored: release-0.1.0 under commit 8745c22, and the others under the commits
// that they are named after. fixtures/make-tables.sh added their tables/.
import assert from 'node:assert/strict';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const RELEASES = ['release-0.1.0', 'release-1bb118b', 'release-b92c778', 'release-904f8bf'].map((name) =>
  join(ROOT, 'test/fixtures', name),
);
const NEEDS = needs('/proc/self/cwd', 'zstd');
const OUTPUTS = ['plain', 'zstd', 'seekable', 'sharded', 'config'];
const REPORTS = ['plain', 'zstd', 'seekable', 'sharded-1', 'sharded-2', 'config'].map((name) => `${name}.ndjson`);
const NOTICE = /^zfan: doing \d inputs? again, which an earlier release finished under other rules$/gm;
/** Another zstd may compress the same records to other bytes. */
const CONTENTS = "find . -type f ! -name '*.ndjson' | sort | while read -r f; do echo $f; zstd -dcf $f; done";

function restored(release) {
  const box = new Sandbox();
  box.expect(`cp -r "${release}/." . && find . -type f -exec touch -d @1700000000 {} +`);
  // The upgrade step for a config that sets a report.
  box.write('runs.sh', box.read('runs.sh').replace(/^zfan$/m, 'zfan --config config.toml'));
  return box;
}

/** Repeats the release's runs, and gives the name of each input that was done again, once for each run that did it. */
function resume(box) {
  const before = REPORTS.map((report) => box.read(report));
  const { stderr } = box.expect('bash -e runs.sh', { stderr: /^(?!.*warning)/s });
  const added = REPORTS.flatMap((report, index) => {
    assert.ok(box.read(report).startsWith(before[index]), `${report} lost records`);
    return box.records(report).slice(before[index].split('\n').length - 1);
  });
  assert.equal(added.length, 4 * OUTPUTS.length);
  const redone = added.filter(({ status }) => status !== 'skipped').map(({ input }) => basename(input));
  return { redone, notices: stderr.match(NOTICE)?.length ?? 0 };
}

for (const release of RELEASES) {
  test(`${basename(release)}: a finished run is done again once, under today's rules`, NEEDS, () => {
    const box = restored(release);
    const first = resume(box);
    assert.deepEqual([first.redone.length, first.notices], [4 * OUTPUTS.length, REPORTS.length]);
    box.expect(`find ${OUTPUTS.join(' ')} -type f ! -newer runs.sh`, { stdout: '' });
    box.same(CONTENTS.replace('.', OUTPUTS.join(' ')), `cd "${release}"; ${CONTENTS.replace('.', OUTPUTS.join(' '))}`);
    assert.deepEqual(resume(box), { redone: [], notices: 0 });
  });

  test(`${basename(release)}: its report vouches for no altered output, and for no other query`, NEEDS, () => {
    const box = restored(release);
    const [plain] = box.read('runs.sh').split('\n');
    box.refuses(`${plain} -i`, /was made with another query/);
    box.write('plain/b_filtered.jsonl', 'mine\n');
    box.expect(`rm plain/a_*; ${plain}`, { status: 2, stderr: /b_filtered.jsonl has changed since it was written/ });
    assert.equal(box.read('plain/b_filtered.jsonl'), 'mine\n');
    box.same('cat plain/[ac]_*', `cat "${release}"/plain/[ac]_*`);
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
  test(`${basename(release)}: a stored split is made again in the same folders`, NEEDS, () => {
    const box = restored(release);
    box.expect('tar xf split.tar.gz; cp -r split before');
    box.expect('bash split.sh; diff -r before split', { stderr: /other rules.*1 written/s });
    box.expect('bash split.sh', { stderr: /1 skipped/ });
  });

  test(`${basename(release)}: an output that gets a new name replaces the one with the old`, NEEDS, () => {
    const box = restored(`${release}/tables`);
    const renamed = `sed -E '/^..(fields|zstd|split|log)/ s/\\.(tsv|log)(\\.zst)?$/.jsonl\\2/'`;
    box.expect('bash -e runs.sh', { stderr: /^(?!.*warning)/s });
    box.same(CONTENTS, `cd "${release}/tables"; ${CONTENTS} | ${renamed}`);
    box.expect('bash -e runs.sh', { stderr: /^(?!.*(warning|other rules|\d written|with no match))/s });
  });

  test(`${basename(release)}: a stored index gives the lines that a plain search gives`, NEEDS, () => {
    const box = restored(release);
    const file = 'times/indexed.jsonl.zst';
    box.expect(`zjcat --test ${file}`);
    for (const [query, text] of [
      ["--where 't<2017-01-01' --where 't>=2016-12-31T23:59Z'", '23:59:60'],
      ["--where 't<1970-01-01'", 'date'],
      [`--where 't.$date<1970-01-01' --where 't.$date>=1969-01-01'`, 'date'],
    ])
      assert.equal(box.run(`zjgrep ${query} ${file}`).stdout, box.expect(`zstd -dc ${file} | grep ${text}`).stdout);
    for (const condition of ['t>5', 't<5', 't<=2016-12-31', 't=2016-12-31', 't=null', 't>=2016']) {
      const [found, full] = ['', '--ignore-index'].map((option) =>
        box.run(`zjgrep --where '${condition}' ${option} ${file}`),
      );
      assert.deepEqual([found.stdout, found.stderr, found.status], [full.stdout, full.stderr, full.status]);
    }
    box.run(`zfan --no-config ${file} -w -e date --no-write --report r`);
    assert.ok(box.records('r')[0].bytesSkipped > 0);
  });
}

test('an output with an old name is kept if it was altered, and a run in place does not read it', NEEDS, () => {
  const box = restored(`${RELEASES[1]}/tables`);
  const [fields] = box.read('runs.sh').split('\n');
  box.expect(`echo mine >> fields/a_filtered.tsv; ${fields}`, { status: 2, stderr: /a_filtered.tsv has changed/ });
  assert.deepEqual(box.list('fields'), ['a_filtered.tsv']);
  box.expect(`${fields.replace('/in ', "/in '/proc/self/cwd/fields/*' ")} --force`, { stderr: /2 inputs in/ });
  assert.deepEqual(box.list('fields'), ['a_filtered.jsonl']);
});

test('a stored file that is clustered gives the records of a value, and skips the others', NEEDS, () => {
  const box = restored(RELEASES[3]);
  box.same('zjgrep --where user=a3 clustered.jsonl.zst', `zstd -dc in/a.jsonl.zst | grep '"a3"'`);
  box.expect('zfan -q --no-config clustered.jsonl.zst --where user=a3 --no-write --report r');
  assert.ok(box.records('r')[0].bytesSkipped > 0);
});
