import { test } from 'node:test';
import { seq, zst } from '../support/data.mjs';
import { needs, ROOT, Sandbox } from '../support/shell.mjs';

for (const file of [
  'query/select.property',
  'query/conditions.property',
  'query/json-text.property',
  'pattern/matcher.property',
  'record/tables.property',
]) {
  test(`the ${file} tests also hold without WebAssembly`, () => {
    new Sandbox().expect(`ZJTOOLS_NO_WASM=1 node --test-reporter=tap "${ROOT}/test/${file}.test.mjs"`, {
      stdout: /# pass [1-9]\d*\n# fail 0/,
    });
  });
}

test(
  'under a limit on address space, where Node 20 has no WebAssembly memory, the commands still work',
  needs('/proc/self'),
  () => {
    const box = new Sandbox({
      'a.zst': zst(seq(900_000)),
      'b.zst': zst(seq(1_800_000, 900_001)),
      'c.txt': seq(400_000),
    });
    // A later Node may reserve less, and then has the memory.
    if (process.versions.node.startsWith('20.'))
      box.expect('ulimit -v 4000000; node -e "new WebAssembly.Memory({ initial: 1 })"', {
        status: 1,
        stderr: /could not allocate/,
      });
    box.same(
      'ulimit -v 4000000; zjgrep -j2 -h "^7.*77$" a.zst b.zst c.txt',
      '(seq 1800000; seq 400000) | grep "^7.*77$"',
    );
  },
);
