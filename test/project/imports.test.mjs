import { test } from 'node:test';
import { ROOT, Sandbox } from '../support/shell.mjs';

test('the check of imports refuses one that goes upward, around a door or into a command', () => {
  const importing = (path) => `import { a } from '${path}';\n`;
  const box = new Sandbox({
    'src/shared/simd/a.ts': ['../base', './b', '../engine', '../base/errors', '../../zfan/fan'].map(importing).join(''),
    'src/shared/loose.ts': '',
    'src/zcat/main.ts': ['../shared/cli', '../zgrep/main'].map(importing).join(''),
    'test/a.test.mjs': ['../dist/shared/base/index.js', '../dist/shared/base/errors.js'].map(importing).join(''),
  });
  box.expect(`mkdir scripts bench; node "${ROOT}/scripts/check-imports.mjs" 2>&1 | sort`, {
    status: 1,
    stdout: `src/shared/loose.ts: is in no module
src/shared/simd/a.ts: ../../zfan/fan belongs to a command
src/shared/simd/a.ts: ../base/errors is behind a door
src/shared/simd/a.ts: ../engine is a later module
src/zcat/main.ts: ../zgrep/main belongs to a command
test/a.test.mjs: ../dist/shared/base/errors.js is behind a door
`,
  });
});
