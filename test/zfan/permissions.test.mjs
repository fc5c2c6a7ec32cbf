// Nothing that zfan makes is open to more people than its input.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { needs, Sandbox, until } from '../support/shell.mjs';

const RECORDS = '{"k":"x"}\n';
/** Any group but the one that new files get. Only root can hand a file to a group that it is not in. */
const OTHER_GROUP = process.getuid() === 0 ? 12345 : process.getgroups().find((gid) => gid !== process.getgid());

/** Runs a script under a umask that takes nothing away, and lists the mode of all that is below `out`. */
function modes(box, script) {
  const listing = "find out -mindepth 1 -printf '%P %m\\n' | sort";
  return box.expect(`umask 0; ${script}; ${listing}`).stdout.split('\n').slice(0, -1);
}

test("an output has its input's permissions to read and write, within the umask", () => {
  const box = new Sandbox({ a: RECORDS, b: RECORDS, c: RECORDS, d: RECORDS });
  box.expect('chmod 600 a; chmod 640 b; chmod 777 c; chmod 444 d');
  const run = 'zfan -q a b c d -o out --suffix=';
  assert.deepEqual(modes(box, run), ['a 600', 'b 640', 'c 666', 'd 644']);
  assert.deepEqual(modes(box, `umask 027; chmod 600 d; ${run} --force`), ['a 600', 'b 640', 'c 640', 'd 600']);
});

test("what the input's group may do is not handed to another group", { skip: OTHER_GROUP === undefined }, () => {
  const box = new Sandbox({ a: RECORDS, b: RECORDS, c: RECORDS });
  box.expect(`chmod 660 a; chmod 664 b; chmod 604 c; chgrp ${OTHER_GROUP} a b c`);
  assert.deepEqual(modes(box, 'zfan -q a b c -o out --suffix='), ['a 600', 'b 644', 'c 600']);
  assert.deepEqual(modes(box, 'rm -r out; zfan -q a --split-by k -o out'), ['k=x 700', 'k=x/a_filtered 600']);
  const shared = `rm -r out; mkdir out; chgrp ${OTHER_GROUP} out; chmod g+s out`;
  assert.deepEqual(modes(box, `${shared}; zfan -q a -o out`), ['a_filtered 660']);
});

test('a report and the folders of a split, which tell values, are as closed as the most private input', () => {
  const box = new Sandbox({ a: RECORDS, b: RECORDS });
  box.expect('chmod 600 a; chmod 644 b');
  assert.deepEqual(modes(box, 'zfan -q a b --split-by k -o out/split --report out/report'), [
    'report 600',
    'split 700',
    'split/k=x 700',
    'split/k=x/a_filtered 600',
    'split/k=x/b_filtered 644',
  ]);
});

test('a partial output is as closed as its input', needs('gzip'), () => {
  const box = new Sandbox();
  box.expect('seq 99999 | gzip > whole; head -c 90000 whole > a.gz; chmod 600 a.gz');
  assert.deepEqual(modes(box, 'zfan a.gz --keep-partial -o out 2> /dev/null'), ['a_filtered.partial 600']);
});

for (const flags of ['', '--split-by k --memory 64M']) {
  test(`temporary files are closed from the start ${flags}`, async (context) => {
    const box = new Sandbox();
    box.expect('mkfifo -m 600 a');
    const run = box.start(['sh', '-c', `umask 0; exec zfan -q a -o out ${flags}`]);
    const writer = box.start(['sh', '-c', `exec > a; seq -f '{"k":"x","n":%.0f}' 2000000; exec cat`]);
    context.after(() => [run, writer].map(({ child }) => child.kill()));
    await until(() => box.list('out').length > 0);
    const seen = modes(box, 'true');
    writer.child.stdin.end();
    assert.equal(await run.ended, 0);
    for (const entry of seen) assert.match(entry, /^\.zfan-.* [67]00$/);
  });
}
