import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import type { resourceOptions } from '../options/groups';
import type { Values } from '../options/option';

export interface Resources {
  threads: number;
  memory: number;
}

export function resources({ threads, memory }: Values<typeof resourceOptions>): Resources {
  return {
    threads: threads || Math.min(availableParallelism(), ...cgroupLimits('cpu.max', coresOf)),
    memory:
      memory ??
      0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity, ...cgroupLimits('memory.max', Number)),
  };
}

/** A limit binds from any group above ours: Slurm sets it on the job, two levels over the task. */
function cgroupLimits(file: string, parse: (text: string) => number): number[] {
  const parts = /^0::(.*)$/m.exec(read('/proc/self/cgroup'))?.[1].split('/') ?? [];
  return parts
    .map((_, depth) => parse(read(`/sys/fs/cgroup${parts.slice(0, depth + 1).join('/')}/${file}`)))
    .filter((limit) => limit > 0);
}

function coresOf(text: string): number {
  const [quota, period] = text.split(' ').map(Number);
  return Math.ceil(quota / period);
}

function read(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}
