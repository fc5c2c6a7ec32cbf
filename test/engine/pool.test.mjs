// Threads that would be idle help a running input.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Counters, run } from '../../dist/shared/engine/index.js';
import { makeBatches } from '../../dist/shared/engine/schedule/batches.js';
import { inputOf, lookUp } from '../../dist/shared/input/index.js';
import { planFrom } from '../../dist/shared/options/index.js';
import { seq, zst } from '../support/data.mjs';
import { Sandbox } from '../support/shell.mjs';

const FRAME = seq(150_000);
const box = new Sandbox({ 'large.zst': Buffer.concat(Array(60).fill(zst(FRAME))), 'small.zst': zst(seq(9)) });
const TEXTS = { 'large.zst': FRAME.repeat(60), 'small.zst': seq(9) };

/**
 * Merges the files. Until a helper has taken a task, writing pauses: now and then for long, so that a worker can start,
 * and otherwise briefly, since a helper that gets no task is soon taken back.
 */
async function tasksTaken(names, threads) {
  const counters = new Counters();
  const taken = () => counters.read().helpedTasks;
  let pieces = 0;
  const hash = createHash('sha256');
  const tuning = { chunkBytes: 2 ** 20, helpAfterBytes: 0 };
  const output = {
    isOrdered: true,
    async receive({ bytes }) {
      hash.update(bytes);
      if (taken() === 0 && threads > 1) await sleep(pieces++ % 4 === 0 ? 1000 : 15);
    },
    commit: (_, { failure }) => assert.equal(failure, undefined),
  };
  const plan = planFrom({ threads, memory: 2 ** 32 }, { output: {}, tuning, warn: assert.fail });
  await run(
    plan,
    names.map((name) => inputOf(lookUp(box.path(name)))),
    output,
    { counters, warn: assert.fail },
  );
  const wanted = names.reduce((whole, name) => whole.update(TEXTS[name]), createHash('sha256'));
  assert.equal(hash.digest('hex'), wanted.digest('hex'));
  return taken();
}

test('a thread that has done the small files helps with the large one', async () => {
  assert.ok((await tasksTaken(['large.zst', 'small.zst', 'small.zst', 'small.zst'], 2)) > 0);
});

test('a thread whose merged output must wait helps with the input that it waits for', async () => {
  assert.ok((await tasksTaken(['large.zst', 'large.zst'], 2)) > 0);
});

test('one thread has no helper', async () => {
  assert.equal(await tasksTaken(['large.zst', 'small.zst'], 1), 0);
});

test('small files go together, in order, and pipes go one at a time', () => {
  const jobs = [...Array(5000).fill(100), 1e9, 100].map((size) => ({ size }));
  const { batches, concurrency } = makeBatches(jobs, 4, false);
  assert.deepEqual(
    batches.flatMap((batch) => batch.inputs),
    jobs,
  );
  assert.deepEqual([concurrency, batches.length < 10, batches.at(-2).inputs], [4, true, [{ size: 1e9 }]]);
  assert.equal(makeBatches([...jobs, {}], 4, false).concurrency, 1);
});
