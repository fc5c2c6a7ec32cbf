// Tells which steps of the build are out of date, by a digest of the files that each step reads.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const STATE = join(ROOT, 'dist/built-from.json');

/** The files and folders that each step reads. */
const SOURCES = {
  kernels: ['assembly', 'src/shared/simd/constants.ts', 'asconfig.json', 'package-lock.json'],
  modules: [
    'src',
    'tsconfig.json',
    'package.json',
    'package-lock.json',
    'scripts/build.mjs',
    'scripts/bundle.mjs',
    'scripts/option-types.mjs',
  ],
};

export const STEPS = Object.keys(SOURCES);

export function digestOf(step) {
  const hash = createHash('sha1');
  for (const path of SOURCES[step].flatMap(filesAt)) hash.update(`${path}\0`).update(readFileSync(join(ROOT, path)));
  return hash.digest('hex');
}

/** Notes what a step was built from. Without a digest, the step counts as not built. */
export function noteBuilt(step, digest) {
  writeFileSync(STATE, JSON.stringify({ ...readState(), [step]: digest }));
}

export function staleSteps() {
  const state = readState();
  return STEPS.filter((step) => state[step] !== digestOf(step));
}

function readState() {
  return existsSync(STATE) ? JSON.parse(readFileSync(STATE, 'utf8')) : {};
}

function filesAt(path) {
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  return readdirSync(join(ROOT, path))
    .sort()
    .flatMap((name) => filesAt(`${path}/${name}`));
}
