// Reports, resuming and shards.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { settingsDigest } from '../../dist/zfan/digest.js';
import { takeShare } from '../../dist/zfan/shard.js';
import { seeded, seq, zst } from '../support/data.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const RUN = 'zfan -q in -o out -f list --report report --resume';
const fresh = () => new Sandbox({ 'in/a.zst': zst('x\nx\ny\n'), 'in/b.zst': zst('y\n'), list: 'x\n' });

/** Runs, and gives the status that each input got this time. */
function statuses(box, command) {
  box.expect(command, { stderr: /^(zfan: skipped.*\n)?$/ });
  return box
    .records('report')
    .slice(-2)
    .toSorted((a, b) => a.input.localeCompare(b.input))
    .map(({ status }) => status)
    .join(' ');
}

test('a record says what became of its input', () => {
  const box = fresh();
  box.write('in/c.zst', 'rubbish');
  box.refuses(RUN, /c.zst/);
  const [written, noMatch, failed] = box.records('report');
  const { seconds, inputPath, inputStamp, outputPath, outputStamp, settingsDigest: digest, ...plain } = written;
  const counts = { lines: 3, selected: 2, bytesRead: box.read('in/a.zst').length, bytesDecoded: 6, bytesWritten: 4 };
  assert.deepEqual(plain, {
    version: 1,
    input: 'in/a.zst',
    output: 'out/a_filtered',
    status: 'written',
    ...counts,
    error: null,
    errorCode: null,
    bytesSkipped: 0,
    badLines: 0,
    warnings: [],
    rulesVersion: 2,
  });
  assert.ok(seconds >= 0 && inputPath.endsWith('/in/a.zst') && inputStamp && digest);
  assert.ok(outputPath.endsWith('/out/a_filtered') && outputStamp);
  assert.deepEqual(
    [noMatch.status, noMatch.output, failed.status, failed.errorCode],
    ['no-match', null, 'failed', 'NOT_COMPRESSED'],
  );
  assert.equal(JSON.parse(box.expect('zfan -q in/a.zst --no-write --report -').stdout).status, 'counted');
});

test('--resume skips what is done, and redoes what changed or lost its output', () => {
  const box = fresh();
  assert.equal(statuses(box, RUN), 'written no-match');
  assert.equal(statuses(box, RUN), 'skipped skipped');
  assert.equal(statuses(box, `rm out/a_filtered; ${RUN} -j1`), 'written skipped');
  box.write('new.zst', zst('x\ny\ny\n'));
  assert.equal(statuses(box, `touch -r in/a.zst new.zst; cp -p new.zst in/a.zst; ${RUN}`), 'written skipped');
  assert.equal(box.read('out/a_filtered'), 'x\n');
  assert.equal(statuses(box, `mv in/a.zst t; mv in/b.zst in/a.zst; mv t in/b.zst; ${RUN}`), 'no-match written');
  assert.deepEqual(box.list('out'), ['b_filtered']);
});

test('--resume replaces no output but the one that it recorded', () => {
  const box = fresh();
  box.write('in/sub/a.zst', zst('xx\n'));
  box.expect(`${RUN} -r`);
  box.refuses(`touch -t 202001010000 in/sub/a.zst; ${RUN.replace(' in ', ' in/sub ')}`, /out\/a_filtered exists/);
  assert.equal(box.read('out/a_filtered'), 'x\nx\n');
  box.write('out/b_filtered', 'from another run\n');
  box.expect(`touch -t 202001010000 in/b.zst; ${RUN}`, { status: 2, stderr: /out\/b_filtered exists/ });
  assert.equal(box.read('out/b_filtered'), 'from another run\n');
});

test('--resume fails an input whose output was altered, and --force redoes only that', () => {
  const box = fresh();
  box.expect(`${RUN}; printf 'z\\nz\\n' > out/a_filtered; ${RUN}`, { status: 2, stderr: /a_filtered has changed/ });
  assert.equal(statuses(box, `${RUN} --skip-existing`), 'skipped skipped');
  assert.equal(statuses(box, `${RUN} --force`), 'written skipped');
  assert.equal(box.read('out/a_filtered'), 'x\nx\n');
});

test('lines that could not be written to stdout are not recorded as written', needs('/dev/full'), () => {
  const box = fresh();
  box.refuses('zfan -q in -o - --report report > /dev/full', /no space/);
  assert.deepEqual(box.records('report'), []);
});

test('--resume refuses a report made with another query or other output settings', () => {
  const box = fresh();
  box.expect(RUN);
  for (const change of ['-i', '--zstd', '--suffix _x', '-o other', "--where 'a exists'"])
    box.refuses(`${RUN} ${change}`, /another query/);
  box.refuses(`echo y > list; ${RUN}`, /another query/);
  box.refuses('zfan in --resume', /--report FILE/);
});

test('a record of earlier rules is done again whatever its list, and one of later rules is refused', () => {
  const box = fresh();
  const edit = (change) => {
    const records = box.records('report').map((record) => `${JSON.stringify({ ...record, ...change })}\n`);
    box.write('report', records.join(''));
  };
  const run = `${RUN} --shard 1/1`;
  box.expect(run);
  edit({ listDigest: 'another' });
  box.refuses(run, /another input list/);
  edit({ rulesVersion: 3 });
  box.refuses(run, /a later version/);
  edit({ rulesVersion: undefined });
  box.expect(run, { stderr: 'zfan: doing 2 inputs again, which an earlier release finished under other rules\n' });
  assert.equal(statuses(box, run), 'skipped skipped');
});

