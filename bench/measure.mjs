// Times shell commands side by side. The machine's speed drifts, so each round runs every command once,
// and a ratio is the median of the rounds' ratios.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// Loading extra certificates adds tens of milliseconds to every start of Node, and none of this uses the network.
const { NODE_EXTRA_CA_CERTS: _, ...environment } = process.env;

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs each command once to warm the cache, then `rounds` times. Gives its times, its peak memory and its output. */
export function race(commands, rounds, scratch) {
  const results = Object.fromEntries(Object.keys(commands).map((name) => [name, { seconds: [], megabytes: [] }]));
  for (let round = 0; round <= rounds; round++) {
    const entries = Object.entries(commands);
    for (const [name, command] of round % 2 ? entries : entries.reverse()) {
      const { seconds, megabytes, stdout } = run(command, scratch);
      results[name].stdout = stdout;
      if (round === 0) continue;
      results[name].seconds.push(seconds);
      results[name].megabytes.push(megabytes);
    }
  }
  return results;
}

export function ratio(result, base) {
  return median(result.seconds.map((seconds, round) => seconds / base.seconds[round]));
}

/** `megabytes` is the peak resident size of the command's largest process. */
export function run(command, scratch) {
  const usage = join(scratch, 'usage');
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync('time', ['-f', '%M', '-o', usage, 'sh', '-c', command], {
    encoding: 'utf8',
    env: { ...environment, LC_ALL: 'C.UTF-8' },
    cwd: scratch,
  });
  const seconds = (performance.now() - started) / 1000;
  if (error) throw new Error(`the benchmark needs GNU time: ${error.message}`);
  if (status !== 0) throw new Error(`${command} ended with status ${status}: ${stderr}`);
  return { seconds, stdout, megabytes: (Number(readFileSync(usage, 'utf8')) * 1024) / 1e6 };
}
