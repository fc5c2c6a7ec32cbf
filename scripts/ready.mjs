// Brings a fresh clone to where the sample, the tests and the benchmark can run: installed and built.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// An install that finishes builds the project too.
const step = existsSync('node_modules/.package-lock.json') ? 'npm run --silent build' : 'npm ci --include=dev';
if (step.includes(' ci')) console.error('Installing. Two native modules may compile, which takes a few minutes.');
process.exit(spawnSync(step, { shell: true, stdio: ['ignore', 2, 2] }).status ?? 1);
