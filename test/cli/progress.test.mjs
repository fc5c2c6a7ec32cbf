import assert from 'node:assert/strict';
import { test } from 'node:test';
import { figures, layOut } from '../../dist/shared/cli/progress/figures.js';
import { needs, Sandbox, until } from '../support/shell.mjs';

const START = { seconds: 0, cpuSeconds: 0, bytesRead: 0, bytesDecoded: 0, bytesWritten: 0, lines: 0, selected: 0 };
const NOW = {
  seconds: 4000,
  cpuSeconds: 7800,
  bytesRead: 4000 * 2 ** 27,
  bytesDecoded: 4000 * 2 ** 31,
  bytesWritten: 4000 * 2 ** 10,
  lines: 8e9,
  selected: 2e7,
  memoryBytes: 2 ** 32,
  filesDone: 3,
  files: 1200,
  fraction: 0.25,
  countsLines: true,
};

test('the display has every figure, and fits the width', () => {
  const wanted = [
    '25%',
    '3/1,200 files',
    '1:06:40 elapsed',
    '3:20:00 left',
    'read 128 MiB/s',
    'decoded 2 GiB/s',
    'write 1 KiB/s',
    '2,000,000 lines/s',
    'kept 20,000,000 of 8,000,000,000 lines (0.25%)',
    'CPU 195%',
    'memory 4 GiB',
  ];
  for (const width of [10, 59, 79, 159]) {
    const lines = layOut(figures(NOW, START), NOW.fraction, width);
    assert.ok(lines.every((line) => line.length <= width));
    if (width < 59) continue;
    assert.match(lines[0], /^\[#+-+\]/);
    for (const figure of wanted)
      assert.ok(
        lines.some((line) => line.includes(figure)),
        `${figure} at ${width}`,
      );
  }
});

test('forced without a terminal it prints plain lines, and leaves the data alone', () => {
  new Sandbox({ a: 'x\ny\n' }).expect('zfan -q --progress -e x a -o -', {
    stdout: 'x\n',
    stderr: /^zfan: 100%, [ -~]*kept 1 of 2 lines[ -~]*\n$/,
  });
});

test('in a terminal it makes way for messages, and Ctrl-C leaves nothing of it', needs('tmux'), async (context) => {
  const box = new Sandbox({ 'bad.zst': 'rubbish' });
  const tmux = (command) => box.run(`tmux -S socket ${command}`).stdout;
  context.after(() => tmux('kill-server'));
  tmux(
    `new-session -d -x 60 -y 20 'echo before; trap : INT; sleep 600 | zfan --no-write bad.zst -; echo status $?; sleep 600'`,
  );
  await until(() => /1\/2 files/.test(tmux('capture-pane -pJ')));
  tmux('send-keys C-c');
  await until(() => /status/.test(tmux('capture-pane -pJ')));
  assert.match(tmux('capture-pane -pJ'), /^before *\nzfan: bad.zst: [^\n]*\nstatus 130\s*$/);
});

test('a terminal shows it unless --no-progress is given', needs('script'), () => {
  const box = new Sandbox({ a: 'x\n' });
  // A dumb terminal gets a last line of progress, however short the run.
  const inTerminal = (flag) => `TERM=dumb script -qec 'zfan -q --no-write ${flag} a' /dev/null`;
  box.expect(inTerminal(''), { stdout: /zfan: 100%/ });
  box.expect(inTerminal('--no-progress'), { stdout: 'a:1\r\n' });
});

test('zjgrep shows it when asked, with the lines that it kept', () => {
  new Sandbox({ a: 'x\ny\n' }).expect('zjgrep --progress x a', {
    stdout: 'x\n',
    stderr: /^zjgrep: 100%, [ -~]*kept 1 of 2 lines[ -~]*\n$/,
  });
});

test(
  'zjgrep and zjcat show it unasked in a long run into a file, and in no other',
  needs('script'),
  async (context) => {
    const box = new Sandbox({ a: 'x\n' });
    const inTerminal = (line) => box.start(['script', '-qec', line, '/dev/null']);
    box.expect('mkfifo 1 2 3 4 5');
    // The runs that must stay silent start first, so they have run for longer than those that have begun to show it.
    const runs = [
      'zjgrep x 1 | cat > /dev/null',
      'zjgrep x 2',
      'zjcat --no-progress 3 > out3',
      'sleep 0.5; zjgrep x 4 > out4',
      'sleep 0.5; zjcat 5 > out5',
    ].map(inTerminal);
    context.after(() => runs.map(({ child }) => child.kill('SIGKILL')));
    await until(() => runs.slice(3).every(({ seen }) => /0\/1 files +0:0?[1-9]/.test(seen.stdout)));
    box.expect('for pipe in 1 2 3 4 5; do echo x > $pipe; done');
    assert.deepEqual(await Promise.all(runs.map(({ ended }) => ended)), [0, 0, 0, 0, 0]);
    for (const { seen } of runs.slice(0, 3)) assert.doesNotMatch(seen.stdout.toString(), /files/);
    box.expect('cat out3 out4 out5', { stdout: 'x\nx\nx\n' });
    box.expect("TERM=dumb script -qec 'zjgrep x a > out' /dev/null", { stdout: '' });
  },
);
