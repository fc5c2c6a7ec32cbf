// Builds the named native modules in a clone, where installing leaves them unbuilt: natives.mjs [zstd-napi] [re2]
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const WAITS = { 'zstd-napi': 'about a minute', re2: 'about three minutes' };
const { optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const names = process.argv.slice(2);
const npm = (command, options) => execSync(`npm ${command}`, { stdio: ['ignore', 2, 2], ...options });

// The lockfile has the newest re2, which npm leaves out on a Node that is too old for it. The oldest in our range builds there.
const missing = names.filter((name) => !existsSync(`node_modules/${name}`));
if (missing.length > 0) {
  const oldest = missing.map((name) => `${name}@${optionalDependencies[name].slice(1)}`);
  npm(`install --no-save --ignore-scripts --include=dev ${oldest.join(' ')}`);
}

for (const name of names) {
  if (spawnSync(process.execPath, ['--eval', `require('${name}')`]).status === 0) continue;
  console.error(`Getting ${name}. If there is no binary to download, compiling it takes ${WAITS[name]}.`);
  try {
    npm('run install', {
      cwd: `node_modules/${name}`,
      stdio: 'pipe',
      maxBuffer: 2 ** 28,
      env: { JOBS: 'max', ...process.env },
    });
  } catch ({ stderr }) {
    console.error(`${stderr}\n${name} did not build. It needs Python 3, make and a C++ compiler.`);
    process.exit(1);
  }
}
