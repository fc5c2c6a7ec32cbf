// Builds dist/: build.mjs [--changed]
// --changed runs only the steps whose sources have changed.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { digestOf, noteBuilt, STEPS, staleSteps } from './build-state.mjs';

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const BUILDERS = {
  kernels() {
    node('node_modules/assemblyscript/bin/asc.js');
  },
  modules() {
    // The output of a source that has since been deleted must not be left for a test to import.
    for (const name of readdirSync('dist'))
      if (!/\.(wasm|json)$/.test(name)) rmSync(`dist/${name}`, { recursive: true });
    node('node_modules/typescript/lib/tsc.js');
    node('scripts/option-types.mjs');
    node('scripts/bundle.mjs');
    node('scripts/store-bytecode.mjs');
  },
};

const steps = new Set(process.argv.includes('--changed') ? staleSteps() : STEPS);
if (steps.size > 0) console.error(`Building the ${[...steps].join(' and the ')}.`);
mkdirSync('dist', { recursive: true });
for (const step of steps) {
  // The digest is taken first, so that a file that is saved during the step leaves the step out of date.
  const digest = digestOf(step);
  noteBuilt(step, undefined);
  BUILDERS[step]();
  noteBuilt(step, digest);
}
