// Finds the processes that outlive a run of the tests. Only Linux shows them.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** A server that has been told to stop may take this long to end. */
const GRACE_MS = 3000;

/** Kills the processes that have the environment variable `marker`, and returns their command lines. */
export async function killLeftovers(marker) {
  const deadline = Date.now() + GRACE_MS;
  while (processesWith(marker).length > 0 && Date.now() < deadline) await sleep(50);
  return processesWith(marker).map((pid) => {
    const command = wordsOf(pid, 'cmdline').join(' ').trim();
    process.kill(Number(pid), 'SIGKILL');
    return command;
  });
}

function processesWith(marker) {
  const pids = existsSync('/proc/self/environ') ? readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : [];
  return pids.filter((pid) => wordsOf(pid, 'environ').includes(`${marker}=1`));
}

/** Empty for a process that has ended, or that is another user's. */
function wordsOf(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8').split('\0');
  } catch {
    return [];
  }
}
