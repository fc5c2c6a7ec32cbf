// A search keeps to the kernels on any number of threads, and says so if it cannot.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { kernelsFor, Scope } from '../../dist/shared/simd/index.js';
import { seq, zst } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

for (const limit of ['', 'ulimit -v $((200 << 20));'])
  test(
    `${limit} the automata of all the threads fit, though they take more than 2 GiB`.trim(),
    needs('/proc/self'),
    () => {
      const box = new Sandbox({ 'a.jsonl': '{"a":"none"}\n{"a":"xx7y"}\n' });
      // Each takes 1 MiB on each thread. The wait gives every thread the time to take an input.
      const conditions = Array.from({ length: 150 }, (_, number) => `--where-any 'a~x+${number}y'`).join(' ');
      box.expect(`${limit} zjgrep -j16 -hc --pre 'sleep 2; cat' ${conditions} ${'a.jsonl '.repeat(16)}`, {
        stdout: '1\n'.repeat(16),
      });
    },
  );

test("a search warns once when the kernels' memory is full, and loses nothing", async () => {
  const search = () => grep(zst(seq(100_000)), { pattern: ['^7.*77$'] }, { chunkBytes: 50_000 });
  const hoard = new Scope();
  for (const bytes of [2 ** 24, 2 ** 20, 2 ** 16]) while (kernelsFor(hoard.allocate(bytes)));
  const crowded = await search();
  hoard.release();
  const roomy = await search();
  const expected = `${seq(100_000)
    .match(/^7.*77$/gm)
    .join('\n')}\n`;
  assert.deepEqual([crowded.text, roomy.text, roomy.warnings], [expected, expected, []]);
  assert.match(crowded.warnings.join('\n'), /^[^\n]*several times slower[^\n]*memory is full; lower --threads$/);
});

test('a long search without WebAssembly warns once, and the advised limit ends that', needs('/proc/self'), () => {
  const box = new Sandbox({ 'a.zst': zst(`${'x'.repeat(999)}\n`.repeat(40_000)) });
  const search = (gibibytes, more = '') =>
    `ulimit -v $((${gibibytes} << 20)); ${more} zjgrep -j1 -hc x a.zst a.zst a.zst`;
  const stdout = '40000\n'.repeat(3);
  // A later Node may reserve less, and then has the memory.
  if (process.versions.node.startsWith('20.'))
    box.expect(search(4), { stdout, stderr: /^zjgrep: [^\n]*slower[^\n]*raise ulimit -v to 16 GiB or more\n$/ });
  box.expect(search(16), { stdout });
  box.expect(search(4, 'ZJTOOLS_NO_WASM=1'), { stdout });
});
