// gzip as it is found: padded, cut, joined and damaged, through zlib's handle and through its stream.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import { flipped, seq } from '../support/data.mjs';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

const TEXT = seq(150_000);
const WHOLE = gzipSync(TEXT);
const box = new Sandbox({ 'whole.gz': WHOLE });

for (const [way, setting] of Object.entries({ handle: '', stream: 'export ZJTOOLS_NO_ZLIB_HANDLE=1;' })) {
  test(`members, runs and zero padding are read whole (${way})`, needs('gzip'), () => {
    box.write('many.gz', Buffer.concat([WHOLE, gzipSync(''), gzipSync('a'.repeat(5e6)), WHOLE, Buffer.alloc(512)]));
    box.same(`${setting} zjcat many.gz; cat many.gz | zjcat`, 'gzip -dc many.gz many.gz');
  });

  test(`damage loses nothing that came before it, and is placed (${way})`, () => {
    const flushed = gzipSync(seq(300), { finishFlush: constants.Z_SYNC_FLUSH });
    const cases = [
      [flushed.length, Buffer.concat([flushed, WHOLE])],
      ...[2000, 200_000].map((at) => [at, Buffer.concat([WHOLE.subarray(0, at), WHOLE])]),
      [10, flipped(WHOLE, 12)],
    ];
    for (const [at, damaged] of cases) {
      box.write('damaged.gz', damaged);
      // All that lies before the damage, which is at least what zcat gives of the true text.
      const good = gunzipSync(damaged.subarray(0, at), { finishFlush: constants.Z_SYNC_FLUSH }).length;
      for (const command of ['zjcat damaged.gz', '(cat damaged.gz || true) | zjcat']) {
        const { stdout, stderr } = box.refuses(`${setting} ${command}`, /corrupt at byte offset/);
        const offset = Number(/offset (\d+)/.exec(stderr)[1]);
        assert.ok(stdout.startsWith(TEXT.slice(0, good)), `${at}: ${stdout.length} of ${good} bytes`);
        assert.ok(offset >= at && offset < at + 100_000, stderr);
      }
      assert.ok(at === 10 || good > 1000);
    }
  });
}

test("this Node's handle passes the check, so the fast way is the one in use", () => {
  const script = `const { step } = require('${ROOT}/dist/shared/codec/gzip/inflater.js').createInflater();
    console.log(step(Buffer.of(3, 0), Buffer.alloc(1)) instanceof Promise)`;
  box.expect(['node', '-e', script], { stdout: 'false\n' });
});
