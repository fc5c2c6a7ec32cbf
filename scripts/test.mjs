// Runs the .test.mjs files below test/, less those whose names match the expression in ZJTOOLS_SKIP.
// The files are listed here since neither cmd nor Node 20 expands a glob.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const files = readdirSync('test', { recursive: true }).filter(
  (name) => name.endsWith('.test.mjs') && !name.match(process.env.ZJTOOLS_SKIP || '^$'),
);
// Node has this option from 20.10.
const CONCURRENCY = '--test-concurrency=2';
const options = spawnSync(process.execPath, [CONCURRENCY, '--version']).status === 0 ? [CONCURRENCY] : [];
const args = ['--test', ...options, ...process.argv.slice(2), ...files.map((name) => `test/${name}`)];
process.exit(spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1);
