// Stores V8's bytecode for the bundle, so that commands and workers start sooner. Only the Node that runs this can use
// it, so it is left out of the package, and made by each build, install and `npm rebuild`.
//
// V8 compiles a function when it is first called, and loading the bytecode of one that never is costs time. So a few
// typical commands are run, each starting from the bytecode that the one before it stored.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const RUNS = [
  ['zjcat', '--index'],
  ['zjgrep', '-i', 'b|c+d'],
  ['zfan', '--no-config', '--where', 'a=b', '-e', 'b', '-'],
];
const LAUNCHER = fileURLToPath(new URL('../dist/launch.js', import.meta.url));
// A slow run would set the flag of src/shared/cli/tuning.ts, and V8 would then refuse its bytecode at every start.
const RUN_AND_STORE = `
  require('node:v8').setFlagsFromString = () => {};
  const { compileBundle, launch, storeBytecode } = require(process.argv.splice(1, 1)[0]);
  const script = compileBundle();
  process.on('exit', () => storeBytecode(script.createCachedData()));
  launch(process.argv[1], script);`;

// In a clone, npm runs the install step before the first build.
if (existsSync(new URL('../dist/bundle/programs.js', import.meta.url))) {
  const { BYTECODE } = await import('../dist/launch.js');
  rmSync(BYTECODE, { force: true });
  // The first run packs the input of the others. One that fails, for want of a native module, only stores less.
  let packed;
  for (const words of RUNS) {
    const input = packed?.length ? packed : '{"a":"b"}\n{"a":1}\n';
    const { stdout } = spawnSync(process.execPath, ['-e', RUN_AND_STORE, '--', LAUNCHER, ...words], { input });
    packed ??= stdout;
  }
}
