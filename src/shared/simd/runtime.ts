// Loads the WebAssembly kernels. Threads share a memory, so a block that one thread decodes can be scanned by another
// without a copy. A memory has 2 GiB at most, so a run with many threads has several. Where the first memory is
// refused, callers take their plain path.
import { readFileSync } from 'node:fs';
import { attempt, freeAddressSpace, inPackage } from '../base';
import { type KernelMemory, PAGE_BYTES, Regions } from './regions';

type Addresses<Result = number> = (...addresses: number[]) => Result;

/** The exports of assembly/index.ts. */
export interface Kernels {
  countNewlines: Addresses;
  countJsonLines: Addresses;
  findByte: Addresses;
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
  mindEscapes(minds: boolean): void;
  findEnd: Addresses;
  findStart: Addresses;
  indexMembers: Addresses;
  listRows: Addresses;
  listCells: Addresses;
  fillTable: Addresses;
  readTimes: Addresses;
  readNumbers: Addresses<void>;
  measureKeys: Addresses;
  countRows: Addresses;
  writeRows: Addresses;
  countCharacters: Addresses;
  listWords: Addresses;
  unescapeWords: Addresses;
  takeExponents(): number;
  addTerms: Addresses<void>;
  countBits: Addresses;
  listExtremes: Addresses;
  takeText(): number;
  takeWork(): number;
}

/** What a thread needs in order to run the kernels. A worker is given this by its parent. */
export interface Runtime {
  module: object;
  memory: KernelMemory;
  /** Tells the memory from the others of the process. */
  memoryNumber: number;
  maxPages: number;
  /** The thread's number in the memory's ledger. */
  owner: number;
  /** One word for all the threads, which counts the buffers that their memories have had no room for. */
  overflows: Int32Array;
}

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

/** This leaves each thread 256 MiB, which holds its buffers and the tables for a list of a million texts. */
const THREADS_PER_MEMORY = 8;
/** Where address space is short. This leaves each thread room for an ordinary query. */
const MOST_THREADS_PER_MEMORY = 32;

let shared: Runtime | null | undefined;
let instance: Kernels | undefined;
/** This thread's memory, and those that it has made for its workers. */
const memories: KernelMemory[] = [];

/** Null without WebAssembly. */
export function runtime(): Runtime | null {
  if (shared === undefined) shared = start();
  return shared;
}

/**
 * Under a limit on the address space, makes the memories for so many threads now, so that the caller can share out the
 * rest. Those after the first take a quarter of the space at most. Returns how many threads they can serve.
 */
export function reserveMemories(threads: number): number {
  const own = freeAddressSpace() < Infinity && runtime();
  if (!own) return Infinity;
  const count = Math.min(
    Math.ceil(threads / THREADS_PER_MEMORY),
    Math.floor(1 + freeAddressSpace() / 4 / GUARDED_BYTES),
  );
  while (memories.length < count && attempt(() => addMemory(memories.length, own.maxPages)));
  return memories.length * MOST_THREADS_PER_MEMORY;
}

/** The runtime for one of a run's threads. They take the memories in turn, since the first threads need the most. */
export function runtimeFor(thread: number, threads: number): Runtime | null {
  const own = runtime();
  if (!own) return null;
  const available = freeAddressSpace() < Infinity ? memories.length : Infinity;
  const wanted = thread % Math.min(available, Math.ceil(threads / THREADS_PER_MEMORY));
  const memory = memories[wanted] ?? attempt(() => addMemory(wanted, own.maxPages)) ?? own.memory;
  return { ...own, memory, memoryNumber: memories.indexOf(memory), owner: new Regions(memory, 0).newOwner() };
}

export function joinRuntime(given: Runtime | null): void {
  shared = given;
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

function addMemory(number: number, maximum: number): KernelMemory {
  memories[number] = new WebAssembly.Memory({ initial: 1, maximum, shared: true });
  return memories[number];
}

function start(): Runtime | null {
  if (process.env.ZJTOOLS_NO_WASM) return null;
  const space = freeAddressSpace();
  if (Number.parseInt(process.versions.node, 10) < 24 && space > GUARDED_BYTES && space < GUARDED_BYTES + SPARE_BYTES)
    return null;
  const maxPages = Math.min(MAX_PAGES, Math.floor(space / 8 / PAGE_BYTES));
  const code = readFileSync(inPackage('dist/kernels.wasm'));
  try {
    const memory = addMemory(0, maxPages);
    const overflows = new Int32Array(new SharedArrayBuffer(4));
    return { module: new WebAssembly.Module(code), memory, memoryNumber: 0, maxPages, owner: 0, overflows };
  } catch {
    // `ulimit -v` refuses the memory, --jitless has no WebAssembly, and old processors have no SIMD.
    return null;
  }
}
