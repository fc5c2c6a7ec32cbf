// An error can be traced: by its class, code and cause in the library, and by a stack if it is a bug of ours.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { createReader, fan, selectLines, ZjError } from '../../dist/index.js';
import { flipped, seq, zst } from '../support/data.mjs';
import { serve } from '../support/server.mjs';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const FRAME = zst(seq(1000));
const box = new Sandbox({
  bug: 'x\n',
  'bad.zst': flipped(FRAME, FRAME.length - 1),
  // Opening the file named bug now fails as a bug would, on any thread.
  'plant.js': `const fs = require('node:fs'), { openSync } = fs;
    fs.openSync = (path, ...rest) => (path === 'bug' ? undefined.planted : openSync(path, ...rest));`,
  'plant-later.js': `require('node:worker_threads').parentPort?.on('message', function (message) {
    if (message?.method === 'runBatch') setImmediate(() => this.emit('message', undefined));
  });`,
});
const errorOf = (iterable) =>
  Readable.from(iterable)
    .toArray()
    .then(assert.fail, (error) => error);

/** The source of the first frame of ours in a stack. */
function sourceAt(stack) {
  const [, file, line] = /^ +at (src\/\S+\.ts):(\d+):\d+$/m.exec(stack) ?? assert.fail(stack);
  return readFileSync(join(ROOT, file), 'utf8').split('\n')[line - 1];
}

test("the library throws its own class, with a code, and the system's or zstd's error as the cause", async () => {
  const server = await serve(() => ({}));
  server.close();
  const cases = [
    [selectLines(box.path('none')), 'ENOENT', 'ENOENT'],
    [selectLines(box.path('bug'), { file: box.path('none') }), 'ENOENT', 'ENOENT'],
    [createReader(`${server.url}/a`), 'NETWORK', 'ECONNREFUSED'],
    [selectLines(box.path('bug'), { pattern: '(' }), 'BAD_PATTERN', undefined],
    [fan(box.path('bug'), { signal: AbortSignal.abort({ code: 'mine' }) }), 'ABORT_ERR', 'mine'],
  ];
  for (const [work, code, causeCode] of cases) {
    const error = await errorOf(work);
    assert.deepEqual([error instanceof ZjError, error.code, error.cause?.code], [true, code, causeCode]);
  }
  const { code, cause } = await errorOf(createReader(box.path('bad.zst')));
  assert.deepEqual([code, /checksum/.test(cause.message)], ['CORRUPT', true]);
});

test('an internal error prints a stack that points into the TypeScript, from any thread', () => {
  // At this level of compression, a worker reads the file.
  const commands = ['zjcat', 'zjgrep -s x', 'zjcat --list', 'zjgrep -f', 'zfan -q --zstd --compression-level 16'];
  for (const command of commands) {
    const { stderr } = box.expect(`NODE_OPTIONS='-r ./plant.js' ${command} bug`, {
      status: 2,
      stderr: /^\w+: bug: internal error \(.*'planted'.*\nTypeError: /,
    });
    assert.match(sourceAt(stderr), /= .*openSync\(/);
    assert.doesNotMatch(stderr, /programs\.js/);
  }
});

test('so does one that ends a worker', () => {
  const command = "NODE_OPTIONS='-r ./plant-later.js' zfan -q -j1 --zstd --compression-level 16 <(sleep 1)";
  const { stderr } = box.expect(command, { status: 2, stderr: /internal error/ });
  assert.match(stderr, /^ +at src\/shared\/engine\/threads\/channel\.ts:\d+:\d+$/m);
});

test("in the library, that stack is the cause's, or a warning of fan's", () => {
  const script = (code) => ['node', '-r', './plant.js', '-e', `const zj = require('${ROOT}'); ${code}`];
  const thrown = box.expect(
    script("zj.selectLines('bug').next().catch(({ code, cause }) => console.log(code, cause.stack))"),
    { stdout: /^INTERNAL TypeError/ },
  );
  const recorded = box.expect(
    script("zj.fan('bug', { noWrite: true }).next().then(({ value }) => console.log(value.errorCode))"),
    { stdout: 'INTERNAL\n', stderr: /ZjtoolsWarning: bug: TypeError/ },
  );
  for (const stack of [thrown.stdout, recorded.stderr]) assert.match(sourceAt(stack), /= .*openSync\(/);
});

test('a window that cannot be allocated is not taken for damage', needs('zstd'), () => {
  box.expect('seq 2000000 | zstd -q1 --long=31 > wide.zst');
  // Outside Linux, the limit cannot be read beforehand.
  box.write(
    'hide-limits.js',
    `const fs = require('node:fs'), { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => (path === '/proc/self/limits' ? '' : readFileSync(path, ...rest));`,
  );
  // With the limit hidden, Node 24 tries ever smaller WebAssembly memories until one just fits, and can abort meanwhile.
  box.refuses(
    "ulimit -v 2000000; ZJTOOLS_NO_WASM=1 NODE_OPTIONS='-r ./hide-limits.js' zjcat -j1 --memory 8G wide.zst",
    /no memory for its 2 GiB window/,
  );
});
