// Times shell commands side by side. The machine's speed drifts, so each round runs every command once,
// and a ratio is the median of the rounds' ratios.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// Loading extra certificates adds tens of milliseconds to every start of Node, and none of this uses TLS.
const { NODE_EXTRA_CA_CERTS: _, ...environment } = process.env;

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * Runs each command `rounds` times, and gives its times, its peak memory and the count that it arrived at. A command
 * that writes files writes them in out/, and has a second command in `counts` that counts their lines. A command that
 * has one in `starts`, which starts alike but has little to read, is timed by its CPU time less that one's.
 */
export function race(commands, { counts, starts }, rounds, scratch) {
  const results = Object.fromEntries(Object.keys(commands).map((name) => [name, { seconds: [], megabytes: [] }]));
  // One run of ours warms the cache for all.
  run(`mkdir out; ${commands.ours}`, scratch);
  for (let round = 0; round < rounds; round++) {
    const entries = Object.entries(commands);
    for (const [name, command] of round % 2 ? entries : entries.reverse()) {
      if (counts) run('rm -rf out; mkdir out; sync', scratch);
      const { seconds, cpuSeconds, megabytes, stdout } = run(command, scratch);
      results[name].stdout ??= counts?.[name] ? run(counts[name], scratch).stdout : stdout;
      results[name].seconds.push(starts ? cpuSeconds - run(starts[name], scratch).cpuSeconds : seconds);
      results[name].megabytes.push(megabytes);
    }
  }
  run('rm -rf out', scratch);
  return results;
}

export function ratio(result, base) {
  return median(result.seconds.map((seconds, round) => seconds / base.seconds[round]));
}

/** `megabytes` is the peak resident size of the command's largest process. */
function run(command, scratch) {
  const usage = join(scratch, 'usage');
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync('time', ['-f', '%M %U %S', '-o', usage, 'sh', '-c', command], {
    encoding: 'utf8',
    env: { ...environment, LC_ALL: 'C.UTF-8' },
    cwd: scratch,
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - started) / 1000;
  if (error) throw new Error(`the benchmark needs GNU time: ${error.message}`);
  if (status !== 0) throw new Error(`${command} ended with status ${status}: ${stderr}`);
  const [kibibytes, user, system] = readFileSync(usage, 'utf8').split(' ').map(Number);
  return { seconds, cpuSeconds: user + system, stdout, megabytes: (kibibytes * 1024) / 1e6 };
}
