// Runs test files: test.mjs [FILE | FOLDER | --OPTION=VALUE]...
// With no file or folder, it runs all of test/. The options are those of `node --test`.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statfsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { killLeftovers } from './leftovers.mjs';

/** Folders are listed here since neither cmd nor Node 20 expands a glob. */
function testsAt(name) {
  // npm starts a script in the project's root, and says where the user was.
  const path = [process.env.INIT_CWD ?? '.', '.'].map((folder) => resolve(folder, name)).find(existsSync);
  if (path && !statSync(path).isDirectory()) return [path];
  const names = path ? readdirSync(path, { recursive: true }).filter((each) => each.endsWith('.test.mjs')) : [];
  if (names.length > 0) return names.map((each) => join(path, each));
  console.error(`${name}: no tests there; name a test file or a folder of them, and write options as --name=value`);
  process.exit(2);
}

/** The tests write thousands of small files and some sparse ones of gigabytes, which takes less time in memory. */
function scratchInMemory() {
  const mount =
    process.platform === 'linux' &&
    readFileSync('/proc/mounts', 'utf8')
      .match(/ \/dev\/shm .*/g)
      ?.at(-1);
  if (!mount || /\b(noexec|ro)\b/.test(mount)) return {};
  const { bavail, bsize } = statfsSync('/dev/shm');
  return bavail * bsize > 4 * 2 ** 30 ? { TMPDIR: '/dev/shm' } : {};
}

const words = process.argv.slice(2);
const options = words.filter((word) => word.startsWith('-'));
const names = words.filter((word) => !word.startsWith('-'));
const files = (names.length > 0 ? names : [resolve('test')]).flatMap(testsAt);

// Some tests wait for a timer or a server, so one file more than there are cores runs at once. Each may need gigabytes.
options.unshift(`--test-concurrency=${Math.min(availableParallelism() + 1, 8)}`);

// Every process that a test starts inherits this variable.
const marker = `ZJTOOLS_TEST_RUN_${process.pid}`;
// Node reads the extra certificates at every start, which takes longer than the start itself. No test needs them.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;
const { status } = spawnSync(process.execPath, ['--enable-source-maps', '--test', ...options, ...files], {
  stdio: 'inherit',
  env: { ...scratchInMemory(), ...env, ZJTOOLS_BUILD_IS_CHECKED: '1', [marker]: '1' },
});
const leftovers = await killLeftovers(marker);
for (const command of leftovers) console.error(`A test left this process behind: ${command}`);
process.exit(leftovers.length > 0 ? 1 : (status ?? 1));
