// `npm test -- FILE`, in a copy of the project that has tests of its own.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { needs, ROOT, Sandbox, until } from '../support/shell.mjs';

const testFile = (body) => `import { test } from 'node:test';
import { parsePaths } from '../dist/shared/record/index.js';
import './support/setup.mjs';
test('its name', ${body});`;

const box = new Sandbox({
  'test/passes.test.mjs': testFile("() => void parsePaths(['a'])"),
  'test/throws.test.mjs': testFile("() => void parsePaths(['a['])"),
  'test/strays.test.mjs': testFile("() => new Promise(() => setInterval(() => Promise.reject(new Error('astray'))))"),
  'test/lingers.test.mjs': testFile(
    "async () => void (await import('node:child_process')).execSync('sleep 600 > /dev/null 2>&1 & echo $! > pid')",
  ),
  'test/shell.test.mjs': testFile("async () => void new (await import('./support/shell.mjs')).Sandbox().expect(':')"),
  'home/.bashrc': 'echo Welcome >&2',
});
box.expect(`cp -r "${ROOT}"/{assembly,dist,scripts,src,*.json} .; cp -r "${ROOT}/test/support" test
  ln -s "${ROOT}/node_modules" .`);
const npmTest = (words) => box.run(`unset INIT_CWD; npm test --silent -- --test-reporter=tap ${words}`);

test('only the named file is run, and nothing is built', () => {
  const { status, stdout, stderr } = npmTest('test/passes.test.mjs');
  assert.deepEqual([status, stdout.match(/^# (tests|pass) \d+/gm), stderr], [0, ['# tests 1', '# pass 1'], '']);
});

test("a failure's stack has the line in the TypeScript", () => {
  const line =
    box
      .read('src/shared/record/path.ts')
      .split('\n')
      .findIndex((text) => text.includes('expected ];')) + 1;
  const { status, stdout } = npmTest('test/throws.test.mjs');
  assert.ok(status === 1 && stdout.includes(`src/shared/record/path.ts:${line}:`), stdout);
});

test('an error that no test awaits fails its file, even if the file would never end', () => {
  box.expect('node scripts/test.mjs test/strays.test.mjs', { status: 1, stdout: /astray/ });
});

test('a process that a test leaves behind fails the run, and is killed', needs('/proc/self/environ'), async () => {
  box.expect('node scripts/test.mjs test/lingers.test.mjs', {
    status: 1,
    stderr: /left this process behind: sleep 600/,
  });
  // A process that has died and is not yet reaped has no command line.
  await until(() => box.run('cat /proc/$(cat pid)/cmdline').stdout === '');
});

test("a test's shell does not run the user's .bashrc, even if no shell started the tests", () => {
  box.expect('env -u SHLVL HOME="$PWD/home" node scripts/test.mjs test/shell.test.mjs');
});

test('a name that leads to no test is an error', () => {
  for (const name of ['test/absent.test.mjs', 'src'])
    box.expect(`node scripts/test.mjs ${name}`, { status: 2, stdout: '', stderr: /no tests there/ });
});

test('after a change, a plain node --test refuses the build, and npm test builds only the modules', () => {
  box.expect('echo "export const added = 1;" >> src/index.ts; touch dist/shared/deleted.js');
  box.expect('env -u ZJTOOLS_BUILD_IS_CHECKED node --test test/passes.test.mjs', {
    status: 1,
    stdout: /dist\/ was not built from these sources/,
  });
  const { status, stderr } = npmTest('test/passes.test.mjs');
  assert.deepEqual([status, stderr], [0, 'Building the modules.\n']);
  box.expect('test ! -e dist/shared/deleted.js && node -p "require(\'./dist\').added"', { stdout: '1\n' });
});
