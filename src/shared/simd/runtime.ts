// Loads the WebAssembly kernels. All threads share one memory, so a block that one thread decodes
// can be scanned by another without a copy. Where that memory is refused, callers take their plain path.
import { readFileSync } from 'node:fs';
import { freeAddressSpace, inPackage } from '../base';
import { type KernelMemory, PAGE_BYTES } from './regions';

type Addresses<Result = number> = (...addresses: number[]) => Result;

/** The exports of assembly/index.ts. */
export interface Kernels {
  countNewlines: Addresses;
  lineStart: Addresses;
  lineEnd: Addresses;
  copyShort: Addresses<void>;
  writeString: Addresses;
  scanPairs: Addresses;
  countPairs: Addresses;
  fillSieve: Addresses<void>;
  fileNeedles: Addresses<void>;
  scanHashed: Addresses;
  scanLanes: Addresses;
  useAutomata: Addresses<void>;
  findEnd: Addresses;
  findStart: Addresses;
  indexMembers: Addresses;
  listRows: Addresses;
  listCells: Addresses;
  countCharacters: Addresses;
  listWords: Addresses;
  unescapeWords: Addresses;
  takeExponents(): number;
  addTerms: Addresses<void>;
  countBits: Addresses;
  listExtremes: Addresses;
  takeWork(): number;
}

/** What a worker needs to join its parent's memory. Null when there is none. */
export type Runtime = { memory: KernelMemory; module: object; owner: number } | null;

interface MoveSource {
  readonly table: { readonly address: number };
  learn(state: number, code: number): number;
}

/** The automata, one or two, that the running kernel asks for the moves it has not met before. */
export const learning: { automata: MoveSource[] } = { automata: [] };

/** Just under 2 GiB, which keeps every address a positive 32-bit integer. */
const MAX_PAGES = 32767;
/** Before Node 24, V8 reserves this much address space for any memory, wherever it can. */
const GUARDED_BYTES = 10 * 2 ** 30;
/** What must be left beside it, for the largest window and some threads. */
const SPARE_BYTES = 4 * 2 ** 30;

let shared: Runtime | undefined;
let instance: Kernels | undefined;

export function runtime(): Runtime {
  if (shared === undefined) shared = start();
  return shared;
}

export function joinRuntime(parent: Runtime): void {
  shared = parent;
}

export function kernels(): Kernels | undefined {
  const current = runtime();
  if (current && !instance) {
    const imports = {
      env: { memory: current.memory },
      automaton: { learn },
    };
    instance = new WebAssembly.Instance(current.module, imports).exports as Kernels;
  }
  return instance;
}

function learn(address: number, state: number, code: number): number {
  const { automata } = learning;
  return automata[automata[0].table.address === address ? 0 : 1].learn(state, code);
}

function start(): Runtime {
  if (process.env.ZJTOOLS_NO_WASM) return null;
  const space = freeAddressSpace();
  if (Number.parseInt(process.versions.node, 10) < 24 && space > GUARDED_BYTES && space < GUARDED_BYTES + SPARE_BYTES)
    return null;
  const maximum = Math.min(MAX_PAGES, Math.floor(space / 8 / PAGE_BYTES));
  const code = readFileSync(inPackage('dist/kernels.wasm'));
  try {
    const memory = new WebAssembly.Memory({ initial: 1, maximum, shared: true });
    return { memory, module: new WebAssembly.Module(code), owner: 0 };
  } catch {
    // `ulimit -v` refuses the memory, --jitless has no WebAssembly, and old processors have no SIMD.
    return null;
  }
}
