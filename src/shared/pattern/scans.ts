// Lays needles out in the kernels' memory, as one or more scans that together find them all.
import { append, type Kernels, kernelsFor, type Scope, wordsOf, zeroed } from '../simd';
import { Automaton } from './automaton';
import { inLine, leadingSets } from './literals';
import type { Node } from './syntax';
import { BACKSLASH } from './unicode';

// The kernels agree with the numbers that follow. assembly/entries.ts and assembly/needles.ts explain them.

/** What a scan does with a needle's hit. The first two are verdicts on its line, and the last four report the hit. */
export const Action = {
  match: 1,
  doubt: 2,
  matchWord: 3,
  matchLine: 4,
  runLine: 5,
  runFromHit: 6,
  runBackFromHit: 7,
  runOverHit: 8,
  reportEscape: 9,
  reportKey: 10,
  reportStart: 11,
  reportStray: 12,
} as const;

export const ENTRY_WORDS = 4;
const NEEDLE_WORDS = 6;
const NeedleField = { text: 0, length: 1, action: 2, first: 3, second: 4, sieve: 5 } as const;
const PROBE_BYTES = 64;
/** A hashed scan's table is this many bytes for each mark, and its lists of positions follow. */
const BYTES_PER_MARK = 3.5;
const POSITION_LISTS_BYTES = 32 * 1024;

export interface Prefilter {
  /** The literals to scan for. Without needles, the automaton reads every line, several at once: the lane scan. */
  needles?: Needle[];
  /** For needles whose action runs an automaton: one for the whole pattern, and one for its part after or before a hit. */
  automata?(): [forLines: Automaton, forHits: Automaton];
  /** Whether a reported hit, which ends at `after`, makes its line worth verifying. */
  admits?: (block: Buffer, after: number, action: number) => boolean;
  /**
   * The starts of JSON's escapes that may hide a match. Their hits are reported as `reportEscape`. With guards, the
   * kernels also leave a line to be verified wherever an escape may have decided it.
   */
  guards?: string[];
}

export interface Needle {
  /** As literals.ts spells them. Never empty. */
  literal: string;
  action: number;
  /** For a JSON key: the set, if only a value in it makes a hit worth reporting. */
  values?: StringSet;
}

/** As assembly/sieve.ts reads it. There are from four to eight slots for each entry. */
interface StringSet {
  slots: Int32Array;
  entries: Uint8Array;
}

export interface Scan {
  /** Adapts to the data. It changes the speed, never the result, and must come before the first run. */
  tune(sample: Buffer): void;
  /** Lists what it finds between two addresses at `out`, and returns the end of the list, or 0 if it cannot run. */
  run(start: number, end: number, out: number): number;
}

/** Each needle slows the pair scan, and beyond this many the hashed scan is faster. */
const MAX_PAIRED = 10;
/** A pair's bytes come from this far into a needle at most, which keeps loads within a buffer's slack. */
const MAX_PAIR_OFFSET = 256;
/** A larger sieve would not stay in the cache. */
const MAX_SIEVE_BITS = 24;
/** A pair scan is tuned on no more than this. */
export const TUNING_BYTES = 32 * 1024;

/** Returns the scans for a prefilter, or undefined if the kernels' memory has no room. A run may be `mostBytes` long. */
export function prefilterScans(prefilter: Prefilter, mostBytes: number, scope: Scope): Scan[] | undefined {
  const { needles, automata, guards } = prefilter;
  const own = needles ? scansFor(needles, scope) : automata && laneScans(automata, scope.allocate(mostBytes));
  const scans = own?.map(
    ({ tune, run }): Scan => ({
      tune,
      run: (start, end, out) =>
        !automata || Automaton.useInScan(...automata(), end - start) ? run(start, end, out) : 0,
    }),
  );
  if (!scans || !guards) return scans;
  const guard = pairScan(needlesOf(guards, Action.reportEscape), scope, BACKSLASH);
  return guard && [...scans, guard];
}

export function needlesOf(literals: string[], action: number): Needle[] {
  return literals.map((literal) => ({ literal, action }));
}

function laneScans(automata: () => Automaton[], scratch: Buffer): Scan[] | undefined {
  const simd = kernelsFor(scratch);
  if (!simd) return undefined;
  return [{ tune() {}, run: (...range) => simd.scanLanes(automata()[0].table.address, scratch.byteOffset, ...range) }];
}

/** Undefined when the kernels' memory has no room. */
export function scansFor(needles: Needle[], scope: Scope): Scan[] | undefined {
  // One table has one window width, and ignores the bits of all its needles' masks. So the very short needles are kept
  // apart from the rest, and so are those with more in their masks than the case of ASCII letters.
  const groupOf = ({ literal }: Needle): number => Math.min(4, literal.length) + (maskOf(literal) & ~0x20 ? 4 : 0);
  const groups: Needle[][] = Array.from({ length: 9 }, () => []);
  for (const needle of needles) groups[needles.length > MAX_PAIRED ? groupOf(needle) : 0].push(needle);
  const few = groups.filter((group) => group.length <= MAX_PAIRED).flat();
  const scans = groups.filter((group) => group.length > MAX_PAIRED).map((group) => hashedScan(group, scope));
  if (few.length > 0) scans.push(pairScan(few, scope));
  return scans.every((scan) => scan !== undefined) ? scans : undefined;
}

/**
 * Sets of needles of which one begins every match, each with the needles for the strays. Only sets that a pair scan
 * takes are given, since no other scan finds its hits in the order of their starts.
 */
