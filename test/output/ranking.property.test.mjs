// The table of --count-by is in the order that a plain comparison gives.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Counts } from '../../dist/shared/output/index.js';
import { seeded } from '../support/data.mjs';
import '../support/setup.mjs';

const KEYS = [{ text: 'a' }, { text: 'b' }];

function word(number) {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(number);
  return bytes;
}

/** An entry as src/shared/output/count/entries.ts describes it. */
function entry(parts, count) {
  const key = Buffer.concat(
    parts.flatMap((part) => (part === null ? [word(0)] : [word(Buffer.byteLength(part) + 1), Buffer.from(part)])),
  );
  return Buffer.concat([word(6), word(key.length), word(count), Buffer.of(1, 1), key]);
}

function compareParts(one, other) {
  if (one === null || other === null) return Number(other === null) - Number(one === null);
  return Buffer.compare(Buffer.from(one), Buffer.from(other));
}

test('the greatest count comes first, and then null, and then texts by their bytes', async () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'b', 'aaa', 'abcdefg', '\0', '"', 'é', '\u{10ffff}'),
    maxLength: 4,
  });
  const part = fc.option(text);
  const count = fc.constantFrom(1, 1, 1, 1, 2, 300, 2 ** 31 - 1);
  const rows = fc.array(fc.tuple(part, part, count, fc.constantFrom(1, 1, 1, 3)), { maxLength: 400, size: 'max' });
  const property = fc.asyncProperty(rows, async (given) => {
    const counts = new Counts(KEYS, { format: 'jsonl' }, 2 ** 30);
    const expected = new Map();
    for (const [a, b, count, times] of given) {
      counts.write(Buffer.concat(Array(times).fill(entry([a, b], count))));
      const name = JSON.stringify([a, b]);
      expected.set(name, { a, b, count: (expected.get(name)?.count ?? 0) + count * times });
    }
    let output = '';
    await counts.writeTo({ write: async (bytes) => (output += bytes) });
    assert.deepEqual(
      output
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
      [...expected.values()].sort((x, y) => y.count - x.count || compareParts(x.a, y.a) || compareParts(x.b, y.b)),
    );
  });
  await fc.assert(property, seeded(100));
});
