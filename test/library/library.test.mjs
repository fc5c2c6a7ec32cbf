import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream, readdirSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import * as library from '../../dist/index.js';
import { decompress } from '../../scripts/zstd.mjs';
import { seq, zst } from '../support/data.mjs';
import { cat } from '../support/pipeline.mjs';
import { needs, ROOT, Sandbox, until } from '../support/shell.mjs';

const { createReader, createWriter, fan, selectLines } = library;
const TEXT = seq(600_000);
const FRAME = zst(TEXT, { compressionLevel: -5 });
const BIG = Buffer.concat(Array(12).fill(FRAME));
const box = new Sandbox({
  'a.zst': FRAME,
  'cut.zst': Buffer.concat([FRAME, FRAME.subarray(0, 9)]),
  'big/1.zst': BIG,
  'big/2.zst': BIG,
  'big/3.zst': BIG,
});
const all = (iterable) => Readable.from(iterable).toArray();

test('the package exports five functions and the error class, with types', () => {
  box.expect(
    `mkdir node_modules; ln -s "${ROOT}" node_modules/zjtools; node -p 'Object.keys(require("zjtools")).sort().join()'`,
    { stdout: 'ZjError,createReader,createWriter,fan,selectLines,selectRecords\n' },
  );
  box.expect('node -e "require(\'zjtools/dist/launch.js\')"', { status: 1, stderr: /ERR_PACKAGE_PATH_NOT_EXPORTED/ });
  box.write(
    'use.ts',
    "import { selectLines } from 'zjtools';\nselectLines('a', { pattern: 'x', maxOutput: '1M' });\nselectLines('a', { ignoreCase: 1 });\n",
  );
  const tsc = `"${ROOT}/node_modules/.bin/tsc" --noEmit --strict --module node16 --lib es2023 --typeRoots "${ROOT}/node_modules/@types" --types node use.ts`;
  assert.match(box.run(tsc).stdout, /^use.ts\(3,\d+\): [^\n]*boolean[^\n]*\n$/);
  // A user has none of our development packages, and need not have the types of the others.
  const packagesOf = (file) =>
    new Set(
      box
        .run(`${tsc.replace('use.ts', file)} --listFiles`)
        .stdout.match(/(?<=node_modules\/)(@[^/]+\/)?[^/\n]+(?=\/)/g),
    );
  box.write('empty.ts', '');
  assert.deepEqual(
    [...packagesOf('use.ts')].filter((name) => name !== 'zjtools'),
    [...packagesOf('empty.ts')],
  );
});

test('createReader gives the decoded bytes of a path or a stream', async () => {
  assert.equal(await text(createReader(box.path('a.zst'))), TEXT);
  assert.equal(
    await text(createReader(Readable.from([FRAME.subarray(0, 5), FRAME.subarray(5)]), { skipBytes: 2, bytes: '4' })),
    '2\n3\n',
  );
});

test('a failure is an error with a code, after the good part, however slow the consumer', async () => {
  let received = '';
  await assert.rejects(
    async () => {
      for await (const piece of createReader(box.path('cut.zst'))) received += await sleep(20, piece);
    },
    { code: 'TRUNCATED' },
  );
  assert.equal(received, TEXT);
  await assert.rejects(text(createReader(box.path('none'))), { code: 'ENOENT' });
  await assert.rejects(all(selectLines(box.path('a.zst'), { pattern: '(' })), { code: 'BAD_PATTERN' });
  assert.throws(() => createWriter({ compresionLevel: 3 }), {
    code: 'USAGE',
    message: /did you mean compressionLevel/,
  });
});

