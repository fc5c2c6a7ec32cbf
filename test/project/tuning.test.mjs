// Setting V8's flag makes every thread that starts later refuse the stored bytecode.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import v8 from 'node:v8';
import { spareTheOptimiser } from '../../dist/shared/cli/tuning.js';

const skip = !process.versions.v8.startsWith('11.3.') && 'only Node 20 has the flag';

test('the flag waits until every worker has spoken or ended, however long that takes', { skip }, async (context) => {
  const { mock } = context.mock.method(v8, 'setFlagsFromString', () => {});
  // Timers fire in order, so the flag's shorter one has had its turn, whatever the machine's speed.
  const timesSet = () => sleep(200).then(() => mock.callCount());
  const [slow, failing] = [new EventEmitter(), new EventEmitter()];
  spareTheOptimiser();
  for (const worker of [slow, failing]) {
    process.emit('worker', worker);
    worker.emit('online');
  }
  assert.equal(await timesSet(), 0);
  slow.emit('message');
  assert.equal(await timesSet(), 0);
  failing.emit('exit');
  assert.equal(await timesSet(), 1);
});