export function leadingNeedles(node: Node, action: number, strays: Needle[]): Needle[][] {
  return leadingSets(node, inLine)
    .map((set) => [...strays, ...needlesOf(set, action)])
    .filter((needles) => needles.length <= MAX_PAIRED);
}

/** With a `lead`, which must begin every needle, the scan skips the stretches that lack that byte. */
function pairScan(needles: Needle[], scope: Scope, lead = 0): Scan | undefined {
  const layout = layOut(needles, needles.length * PROBE_BYTES, scope);
  if (!layout) return undefined;
  const { simd, fields, spare } = layout;
  const [address, probes] = [fields.byteOffset, spare.byteOffset];
  return {
    tune(whole) {
      const sample = whole.subarray(0, TUNING_BYTES);
      const counts = new Uint32Array(256);
      for (let at = 0; at < sample.length; at += 7) counts[sample[at]]++;
      needles.forEach(({ literal }, index) => {
        const needle = fields.subarray(index * NEEDLE_WORDS);
        const costOf = (pair: number[]): number => {
          needle.set(pair, NeedleField.first);
          return simd.countPairs(needle.byteOffset, probes, sample.byteOffset, sample.byteOffset + sample.length);
        };
        // Rare bytes often come together (in one JSON key, say), so pairs of them are counted as pairs.
        const tried = rarePairs(literal, counts).map((pair) => ({ pair, cost: costOf(pair) }));
        needle.set(tried.sort((a, b) => a.cost - b.cost)[0].pair, NeedleField.first);
      });
    },
    run: (start, end, out) => simd.scanPairs(address, needles.length, probes, lead, start, end, out),
  };
}

function rarePairs(literal: string, counts: Uint32Array): number[][] {
  const frequencies = Array.from(literal.slice(0, MAX_PAIR_OFFSET), (unit) => {
    const [mask, byte] = [unit.charCodeAt(0) >> 8, unit.charCodeAt(0) & 0xff];
    let sum = counts[byte];
    for (let cleared = mask; cleared > 0; cleared = (cleared - 1) & mask) sum += counts[byte ^ cleared];
    return sum;
  });
  const rare = [...frequencies.keys()].sort((a, b) => frequencies[a] - frequencies[b]).slice(0, 8);
  return rare.length === 1
    ? [[0, 0]]
    : rare.flatMap((first, index) => rare.slice(index + 1).map((second) => [first, second]));
}

function hashedScan(needles: Needle[], scope: Scope): Scan | undefined {
  const bits = Math.min(24, Math.max(14, Math.ceil(Math.log2(needles.length)) + 5));
  const width = needles.reduce((shortest, { literal }) => Math.min(shortest, literal.length), 8);
  const layout = layOut(needles, BYTES_PER_MARK * 2 ** bits + POSITION_LISTS_BYTES, scope);
  if (!layout) return undefined;
  const { simd, fields, spare } = layout;
  const table = spare.byteOffset;
  const ignored = needles.reduce((bits, { literal }) => bits | maskOf(literal), 0);
  return {
    tune({ byteOffset, length }) {
      zeroed(spare);
      simd.fileNeedles(fields.byteOffset, needles.length, table, bits, width, ignored, byteOffset, byteOffset + length);
    },
    run: (...range) => simd.scanHashed(table, bits, width, ignored, ...range),
  };
}

/** The bits that any byte of a literal may have or lack. */
function maskOf(literal: string): number {
  let bits = 0;
  for (let at = 0; at < literal.length; at++) bits |= literal.charCodeAt(at) >> 8;
  return bits;
}

/** One buffer with `spareBytes` of room for the scan, then the needles' fields, then their texts and masks. */
function layOut(
  needles: Needle[],
  spareBytes: number,
  scope: Scope,
): { simd: Kernels; fields: Int32Array; spare: Buffer } | undefined {
  let at = spareBytes + needles.length * NEEDLE_WORDS * 4;
  const memory = scope.allocate(needles.reduce((bytes, { literal }) => bytes + 2 * literal.length, at));
  const simd = kernelsFor(memory);
  if (!simd) return undefined;
  const fields = wordsOf(memory.subarray(spareBytes, at));
  needles.forEach(({ literal, action, values }, index) => {
    fields[index * NEEDLE_WORDS + NeedleField.sieve] = values ? sieveOf(values, scope) : 0;
    fields[index * NEEDLE_WORDS + NeedleField.text] = memory.byteOffset + at;
    fields[index * NEEDLE_WORDS + NeedleField.length] = literal.length;
    fields[index * NEEDLE_WORDS + NeedleField.action] = action;
    for (let offset = 0; offset < literal.length; offset++) {
      memory[at + offset] = literal.charCodeAt(offset);
      memory[at + literal.length + offset] = literal.charCodeAt(offset) >> 8;
    }
    at += 2 * literal.length;
  });
  return { simd, fields, spare: memory.subarray(0, spareBytes) };
}

/** The address of a sieve with about 32 bits for each value, or 0 if there is no room for one. */
function sieveOf({ slots, entries }: StringSet, scope: Scope): number {
  const bits = Math.min(MAX_SIEVE_BITS, Math.log2(slots.length) + 3);
  const sieve = zeroed(scope.allocate(4 + 2 ** bits / 8));
  const texts = scope.allocate(entries.length);
  const simd = kernelsFor(sieve) && kernelsFor(texts);
  sieve.writeUInt32LE(64 - bits);
  append(Buffer.from(entries.buffer, entries.byteOffset, entries.length), texts, 0);
  simd?.fillSieve(sieve.byteOffset, texts.byteOffset, texts.byteOffset + texts.length);
  scope.free(texts);
  return simd ? sieve.byteOffset : 0;
}
