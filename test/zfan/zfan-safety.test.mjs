// Whatever happens to a run, no final name holds partial data, and a later run finishes the job.
import assert from 'node:assert/strict';
import { existsSync, watch } from 'node:fs';
import { open } from 'node:fs/promises';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { seeded, seq, zst } from '../support/data.mjs';
import { Sandbox, until } from '../support/shell.mjs';

const NAMES = ['a', 'b', 'c', 'd'];
/** The versions that an input goes through. All the long ones make an output of several pieces. */
const VERSIONS = [seq(500_000), seq(900_000, 400_000), 'nothing to select\n', seq(300)];
const PACKED = VERSIONS.map((text) => zst(text));
const OUTPUTS = VERSIONS.map((text) => text.replace(/^[^1\n]*\n/gm, ''));
const RUN = ['zfan', '-q', 'in', '-e', '1', '-o', 'out'];
const SKIP = ['--skip-existing'];
const RESUME = ['--report', 'report', '--resume', ...SKIP];
const isTemporary = (name) => name.endsWith('.tmp');

const mode = fc.constantFrom(SKIP, RESUME, RESUME, ['--force']);
const step = fc.oneof(
  fc.record({ type: fc.constant('run'), mode }),
  { arbitrary: fc.record({ type: fc.constant('kill'), mode, afterEvents: fc.nat(8) }), weight: 2 },
  fc.record({ type: fc.constant('failed write'), mode }),
  fc.record({ type: fc.constant('shards'), mode: fc.constantFrom(SKIP, ['--force']) }),
  {
    arbitrary: fc.record({ type: fc.constant('change'), name: fc.constantFrom(...NAMES), version: fc.nat(3) }),
    weight: 2,
  },
);

const ACTIONS = {
  run: (box, { mode }) => assert.equal(box.run([...RUN, ...mode]).status, 0),
  'failed write': (box, { mode }) =>
    assert.match(
      box.run(`ulimit -f 1200; ${[...RUN, ...mode].join(' ')}`).stderr,
      /^(.*(file too large|skipped).*\n)*$/,
    ),
  async kill(box, { mode, afterEvents }) {
    const { child, ended } = box.start([...RUN, ...mode]);
    let events = 0;
    const watcher = watch(box.path('out'), () => events++ === afterEvents && child.kill('SIGKILL'));
    await ended;
    watcher.close();
  },
  async shards(box, { mode }) {
    assert.deepEqual(
      await Promise.all([1, 2, 3].map((index) => box.start([...RUN, ...mode, '--shard', `${index}/3`]).ended)),
      [0, 0, 0],
    );
  },
  change(box, { name, version }, history) {
    box.write(`in/${name}.zst`, PACKED[version]);
    history[name].push(version);
  },
};

test('random runs, kills, failed writes, changes and shards end as one clean run does', () => {
  const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 7 }), async (steps) => {
    const history = Object.fromEntries(NAMES.map((name, index) => [name, [index % 2]]));
    const box = new Sandbox(Object.fromEntries(NAMES.map((name) => [`in/${name}.zst`, PACKED[history[name][0]]])));
    box.expect('mkdir out');
    for (const each of steps) {
      await ACTIONS[each.type](box, each, history);
      for (const name of NAMES) assert.ok(box.read(`in/${name}.zst`, null).equals(PACKED[history[name].at(-1)]));
      for (const file of box.list('out').filter((name) => !isTemporary(name))) {
        assert.ok(
          history[file[0]].some((version) => OUTPUTS[version] === box.read(`out/${file}`)),
          `${file} is partial`,
        );
      }
    }
    // An output that no report knows is kept, even if its input has changed since. Only --force redoes that one.
    const hasUnrecorded = steps.some(({ type, mode }) => type === 'kill' || (mode && mode !== RESUME));
    ACTIONS.run(box, { mode: hasUnrecorded && steps.some(({ type }) => type === 'change') ? ['--force'] : RESUME });
    const wanted = NAMES.map((name) => [`${name}_filtered`, OUTPUTS[history[name].at(-1)]]).filter(
      ([, text]) => text !== '',
    );
    assert.deepEqual(
      box.list('out'),
      wanted.map(([name]) => name),
    );
    for (const [name, text] of wanted) assert.ok(box.read(`out/${name}`) === text, `${name} is stale`);
  });
  return fc.assert(property, { ...seeded(12), endOnFailure: true });
});

/** A run that has written part of out/NAME_filtered, and waits for more input. */
async function stalledRun(box, name) {
  const before = box.list('out').length;
  box.expect(`mkfifo ${name}`);
  const run = box.start(['zfan', '-q', name, '-o', 'out']);
  const writer = box.start(['sh', '-c', `exec > ${name}; seq 400000; exec cat`]);
  await until(() => box.list('out').length > before);
  return { ...run, finish: () => writer.child.stdin.end() };
}

test("a run clears its own inputs' leftovers, never a live run's or another input's", async () => {
  const box = new Sandbox({ 'in/live': 'x\n', 'in/dead': 'x\n' });
  const runs = {
    live: await stalledRun(box, 'live'),
    dead: await stalledRun(box, 'dead'),
    other: await stalledRun(box, 'other'),
  };
  for (const { child, ended, finish } of [runs.dead, runs.other]) {
    child.kill('SIGKILL');
    await ended;
    finish();
  }
  box.expect('zfan -q in/live in/dead -o out');
  assert.equal(box.list('out').filter(isTemporary).length, 2);
  runs.live.finish();
  assert.equal(await runs.live.ended, 0);
  assert.equal(box.read('out/live_filtered'), seq(400_000));
});