test('selectLines gives each line its own Buffer, without the terminator', async () => {
  const lines = await all(selectLines(box.path('a.zst'), { pattern: ['^77$', '^59999.'], maxCount: 3 }));
  assert.deepEqual(
    lines,
    ['77', '599990', '599991'].map((line) => Buffer.from(line)),
  );
  const records = () => Readable.from(['{"a":1,"b":"x\\ny"}\r\n{"a":2}']);
  assert.deepEqual((await all(selectLines(records(), { where: 'a<9' }))).map(String), [
    '{"a":1,"b":"x\\ny"}',
    '{"a":2}',
  ]);
  assert.deepEqual((await all(selectLines(records(), { fields: 'b,a', format: 'csv' }))).map(String), [
    'b,a',
    '"x\ny",1',
    ',2',
  ]);
});

test('iterations that run side by side do not disturb each other', async () => {
  const results = await Promise.all(
    ['^1+$', '^2+$', '^3+$'].map((pattern) => all(selectLines(box.path('a.zst'), { pattern }))),
  );
  assert.deepEqual(
    results.map(String),
    ['1', '2', '3'].map((digit) => [1, 2, 3, 4, 5, 6].map((count) => digit.repeat(count)).join()),
  );
});

test('createWriter compresses, flushes and counts', async () => {
  const writer = createWriter({ compressionLevel: 5, zstdParam: 'windowLog=20' });
  const pieces = [];
  writer.on('data', (piece) => pieces.push(piece));
  writer.write('first\n');
  await writer.flush();
  assert.equal((await cat(Buffer.concat(pieces), {})).text, 'first\n');
  await once(writer.end(TEXT), 'end');
  const whole = Buffer.concat(pieces);
  assert.deepEqual(
    [decompress(whole).toString(), writer.bytesIn, writer.bytesOut],
    [`first\n${TEXT}`, 6 + TEXT.length, whole.length],
  );
  const ended = createWriter().end('a\n');
  await ended.flush();
  assert.equal(decompress(ended.read()).toString(), 'a\n');
  assert.equal((await buffer(createWriter({ seekable: true }).end('a\n'))).readUInt32LE(0), 0xfd2fb528);
});

test('writers that are open together, with threads or without, each give their own bytes', async () => {
  const lengths = [0, 10, 2 ** 20 - 1, 2 ** 20, TEXT.length, TEXT.length];
  const outputs = lengths.map((length) => {
    const pieces = TEXT.slice(0, length).match(/.{1,50000}/gs) ?? [];
    return buffer(Readable.from(pieces).pipe(createWriter()));
  });
  for (const [at, output] of outputs.entries())
    assert.ok(decompress(await output).toString() === TEXT.slice(0, lengths[at]), `${lengths[at]} bytes`);
});

test('fan yields a record for each input', async () => {
  const records = await all(
    fan([box.path('a.zst'), box.path('cut.zst')], { pattern: '^77$', output: box.path('out') }),
  );
  assert.deepEqual(
    records.map(({ status, selected, errorCode }) => [status, selected, errorCode]),
    [
      ['failed', 1, 'TRUNCATED'],
      ['written', 1, null],
    ],
  );
  assert.equal(box.read('out/a_filtered'), '77\n');
});

test(
  'leaving early, or a signal, releases files and threads and leaves no partial output',
  needs('/proc/self/fd'),
  async () => {
    const held = () => `${readdirSync('/proc/self/fd').length} files, ${readdirSync('/proc/self/task').length} threads`;
    const before = held();
    let count = 0;
    for await (const _ of selectLines(box.path('big/1.zst'), { pattern: '^7$', threads: 3 })) if (++count === 6) break;
    for await (const _ of selectLines([box.path('big/1.zst'), box.path('big/2.zst')], { threads: 3 })) break;
    for await (const _ of fan(box.path('big'), { output: box.path('left'), threads: 2 })) break;
    assert.equal(held(), before);

    const stopper = new AbortController();
    const run = all(
      fan(box.path('big'), { output: box.path('stopped'), threads: 2, pattern: '[0-8]$', signal: stopper.signal }),
    );
    await until(() => box.list('stopped').length > 0);
    stopper.abort();
    await assert.rejects(run, { code: 'ABORT_ERR' });
    assert.deepEqual(
      [...box.list('left'), ...box.list('stopped')].filter((name) => name.endsWith('.tmp')),
      [],
    );

    const silent = new PassThrough();
    await once(createReader(silent).resume().destroy(), 'close');
    await once(
      createReader(box.path('big/1.zst')).once('data', function () {
        this.destroy();
      }),
      'close',
    );
    assert.deepEqual([held(), silent.destroyed], [before, true]);
  },
);

