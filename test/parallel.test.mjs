// Several threads on one file must give exactly what one thread gives.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { flipped, seeded, seq, skippable, zst } from './support/data.mjs';
import { cat, grep } from './support/pipeline.mjs';
import { needs, Sandbox } from './support/shell.mjs';

const TEXT = Buffer.from(seq(6000).replaceAll('5\n', '5 é\r\n'));

/** Frames that cut lines and characters anywhere, perhaps damaged. */
const file = fc
  .record({
    cuts: fc.array(fc.nat(TEXT.length), { maxLength: 40, size: 'max' }),
    sized: fc.boolean(),
    damage: fc.constantFrom('none', 'none', 'flip', 'cut'),
    place: fc.double({ min: 0.1, max: 0.99, noNaN: true }),
  })
  .map(({ cuts, sized, damage, place }) => {
    const edges = [0, ...cuts.toSorted((a, b) => a - b), TEXT.length];
    const frames = edges
      .slice(1)
      .flatMap((end, index) => [
        ...(index % 7 === 0 ? [skippable('x')] : []),
        zst(TEXT.subarray(edges[index], end), { contentSizeFlag: sized }),
      ]);
    const whole = Buffer.concat(frames);
    const at = Math.floor(place * whole.length);
    return { damage, input: damage === 'flip' ? flipped(whole, at) : damage === 'cut' ? whole.subarray(0, at) : whole };
  });
const query = fc.constantFrom(
  undefined,
  { pattern: ['77'], lineNumber: true, byteOffset: true, context: 2 },
  { pattern: ['é$'], invertMatch: true, lineNumber: true },
  { pattern: ['9'], maxCount: 900, afterContext: 3 },
  { header: true, strict: true, pattern: ['3'] },
);

test('order, numbers, context and damage do not depend on the number of threads', () => {
  const property = fc.asyncProperty(
    file,
    query,
    fc.constantFrom(300, 2000),
    async ({ input, damage }, values, chunkBytes) => {
      const run = (sizes) => (values ? grep(input, values, sizes) : cat(input, {}, sizes));
      const summary = ({ bytes, selected, error }) => [bytes.toString('latin1'), selected, error?.message];
      const alone = await run({ chunkBytes: 23 });
      assert.deepEqual(summary(await run({ chunkBytes, helpers: 2 })), summary(alone));
      if (damage === 'none' && !values) assert.ok(alone.bytes.equals(TEXT));
    },
  );
  return fc.assert(property, seeded(30));
});

test(
  'a large seekable, pzstd or single-frame file reads the same in all three commands',
  needs('zstd', 'pzstd'),
  () => {
    const box = new Sandbox();
    box.expect(
      'seq 7000000 > all; zstd -q1 all -o one.zst; pzstd -q -1 -p2 all -o many.zst; zjcat --frame-size 1M all > seek.zst',
    );
    for (const name of ['one.zst', 'many.zst', 'seek.zst']) {
      box.expect(`zjcat -j4 ${name} | cmp - all`);
      box.same(`zjgrep -j4 -n -B1 '^[0-9]*[05]0{3}$' ${name}`, "grep -E -n -B1 '^[0-9]*[05]0{3}$' all");
      box.same(
        `zfan -q -j4 -e 4242 --zstd --force ${name} && zstd -dc ${name.replace('.', '_filtered.')}`,
        'grep 4242 all',
      );
    }
    box.same('zjgrep -j6 -v 1 one.zst many.zst seek.zst -h | cksum', 'grep -hv 1 all all all | cksum');
  },
);
