// Runs on systems that behave in unusual ways. Where this one cannot be made to, Node's calls are replaced by mocks.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { jsonLines, seq, zst } from '../support/data.mjs';
import { indexed, noise } from '../support/indexed.mjs';
import { needs, ROOT, Sandbox, until } from '../support/shell.mjs';

const MOCKED = 'NODE_OPTIONS="--require ./mock.cjs"';

/** A sandbox in which a command that follows MOCKED has `fs[name]` replaced by `wrap(real)`. */
function mocking(name, wrap, files) {
  const fail = 'const fail = (code) => Object.assign(new Error(code), { code });';
  return new Sandbox({ ...files, 'mock.cjs': `${fail} const fs = require('fs'); fs.${name} = (${wrap})(fs.${name});` });
}

test('on a disk that lists no types, one bad entry is named and the others are read', () => {
  // Node then calls lstat on each entry, and throws for the whole listing.
  const wrap = `(real) => (path, options) => {
    if (!/in.?$/.test(path)) return real(path, options);
    if (options?.withFileTypes) throw fail('ENOENT');
    return [...real(path), 'gone.zst'];
  }`;
  const box = mocking('readdirSync', wrap, { 'in/a.zst': zst('x1\n'), 'in/sub/b.zst': zst('x2\n') });
  for (const command of ['zfan -q -r in -o -', "zfan -q 'in/**/*.zst' -o -", 'zjgrep -rh x in'])
    box.expect(`${MOCKED} ${command}`, { status: 2, stdout: 'x1\nx2\n', stderr: /in.gone.zst: / });
});

test('an output is kept on a mount that cannot sync, but not when syncing fails', () => {
  for (const code of ['EINVAL', 'ENOTSUP', 'EIO']) {
    const box = mocking('fsync', `() => (fd, done) => done(fail('${code}'))`, { 'a.zst': zst('x\n') });
    const { status } = box.run(`${MOCKED} zfan a.zst -o out`);
    assert.deepEqual([status, box.list('out')], code === 'EIO' ? [2, []] : [0, ['a_filtered']]);
  }
});

test('an index is used on a mount whose reads come back short', () => {
  const wrap = '(real) => (fd, into, offset, length, at) => real(fd, into, offset, Math.min(length, 7), at)';
  const text = jsonLines(...[1, 2, 3].map((n) => ({ n, pad: noise(3000, n) })));
  const box = mocking('readSync', wrap, { 'a.zst': indexed(text, { frameSize: 1 }) });
  box.expect(`${MOCKED} zfan -q a.zst --where 'n>2' --fields n -o - --report r`, { stdout: '{"n":3}\n' });
  assert.ok(box.records('r')[0].bytesSkipped > 0);
});

test('a read that a signal interrupts is made again', () => {
  const wrap = `(real) => { let calls = 0; return (fd, ...rest) => {
    if (fd === 0 && calls++ % 2 === 0) { fs.writeFileSync('interrupted', ''); throw fail('EINTR'); }
    return real(fd, ...rest);
  }; }`;
  const box = mocking('readSync', wrap);
  box.expect(`seq 3 | ${MOCKED} zjgrep 2`, { stdout: '2\n' });
  assert.ok(existsSync(box.path('interrupted')));
});

test('a closed stdout that is reported as EOF, as on Windows, ends the run quietly', () => {
  const wrap = "(real) => (fd, ...rest) => { if (fd === 1) throw fail('EOF'); return real(fd, ...rest); }";
  mocking('writeSync', wrap).expect(`seq 3 | ${MOCKED} zjgrep 2`, { stdout: '' });
});

test('under nohup a run outlives its terminal, and otherwise it ends with it', needs('script', 'nohup'), async () => {
  for (const [command, status] of [
    ['nohup zfan -q fifo -o out', '0\n'],
    ['zfan -q fifo -o out', '129\n'],
    ['setsid -w nohup zfan -q fifo -o out', '129\n'],
  ]) {
    // Opening the pipe waits until zfan reads it, and so has set up its signals.
    const script = `mkfifo fifo; bash -c 'echo $$ > pid; exec "$@"' - ${command} </dev/tty & exec 3> fifo
      kill -HUP $(cat pid); sleep 0.3; (echo x >&3); exec 3>&-; wait $!; echo $? > status`;
    const box = new Sandbox({ script });
    await box.start(['script', '-qec', 'bash script', '/dev/null']).ended;
    await until(() => existsSync(box.path('status')));
    assert.deepEqual(
      [box.read('status'), box.list('out')],
      [status, status === '0\n' ? ['fifo_filtered'] : []],
      command,
    );
  }
});

test('a higher limit on address space is never worse', needs('/proc/self', 'zstd'), () => {
  const box = new Sandbox(Object.fromEntries(Array.from({ length: 16 }, (_, n) => [`in/${n}.zst`, zst(seq(300_000))])));
  box.expect('seq 1000 | zstd -q --long=31 > long.zst');
  const under = (gibibytes, command) => `ulimit -v $((${gibibytes} << 20)); ${command}`;
  for (const limit of [4, 11, 12, 13, 16]) box.expect(under(limit, 'zjgrep -c 77 long.zst'), { stdout: '19\n' });
  for (const limit of [2, 4, 12])
    box.expect(under(limit, 'zjgrep --threads 16 -hcx 77 in/*'), { stdout: '1\n'.repeat(16) });
  box.refuses(under(2, 'zjgrep 77 long.zst'), /ulimit -v/);
});

test(
  "a named pipe that the library reads on a worker is closed once, so no file of the caller's is",
  needs('/proc/self'),
  () => {
    const worker = `(async () => {
    for await (const line of require(${JSON.stringify(join(ROOT, 'dist'))}).selectLines('fifo', { pattern: 'x' })) console.log(String(line));
    const { parentPort } = require('worker_threads');
    setTimeout(() => parentPort.once('message', () => {}).postMessage('read'), 100);
  })()`;
    const main = `const fs = require('fs');
    const worker = new (require('worker_threads').Worker)('./worker.cjs');
    const own = [];
    worker.on('message', () => { while (own.length < 50) own.push(fs.openSync('main.cjs')); worker.postMessage('end'); });
    worker.on('exit', () => console.log(own.filter((fd) => fs.existsSync('/proc/self/fd/' + fd)).length));`;
    new Sandbox({ 'main.cjs': main, 'worker.cjs': worker }).expect('mkfifo fifo; echo x > fifo & node main.cjs', {
      stdout: 'x\n50\n',
    });
  },
);