test('an input is not taken for an earlier output because both lie in folders such as v=1 and v=2', () => {
  for (const [flags, input, output] of [
    ['', 'v=1/a.zst', 'v=2/a.zst'],
    ['--split-by k', 'v=1/k=x/a.zst', 'v=2/k=x/a.zst'],
  ]) {
    const box = new Sandbox({ [input]: zst('{"k":"x"}\n') });
    const run = `zfan -q ${input.replace('/a.zst', '')} -o v=2 --suffix= --zstd ${flags} --report report --resume`;
    box.expect(`${run}; sed -i 's/"rulesVersion":2,//' report`);
    box.expect(`${run}; zjcat ${output}`, { stdout: '{"k":"x"}\n', stderr: /doing 1 input again/ });
    assert.deepEqual(
      box.records('report').map(({ status }) => status),
      ['written', 'written'],
    );
  }
});

test('the files of an earlier split are not read as inputs, though they now get another name', () => {
  const box = new Sandbox({ 'd/a.log.zst': zst('{"k":"x"}\n') });
  const run = 'zfan -qr d -o d --fields k --split-by k --zstd --report report --resume';
  box.expect(run);
  // As release 0.2.0 named the file. A split's stamp covers the folders and the content.
  const [{ rulesVersion, outputPath, ...record }] = box.records('report');
  box.write('report', `${JSON.stringify({ ...record, outputPath: outputPath.replace('.jsonl', '.log') })}\n`);
  box.expect(`mv d/k=x/a_filtered.{jsonl,log}.zst; ${run}`, { stderr: /^zfan: doing 1 input again[^\n]*\n$/ });
  assert.deepEqual(box.list('d'), ['a.log.zst', 'k=x/a_filtered.jsonl.zst']);
});

test('a report on a pipe that closes early does not let a part of the run pass for all', () => {
  const box = new Sandbox(Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`in/${at}.zst`, zst('x\n')])));
  const { status } = box.run('zfan -q in -e x -o o --report - | head -n 1');
  assert.ok(status === 2 || (status === 0 && box.list('o').length === 300));
});

test('the settings digest of a stored report stays what it was', () => {
  const names = { directory: '/out', suffix: '_filtered', extension: '', compressed: true };
  // sha256sum of [[["pattern",["x"]],["ignoreCase",true]],[["a","b"]],"/out","_filtered","",[0,""]]
  assert.equal(
    settingsDigest({ ignoreCase: true, pattern: ['x'], strict: false, threads: 3 }, names, [['a', 'b']]),
    '98a230456b21cc30',
  );
});

test('a torn last record is dropped, and a file that is no report is left alone', () => {
  const box = fresh();
  assert.equal(statuses(box, `${RUN}; truncate -s -20 report; ${RUN}`), 'skipped no-match');
  assert.equal(box.records('report').length, 3);
  for (const mine of ['notes', '{"version":3,"sources":[]}']) {
    box.write('mine', mine);
    box.refuses('zfan in --report mine', /not a zfan report/);
    assert.equal(box.read('mine'), mine);
  }
  box.refuses('zfan in --report /dev/null --resume', /regular file/);
});

test('the shards of any N cover each input exactly once, in balance', () => {
  const inputs = fc.array(fc.tuple(fc.nat(1000), fc.boolean()), { maxLength: 40 });
  const property = (kinds, count) => {
    const files = kinds.map(([size, isUrl], at) =>
      isUrl ? { path: `http://host/${at}`, remote: {} } : { path: `f${at}`, stats: { size } },
    );
    const shareOf = (_, at) => takeShare(at % 2 ? files.toReversed() : files, { index: at + 1, count }).share;
    const shares = Array.from({ length: count }, shareOf);
    const pathsOf = (some) => some.map(({ path }) => path).sort();
    assert.deepEqual(pathsOf(shares.flat()), pathsOf(files));
    const spread = (weigh) => {
      const loads = shares.map((share) => share.reduce((sum, file) => sum + weigh(file), 0));
      return Math.max(...loads) - Math.min(...loads);
    };
    assert.ok(spread(({ stats }) => (stats ? stats.size + 1 : 0)) <= Math.max(0, ...kinds.map(([size]) => size)) + 1);
    assert.ok(spread(({ remote }) => (remote ? 1 : 0)) <= 1);
  };
  fc.assert(fc.property(inputs, fc.integer({ min: 1, max: 12 }), property), seeded(300));
});

test('shards that start at different times in one directory still agree', () => {
  const names = ['a', 'b', 'c', 'd', 'e', 'f', 'g'];
  const box = new Sandbox(Object.fromEntries(names.map((name, index) => [`${name}.zst`, zst(seq(100 * (index + 1)))])));
  const shard = (index) => `zfan -q '*' --zstd --shard ${index}/3 --report 'r{shard}' --resume`;
  box.expect(`${shard(2)}; ${shard(3)}; ${shard(1)}`);
  const done = ['r1', 'r2', 'r3'].flatMap((name) => box.records(name)).map(({ input, status }) => `${input} ${status}`);
  assert.deepEqual(
    done.sort(),
    names.map((name) => `${name}.zst written`),
  );
  box.refuses(`cp a.zst h.zst; ${shard(1)}`, /another input list/);
  box.refuses('zfan --shard 0/3', /K from 1 to N/);
});
