// Threads that would be idle help a running input. The first job runs on this thread, where its helpers can be seen.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { decodeSettings } from '../dist/shared/decode/settings.js';
import { makeBatches } from '../dist/shared/schedule/batches.js';
import { runJobs } from '../dist/shared/schedule/run.js';
import { Helpers } from '../dist/shared/threads/helpers.js';
import { seq, zst } from './support/data.mjs';
import { Sandbox, until } from './support/shell.mjs';

const FRAME = seq(150_000);
const box = new Sandbox({ 'large.zst': Buffer.concat(Array(60).fill(zst(FRAME))), 'small.zst': zst(seq(9)) });
const TEXTS = { 'large.zst': FRAME.repeat(60), 'small.zst': seq(9) };

/** Merges the files. Writing waits until the first has a helper, which must then take tasks. */
async function tasksTaken(context, names, threads) {
  const memory = 2 ** 32;
  let taken = 0;
  let helpers;
  const { find } = Helpers.prototype;
  context.mock.method(Helpers.prototype, 'find', function () {
    helpers = this;
    const send = find.call(this);
    if (send) taken++;
    return send;
  });
  const hash = createHash('sha256');
  await runJobs({
    plan: { decode: decodeSettings({}, memory), sink: {}, sizes: { chunkBytes: 2 ** 20, helpAfterBytes: 0 } },
    jobs: names.map((name) => ({ path: box.path(name), label: name })),
    resources: { threads, memory },
    merge: {
      isOrdered: true,
      async write(bytes) {
        hash.update(bytes);
        if (taken === 0 && threads > 1) await until(() => find.call(helpers));
      },
    },
    warn: assert.fail,
    onResult: (_, { failure }) => assert.equal(failure, undefined),
  });
  const wanted = names.reduce((whole, name) => whole.update(TEXTS[name]), createHash('sha256'));
  assert.equal(hash.digest('hex'), wanted.digest('hex'));
  return taken;
}

test('a thread that has done the small files helps with the large one', async (context) => {
  assert.ok((await tasksTaken(context, ['large.zst', 'small.zst', 'small.zst', 'small.zst'], 2)) > 0);
});

test('a thread whose merged output must wait helps with the input that it waits for', async (context) => {
  assert.ok((await tasksTaken(context, ['large.zst', 'large.zst'], 2)) > 0);
});

test('one thread has no helper', async (context) => {
  assert.equal(await tasksTaken(context, ['large.zst', 'small.zst'], 1), 0);
});

test('small files go together, in order, and pipes go one at a time', () => {
  const jobs = [...Array(5000).fill(100), 1e9, 100].map((size) => ({ size }));
  const { batches, concurrency } = makeBatches(jobs, 4, false);
  assert.deepEqual(
    batches.flatMap((batch) => batch.jobs),
    jobs,
  );
  assert.deepEqual([concurrency, batches.length < 10, batches.at(-2).jobs], [4, true, [{ size: 1e9 }]]);
  assert.equal(makeBatches([...jobs, {}], 4, false).concurrency, 1);
});
