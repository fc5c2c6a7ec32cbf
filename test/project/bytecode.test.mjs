// Stored bytecode is used by the Node that made it, and by no other. Whatever becomes of the file, the commands run.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { ROOT, Sandbox } from '../support/shell.mjs';

const BYTECODE = 'dist/bundle/programs.bytecode';

function installed() {
  const box = new Sandbox({ words: 'one\ntwo\n' });
  box.expect(`cp -r "${ROOT}"/{bin,dist,scripts,package.json} .; ln -s "${ROOT}/node_modules" .`);
  box.expect('node scripts/store-bytecode.mjs');
  return box;
}

function expectRun(box, { usesBytecode, node = 'node' }) {
  // V8 leaves `cachedDataRejected` undefined when it was given no bytecode.
  box.expect(`${node} -p "require('./dist/launch.js').compileBundle().cachedDataRejected"`, {
    stdout: usesBytecode ? 'false\n' : 'undefined\n',
  });
  box.expect(`${node} bin/zjgrep.js tw words`, { stdout: 'two\n' });
}

test('bytecode is used only by the executable that stored it', () => {
  const box = installed();
  expectRun(box, { usesBytecode: true });
  box.expect(['cp', '-p', process.execPath, 'other']);
  expectRun(box, { usesBytecode: false, node: './other' });
  box.expect('./other scripts/store-bytecode.mjs');
  expectRun(box, { usesBytecode: true, node: './other' });
  box.expect('touch other');
  expectRun(box, { usesBytecode: false, node: './other' });
});

test('bytecode that is damaged, cut short or missing is not used', () => {
  const box = installed();
  const whole = readFileSync(box.path(BYTECODE));
  const zeroed = (share) => Buffer.from(whole).fill(0, (whole.length * share) | 0, ((whole.length * share) | 0) + 4096);
  for (const damaged of [zeroed(0), zeroed(0.4), zeroed(0.9), whole.subarray(0, -1), whole.subarray(0, -2), '']) {
    box.write(BYTECODE, damaged);
    expectRun(box, { usesBytecode: false });
  }
  rmSync(box.path(BYTECODE));
  expectRun(box, { usesBytecode: false });
});

test('bytecode is not used for another source of the same length', () => {
  const box = installed();
  box.write('dist/bundle/programs.js', box.read('dist/bundle/programs.js').replace('(zjtools)', '(patched)'));
  box.expect('node bin/zjcat.js --version', { stdout: /^zjcat \(patched\)/ });
});

test('the package holds the script that stores bytecode, and no bytecode', () => {
  const box = installed();
  // Some versions of npm run the prepare script even under --ignore-scripts.
  box.expect('npm --loglevel error pkg delete scripts.prepare');
  // npm 12 gives an object where earlier versions give an array.
  const [{ files }] = Object.values(JSON.parse(box.expect('npm pack --dry-run --json --silent').stdout));
  const paths = files.map(({ path }) => path).filter((path) => path.includes('bytecode'));
  assert.deepEqual(paths, ['scripts/store-bytecode.mjs']);
});
