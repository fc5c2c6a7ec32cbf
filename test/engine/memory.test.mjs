// The scheduling rule, with small numbers.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as settle } from 'node:timers/promises';
import { run } from '../../dist/shared/engine/index.js';
import { Budget } from '../../dist/shared/engine/schedule/budget.js';
import { inputOf, lookUp } from '../../dist/shared/input/index.js';
import { planFrom } from '../../dist/shared/options/index.js';
import { seq } from '../support/data.mjs';
import { Sandbox } from '../support/shell.mjs';

test('shares are granted in order as they fit, and the oldest never waits', async () => {
  const budget = new Budget(5);
  const granted = [];
  const shares = [2, 2, 2, 1].map((size, index) => {
    const share = budget.join();
    share.grow(size).then(() => granted.push(index));
    return share;
  });
  await settle();
  assert.deepEqual(granted, [0, 1]);
  shares[0].release();
  shares[3].grow(1).then(() => granted.push('same'));
  shares[2].grow(3).then(() => granted.push('grown'));
  await settle();
  assert.deepEqual(granted, [0, 1, 2, 3, 'same']);
  await shares[1].grow(4);
  shares[1].release();
  await settle();
  assert.equal(granted.at(-1), 'grown');
});

test('fewer files run at once when their windows would not fit', async () => {
  const box = new Sandbox({ text: seq(1_500_000) });
  box.expect('zjcat --zstd --compression-level -5 --zstd-param windowLog=28 text > wide.zst');
  const mostAtOnce = async (memory) => {
    let [running, most] = [0, 0];
    const store = {
      bytesFor: () => 0,
      begin() {
        running++;
        // A job that has just ended is committed a moment after the next one starts.
        setImmediate(() => {
          most = Math.max(most, running);
        });
      },
    };
    const commit = (_, { failure }) => {
      assert.equal(failure, undefined);
      running--;
    };
    const inputs = Array(6).fill(inputOf(lookUp(box.path('wide.zst'))));
    await run(planFrom({ threads: 4, memory }, {}), inputs, { isOrdered: false, store, commit }, { warn: assert.fail });
    return most;
  };
  assert.deepEqual(
    [await mostAtOnce(300 * 2 ** 20), await mostAtOnce(750 * 2 ** 20), await mostAtOnce(2 ** 32)],
    [1, 2, 4],
  );
});
