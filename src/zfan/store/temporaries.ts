// Outputs are written under temporary names that say whose they are: which output, which machine, which process.
// That lets a later run clear what a killed one left, and never what a live one is writing.

import { readdirSync, readFileSync, readlinkSync, rmSync, statSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../../shared/base';
import { exists } from '../../shared/input';

const NAME = /^\.zfan-(\w+)-(\w+)-(\d+)-(\d*)-\w+\.tmp$/;
/** We cannot see whether a process on another machine is alive. So a run touches its files, and old ones count as dead. */
const TOUCH_MS = 30_000;
const STALE_MS = 15 * 60_000;

export function isTemporary(path: string): boolean {
  return path.endsWith('.tmp') && NAME.test(basename(path));
}

export class Temporaries {
  /** Process numbers mean the same only within one machine and one PID namespace. */
  private readonly machine = shortHash(hostname() + attempt(() => readlinkSync('/proc/self/ns/pid')));
  private readonly owner =
    `${this.machine}-${process.pid}-${startTime(process.pid) ?? ''}-${Math.random().toString(36).slice(2, 8)}`;
  private readonly active = new Set<string>();
  private timer?: NodeJS.Timeout;

  pathFor(output: string): string {
    return join(dirname(output), `.zfan-${shortHash(basename(output))}-${this.owner}.tmp`);
  }

  /** Removes what dead runs left for these outputs. */
  clearLeftovers(outputs: string[]): void {
    let ours: Set<string> | undefined;
    for (const directory of new Set(outputs.map((output) => dirname(output)))) {
      for (const name of attempt(() => readdirSync(directory)) ?? []) {
        const [, output, machine, pid, started] = NAME.exec(name) ?? [];
        if (output === undefined) continue;
        ours ??= new Set(outputs.map((each) => join(dirname(each), shortHash(basename(each)))));
        if (!ours.has(join(directory, output))) continue;
        const path = join(directory, name);
        attempt(() => {
          const isDead =
            machine === this.machine ? !isAlive(Number(pid), started) : Date.now() - statSync(path).mtimeMs > STALE_MS;
          if (isDead) rmSync(path, { recursive: true });
        });
      }
    }
  }

  begin(temporary: string): void {
    this.active.add(temporary);
    this.timer ??= setInterval(() => {
      for (const path of this.active) attempt(() => utimesSync(path, new Date(), new Date()));
    }, TOUCH_MS).unref();
  }

  discard(temporary: string): void {
    if (this.active.delete(temporary) && exists(temporary))
      attempt(() => rmSync(temporary, { force: true, recursive: true, maxRetries: 3 }));
  }

  /** Removes the unfinished outputs. */
  close(): void {
    clearInterval(this.timer);
    for (const path of this.active) this.discard(path);
  }
}

function isAlive(pid: number, started: string): boolean {
  const seen = startTime(pid);
  if (seen !== undefined) return seen === started;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** When a process started, which tells it from a later one with its number. Undefined where /proc does not say. */
function startTime(pid: number): string | undefined {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields && (fields[0] === 'Z' ? 'zombie' : fields[19]);
}

/** 64-bit FNV-1a, whose prime is 2^40 + 0x1b3. It is worked in halves, since a bigint for each byte is slow. */
function shortHash(text: string): string {
  let high = 0xcbf29ce4;
  let low = 0x84222325;
  for (const byte of Buffer.from(text)) {
    const mixed = (low ^ byte) >>> 0;
    high = (high * 0x1b3 + Math.floor((mixed * 0x1b3) / 2 ** 32) + (mixed << 8)) >>> 0;
    low = (mixed * 0x1b3) >>> 0;
  }
  return ((BigInt(high) << 32n) | BigInt(low)).toString(36);
}
