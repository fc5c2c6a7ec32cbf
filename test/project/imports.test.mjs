import { test } from 'node:test';
import { ROOT, Sandbox } from '../support/shell.mjs';

const importing = (...paths) => paths.map((path) => `import { a } from '${path}';\n`).join('');
const OVERVIEW = '// Its job.\n//\n//   a();\n//\n// Invariant: it holds.\n';

function expectProblems(files, stdout) {
  new Sandbox(files).expect(`node "${ROOT}/scripts/check-imports.mjs" 2>&1 | sort`, { status: 1, stdout });
}

test('the check of imports refuses one that goes upward, around a door or into a command', () => {
  expectProblems(
    {
      'src/shared/simd/a.ts': importing('../base', './b', '../engine', '../base/errors', '../../zfan/fan'),
      'src/shared/base/errors.ts': '',
      'src/shared/loose.ts': '',
      'src/zcat/main.ts': importing('../shared/cli', '../zgrep/main'),
    },
    `src/shared/loose.ts: is in no module
src/shared/simd/a.ts: ../../zfan/fan belongs to a command
src/shared/simd/a.ts: ../base/errors is behind a door
src/shared/simd/a.ts: ../engine is a later module
src/zcat/main.ts: ../zgrep/main belongs to a command
`,
  );
});

test('it refuses a circle, even one that a type closes, and not two ways to one file', () => {
  expectProblems(
    {
      'src/zcat/a.ts': importing('./b', './d'),
      'src/zcat/b.ts': importing('./c', './d'),
      'src/zcat/c.ts': "import type { A } from './a';\n",
      'src/zcat/d.ts': '',
    },
    'a circle: src/zcat/a.ts -> src/zcat/b.ts -> src/zcat/c.ts -> src/zcat/a.ts\n',
  );
});

test('it refuses a door with a name that no source imports, or with no example', () => {
  expectProblems(
    {
      'src/shared/base/index.ts': `${OVERVIEW}export {\n  a,\n  type B,\n  type C,\n} from './a';\n`,
      'src/shared/simd/index.ts': OVERVIEW.replace('a();', ''),
      'src/zcat/main.ts': "import { a, type B as Other } from '../shared/base';\n",
    },
    `src/shared/base/index.ts: exports C, which no source imports
src/shared/simd/index.ts: does not open with its job, an example and its invariant
`,
  );
});
