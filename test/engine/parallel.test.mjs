// Several threads on one file must give exactly what one thread gives.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { flipped, seeded, seq, skippable, zst } from '../support/data.mjs';
import { cat, grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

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
  { pattern: ['1'], withFilename: true },
  { fields: ['a'], format: 'csv', maxCount: 2000 },
  { header: true, strict: true, pattern: ['3'] },
);

test('order, numbers, context and damage do not depend on the number of threads', async () => {
  const cases = { all: 0, helped: 0 };
  const property = fc.asyncProperty(
    file,
    query,
    fc.constantFrom(300, 2000),
    // With eight helpers, the first has another memory than the job's own thread.
    fc.constantFrom(2, 2, 8),
    async ({ input, damage }, values, chunkBytes, helpers) => {
      const run = (sizes) => (values ? grep(input, values, sizes) : cat(input, {}, sizes));
      const summary = ({ bytes, selected, error }) => [bytes.toString('latin1'), selected, error?.message];
      const alone = await run({ chunkBytes: 23 });
      const together = await run({ chunkBytes, helpers });
      cases.all++;
      if (together.helped > 0) cases.helped++;
      assert.deepEqual(summary(together), summary(alone));
      if (damage === 'none' && !values) assert.ok(alone.bytes.equals(TEXT));
    },
  );
  await fc.assert(property, seeded(30));
  // A run waits for a helper, which then gets the first task. How many more it gets depends on the scheduler.
  assert.ok(cases.helped > cases.all / 2, `a helper took part in only ${cases.helped} of ${cases.all} cases`);
});

test(
  'a large seekable, pzstd or single-frame file reads the same in all three commands',
  needs('zstd', 'pzstd'),
  () => {
    const box = new Sandbox();
    const lead = '9'.repeat(16);
    box.expect(`seq ${lead}0000001 ${lead}2300000 > all`);
    box.expect('zstd -q1 all -o one.zst; pzstd -q -1 -p2 all -o many.zst; zjcat --frame-size 1M all > seek.zst');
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

test('files of every size come out whole and in order on any number of threads', needs('zstd'), () => {
  const box = new Sandbox();
  for (let index = 0; index < 1500; index++) box.write(`in/${1000 + index}.zst`, zst(seq(index + 20, index)));
  box.write('in/1700.zst', zst(seq(20)).subarray(0, -6));
  // Together the large ones make more output than may be held, so the later ones must wait and help.
  const lead = '9'.repeat(24);
  box.expect(`seq ${lead}0000000 ${lead}1500000 > all; zstd -q1f all -o in/1001.zst; cp in/1001.zst in/1002.zst`);
  box.expect('zjcat --frame-size 1M --compression-level 1 all > in/1900.zst');
  const wanted = box.run('zstd -dcq in/* | grep -v 7 | cksum').stdout;
  for (const threads of [1, 2, 7, 64])
    box.refuses(`zjgrep -h -j${threads} -v 7 in/* | cksum`, /1700.zst: truncated/, { stdout: wanted });
});

test('a thread that helps while its own output waits does not overwrite that output', () => {
  // The first file's output outgrows its chunks. The second's lines each span chunks, and are more than may be held.
  const box = new Sandbox({ 'plain-short': 'aaaaaaa\n'.repeat(6e6), 'plain-long': `${'b'.repeat(3e6)}\n`.repeat(20) });
  box.same('zjgrep -j2 . plain-short plain-long | (sleep 1; cksum)', 'grep . plain-short plain-long | cksum');
});