test("another machine's temporary file is cleared only once it has gone stale", async () => {
  const box = new Sandbox({ 'in/a': 'x\n' });
  const { child, ended, finish } = await stalledRun(box, 'a');
  child.kill('SIGKILL');
  await ended;
  finish();
  const [name] = box.list('out');
  const foreign = name.split('-').with(2, 'elsewhere').join('-');
  box.expect(`mv out/${name} out/${foreign}; zfan -q in/a -o out; test -e out/${foreign}`);
  box.expect(`touch -t 202001010000 out/${foreign}; zfan -q in/a -o out --force; ls -A out`, {
    stdout: 'a_filtered\n',
  });
});

test('SIGINT removes the unfinished output', async () => {
  const box = new Sandbox();
  const { child, ended, finish } = await stalledRun(box, 'a');
  child.kill('SIGINT');
  assert.deepEqual([await ended, box.list('out')], [130, []]);
  finish();
});

test('an interrupted run says how to carry on, if it can', async () => {
  const cases = [
    ['--report r', 'with --resume'],
    ['--report r --resume', 'again'],
    ['--report r --force', 'with --resume'],
    ['', 'with --skip-existing'],
    ['--report /dev/null', 'with --skip-existing'],
    ['--skip-existing', 'again'],
    ['--force', undefined],
    ['--report r --no-write', undefined],
  ];
  for (const [options, change] of cases) {
    // The larger input goes first. The command stalls on the other one, unless the file `go` exists.
    const box = new Sandbox({ a: 'first\nfirst\n', b: 'second\n' });
    const pre = 'tee seen; ! grep -q second seen || test -e go || { touch stalled; sleep 60; }';
    const command = `exec zfan -q -j1 a b -o out --pre '${pre}' ${options}`;
    const { child, seen, ended } = box.start(['bash', '-c', command]);
    await until(() => existsSync(box.path('stalled')) && (!change || existsSync(box.path('out/a_filtered'))));
    child.kill('SIGTERM');
    const advice = `zfan: interrupted after 1 of 2 inputs; to carry on, run the same command ${change}\n`;
    assert.deepEqual([await ended, seen.stderr], [143, change ? advice : '']);
    if (!change) continue;
    box.expect(`touch go; ${command} ${/--.*/.exec(seen.stderr) ?? ''}`, { stderr: /^zfan: skipped 1 input/ });
    assert.deepEqual([box.read('out/a_filtered'), box.read('out/b_filtered')], ['first\nfirst\n', 'second\n']);
  }
});

test("a Ctrl-C that also ends a pipe's writer does not pass for the end of the input", async () => {
  const box = new Sandbox();
  box.expect('mkfifo a');
  const { child, seen, ended } = box.start(['zfan', '--no-write', 'a']);
  const writer = await open(box.path('a'), 'w');
  // More than a pipe holds, so zfan is reading by the time this is written.
  await writer.writeFile(seq(100_000));
  await sleep(200);
  // While it is stopped, the signal and the end of the input arrive together.
  child.kill('SIGSTOP');
  await writer.close();
  child.kill('SIGINT');
  child.kill('SIGCONT');
  assert.deepEqual([await ended, String(seen.stdout)], [130, '']);
});

test('a signal stops a run that waits for a named pipe to get a writer', async () => {
  const box = new Sandbox();
  box.expect('mkfifo silent');
  const { child, ended } = box.start(['zfan', '-q', 'silent', '-o', 'out']);
  await until(() => existsSync(box.path('out')));
  child.kill('SIGTERM');
  assert.equal(await ended, 143);
});

test('pipes are read whole, however early or late their writers come', () => {
  new Sandbox().expect(
    'mkfifo late; (sleep 0.5; seq 99999 > late) & zfan -q --no-write late <(seq 7) <(:) | cut -d: -f2',
    {
      stdout: '99999\n7\n0\n',
    },
  );
});

test('a file that shrinks while it is read fails, and one that grows does not', () => {
  const half = zst(seq(1_000_000));
  // Once the reading is under way, another program gives the file a new size.
  const box = new Sandbox({
    'resize.js': `const fs = require('node:fs'), { readSync } = fs;
      let total = 0;
      fs.readSync = (...given) => {
        if (total > 2 ** 17) fs.truncateSync('a', Number(process.env.SIZE));
        const count = readSync(...given);
        if (fs.fstatSync(given[0]).ino === fs.statSync('a').ino) total += count;
        return count;
      };`,
  });
  const resized = (size, command) => `SIZE=${size} NODE_OPTIONS='-r ./resize.js' ${command} a`;
  // The cut in the compressed file falls between two frames.
  for (const [content, size] of [
    [seq(2_000_000), 0],
    [seq(2_000_000), 10_000_000],
    [Buffer.concat(Array(40).fill(half)), 30 * half.length],
  ]) {
    for (const command of ['zfan -q -e 77 -o out', 'zjgrep -c 77', 'zjcat --test']) {
      box.write('a', content);
      box.refuses(resized(size, command), /a: shrank while it was being read/);
    }
  }
  assert.deepEqual(box.list('out'), []);
  box.write('a', seq(2_000_000));
  box.expect(resized(20_000_000, 'zjcat --test'));
  box.expect('zjgrep -c ^Name: /proc/self/status', { stdout: '1\n' });
});
