// The limits that `ulimit` sets on this process. Only Linux tells them, and elsewhere they are Infinity.
import { readFileSync } from 'node:fs';
import { attempt } from './attempt';

let limits: string | undefined;

export function descriptorLimit(): number {
  return limitOf('open files');
}

/** How much more address space `ulimit -v` allows. */
export function freeAddressSpace(): number {
  const limit = limitOf('address space');
  return limit === Infinity ? limit : limit - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(procFile('status'))?.[1] ?? 0);
}

function limitOf(name: string): number {
  limits ??= procFile('limits');
  const digits = limits.split(`\nMax ${name}`)[1]?.match(/^ +(\d+)/)?.[1];
  return Number(digits ?? Infinity);
}

function procFile(name: string): string {
  return attempt(() => readFileSync(`/proc/self/${name}`, 'latin1')) ?? '';
}
