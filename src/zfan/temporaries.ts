// Outputs are written under temporary names that say whose they are: which output, which machine, which process.
// That lets a later run clear what a killed one left, and never what a live one is writing.
import {
  closeSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { concerning } from '../shared/errors';

const NAME = /^\.zfan-(\w+)-(\w+)-(\d+)-(\d*)-\w+\.tmp$/;
/** A process on another machine cannot be asked after, so a live run touches its files, and a dead one's go stale. */
const TOUCH_MS = 30_000;
const STALE_MS = 15 * 60_000;

export function isTemporary(path: string): boolean {
  return NAME.test(basename(path));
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
    const ours = new Set(outputs.map((output) => join(dirname(output), shortHash(basename(output)))));
    for (const directory of new Set(outputs.map((output) => dirname(output)))) {
      for (const name of attempt(() => readdirSync(directory)) ?? []) {
        const [, output, machine, pid, started] = NAME.exec(name) ?? [];
        if (output === undefined || !ours.has(join(directory, output))) continue;
        const path = join(directory, name);
        attempt(() => {
          const isDead =
            machine === this.machine ? !isAlive(Number(pid), started) : Date.now() - statSync(path).mtimeMs > STALE_MS;
          if (isDead) rmSync(path);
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

  publish(temporary: string, path: string): void {
    concerning(`cannot write ${path}`, () => renameSync(temporary, path));
    this.active.delete(temporary);
  }

  discard(temporary: string): void {
    if (this.active.delete(temporary)) attempt(() => rmSync(temporary, { force: true }));
  }

  close(): void {
    clearInterval(this.timer);
    for (const path of this.active) this.discard(path);
  }
}

/** Makes a rename or a removal survive a power cut. Some file systems cannot. */
export function syncDirectory(path: string): void {
  attempt(() => {
    const fd = openSync(path, 'r');
    attempt(() => fsyncSync(fd));
    closeSync(fd);
  });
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

/** 64-bit FNV-1a. */
function shortHash(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(36);
}

/** Tidying up must not fail a run. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
