// Brings a fresh clone to where the sample, the tests and the benchmark can run: installed and built.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import zlib from 'node:zlib';

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync('node_modules/.package-lock.json')) {
  console.error('Installing the dependencies.');
  run('npm ci --include=dev --ignore-scripts');
}
// Nothing else has to be compiled.
if (!zlib.createZstdDecompress) run(`"${process.execPath}" scripts/natives.mjs zstd-napi`);
run(`"${process.execPath}" scripts/build.mjs --changed`);