test("long work lets the caller's event loop turn", async () => {
  for (const work of [
    () => selectLines(box.path('big/1.zst'), { pattern: 'none', threads: 1 }),
    () => fan(box.path('big/1.zst'), { noWrite: true, threads: 1 }),
  ]) {
    let turns = 0;
    const timer = setInterval(() => turns++, 1);
    await all(work());
    clearInterval(timer);
    assert.ok(turns > 2);
  }
});

test('a stream may be of any kind, may fail before it is read, and must give its bytes unchanged', async () => {
  assert.equal(await text(createReader(new Blob([FRAME]).stream())), TEXT);
  const failing = createReader(createReadStream(box.path('none')));
  await sleep(50);
  await assert.rejects(text(failing), { code: 'ENOENT' });
  await assert.rejects(all(selectLines(createReadStream(box.path('a.zst'), 'utf8'))), { code: 'USAGE' });
});

test('a silent source can be left', async () => {
  for (const starts of [false, true]) {
    const silent = new PassThrough();
    const lines = selectLines(silent);
    const pending = starts && lines.next();
    await sleep(20);
    await Promise.all([lines.return(), pending]);
    assert.ok(silent.destroyed);
  }
  box.expect('mkfifo silent');
  await assert.rejects(all(fan(box.path('silent'), { noWrite: true, signal: AbortSignal.timeout(100) })), {
    code: 'ABORT_ERR',
  });
});

test('a program that walks away from an iteration still ends', () => {
  box.write('frames.zst', Buffer.concat(Array(40).fill(zst(seq(200_000), { compressionLevel: -5 }))));
  for (const source of ['frames.zst', 'big/1.zst', ['big/1.zst', 'big/2.zst', 'big/3.zst']]) {
    const lines = `require('${ROOT}').selectLines(${JSON.stringify(source)}, { threads: 2 })`;
    box.expect([process.execPath, '-e', `${lines}.next().then(({ value }) => console.log(String(value)))`], {
      stdout: '1\n',
    });
  }
});

test('what a program has dropped or aborted gives back its files and threads', needs('/proc/self/fd'), () => {
  const script = `const { createReader, selectLines } = require('${ROOT}');
    const held = () => ['fd', 'task'].map((name) => require('node:fs').readdirSync('/proc/self/' + name).length).join();
    const until = async (expected) => {
      while (held() !== expected) await new Promise((resolve) => setTimeout(resolve, 10)).then(() => gc());
    };
    (async () => {
      for await (const _ of selectLines('big/1.zst', { threads: 2 })) break;
      const before = held();
      for (const path of ['a.zst', 'big/1.zst']) {
        await selectLines(path, { threads: 2 }).next();
        await createReader(path, { threads: 2 })[Symbol.asyncIterator]().next();
        await until(before);
        const stopper = new AbortController();
        globalThis.kept = selectLines(path, { threads: 2, signal: stopper.signal });
        await kept.next();
        stopper.abort();
        await until(before);
      }
    })()`;
  box.expect(['timeout', '60', process.execPath, '--expose-gc', '-e', script]);
});

test('a large file is read where no worker can start', () => {
  box.write(
    'no-workers.js',
    "require('node:worker_threads').Worker = class { constructor() { throw new Error('not allowed'); } };",
  );
  const script = `(async () => {
    let count = 0;
    for await (const _ of require('${ROOT}').selectLines('big/1.zst', { pattern: '^77$', threads: 2 })) count++;
    console.log(count);
  })()`;
  box.expect([process.execPath, '-r', './no-workers.js', '-e', script], { stdout: '12\n' });
});
