// Finds lines in two steps: a fast prefilter finds candidates, and each candidate is verified. Every prefilter passes
// at least the wanted lines, so all give the same result. They are tried on a sample now and then, and the cheapest is
// used. Verifying every line (the plain path) always competes too, and wins where a prefilter passes most lines.

import { Action, describePrefilter, ENTRY_WORDS, type Prefilter, prefilterScans, type Scan } from '../pattern';
import { type Kernels, kernelsFor, type Lines, runtime, Scope, wordsOf } from '../simd';
import { countLines, intersection, Ranges, union } from './ranges';

/** Some lines of a block: their offsets, as `Ranges` keeps them, and how many lines they are. */
export interface Found {
  ranges: Int32Array;
  count: number;
}

/** A search for lines, which adapts to the blocks that it is given. */
export interface LineSearch {
  /** The result is valid until the next call. It may leave out the lines that are not `within` those ranges. */
  find(lines: Lines, within?: Int32Array): Found;
  /** Says how the last block was searched. */
  describe(): string;
}

export type Verify = (block: Buffer, start: number, end: number) => boolean;

const passAll: Verify = () => true;

interface ReadyPrefilter extends Prefilter {
  scans: Scan[];
}

/** A scan reads about this many bytes at a time, which bounds its list of hits and keeps the text in the cache. */
const PIECE_BYTES = 256 * 1024;
const SAMPLE_BYTES = 128 * 1024;
const FIRST_TRIAL_BYTES = 1024;
const RETUNE_BYTES = 256 * 2 ** 20;
const LEAST_LANE_CYCLES_A_BYTE = 2.5;

/** Rough costs in processor cycles, to weigh against the work that the kernels report. */
export interface Prices {
  /** For judging one place that a scan has found. */
  hit: number;
  /** For verifying or parsing a line, and for each of its bytes. */
  line: number;
  byte: number;
  /** What the lines up to an offset cost in addition if no prefilter with guards is chosen. */
  surcharge?(lines: Lines, end: number): number;
}

/** For lines that JavaScript takes one by one. */
export const PLAIN_PRICES: Prices = { hit: 80, line: 400, byte: 6 };

/** Where the scans list what they find. No search begins inside another, so all of a thread's filters share it. */
let listBuffer: Buffer | undefined;

export class Filter implements LineSearch {
  private readonly prefilters: ReadyPrefilter[] = [];
  private readonly list: Int32Array;
  private readonly ranges = new Ranges();
  private chosen?: ReadyPrefilter;
  private sampledBytes = 0;
  private sinceTuning = 0;
  private hits = 0;

  /** Without `verify`, all candidates are found, for the caller to parse. */
  constructor(
    prefilters: Prefilter[],
    private readonly verify: Verify | undefined,
    scope: Scope,
    private readonly forced?: number,
    private readonly prices = PLAIN_PRICES,
  ) {
    // A piece is shorter than twice PIECE_BYTES, and a scan lists at most one entry for each byte.
    if (!listBuffer || (runtime() && !kernelsFor(listBuffer)))
      listBuffer = new Scope().allocate(2 * PIECE_BYTES * ENTRY_WORDS * 4);
    const simd = kernelsFor(listBuffer);
    this.list = wordsOf(listBuffer);
    for (const prefilter of prefilters) {
      const scans = simd && prefilterScans(prefilter, 2 * PIECE_BYTES, scope);
      if (scans) this.prefilters.push({ ...prefilter, scans });
    }
  }

  /** Returns the prefilter for a block, if it is to have one. The choice is made anew when that is due. */
  prefilterFor(lines: Lines): ReadyPrefilter | undefined {
    const { block } = lines;
    const simd = kernelsFor(block);
    if (!simd) return undefined;
    this.sinceTuning += block.length;
    const isBetterSample = Math.min(block.length, SAMPLE_BYTES) > 4 * this.sampledBytes;
    if (isBetterSample || (this.sinceTuning > RETUNE_BYTES && block.length >= this.sampledBytes))
      this.choose(lines, simd);
    return this.chosen;
  }

  find(lines: Lines): Found {
    const found = this.findWith(this.prefilterFor(lines), lines);
    // A sample misleads where records are sorted, as by time. A prefilter that passes most lines is chosen anew.
    if (!this.verify && this.chosen && 2 * sizeOf(found.ranges) > lines.block.length) this.sinceTuning = Infinity;
    return found;
  }

  /** Returns the lines that pass the prefilter and are verified. */
  findWith(prefilter: ReadyPrefilter | undefined, lines: Lines): Found {
    if (!prefilter) return this.verifyAll(lines);
    const search = (scan: Scan, into: Ranges): Found =>
      this.search(prefilter, scan, lines, lines.block.length, this.verify ?? passAll, into);
    if (prefilter.scans.length === 1) return search(prefilter.scans[0], this.ranges.clear());
    return unite(
      prefilter.scans.map((scan) => search(scan, new Ranges())),
      lines,
    );
  }

  describe(): string {
    if (this.chosen) return describePrefilter(this.chosen);
    return runtime() ? 'none, since testing every line is cheapest' : 'none, since there is no WebAssembly SIMD';
  }

  private verifyAll(lines: Lines): Found {
    const { verify } = this;
    if (!verify) return { ranges: Int32Array.of(0, lines.block.length), count: lines.count() };
    const ranges = this.ranges.clear();
    let count = 0;
    lines.each([0, lines.block.length], (start, end) => {
      if (!verify(lines.block, start, end)) return;
      ranges.add(start, end);
      count++;
    });
    return { ranges: ranges.view(), count };
  }

  /** Tries each prefilter on the start of the block and keeps the cheapest, or none if the plain path is cheaper. */
  private choose(lines: Lines, simd: Kernels): void {
    const end = lines.endOf(Math.min(lines.block.length, SAMPLE_BYTES) - 1);
    this.sampledBytes = Math.min(end, SAMPLE_BYTES);
    this.sinceTuning = 0;
    this.chosen = undefined;
    const surcharge = this.prices.surcharge?.(lines, end) ?? 0;
    let leastCost = lines.count(0, end) * this.prices.line + end * this.prices.byte + surcharge;
    for (const prefilter of this.prefilters) {
      for (const scan of prefilter.scans) scan.tune(lines.block.subarray(0, this.sampledBytes));
      // Trying the lane scan fills the automaton's table, which is wasted work if that scan cannot be the cheapest.
      if (!prefilter.needles && leastCost < end * LEAST_LANE_CYCLES_A_BYTE) continue;
      // The lane scan stops at every transition that is new to it, so its first run is only a warm-up. Needles that
      // hash alike can be thousands of times slower than others, so needles are first tried on a small part of the
      // sample.
      if (!prefilter.needles) this.costOf(prefilter, lines, end, simd);
      else if (this.costOf(prefilter, lines, lines.endOf(Math.min(end, FIRST_TRIAL_BYTES) - 1), simd) > leastCost)
        continue;
      const cost = this.costOf(prefilter, lines, end, simd) + (prefilter.guards ? 0 : surcharge);
      if (cost > leastCost) continue;
      leastCost = cost;
      this.chosen = prefilter;
    }
    if (this.forced !== undefined) this.chosen = this.prefilters[this.forced % this.prefilters.length];
  }

  private costOf(prefilter: ReadyPrefilter, lines: Lines, end: number, simd: Kernels): number {
    let cost = 0;
    const addCost: Verify = (_, from, to) => {
      cost += this.prices.line + (to - from) * this.prices.byte;
      return false;
    };
    simd.takeWork();
    this.hits = 0;
    for (const scan of prefilter.scans) {
      const { count } = this.search(prefilter, scan, lines, end, addCost, new Ranges());
      // The lines that a scan has itself matched are done with, unless the caller is to parse them.
      if (!this.verify && count > 0)
        cost += count * (this.prices.line + (end / lines.count(0, end)) * this.prices.byte);
    }
    return cost + simd.takeWork() + this.hits * this.prices.hit;
  }

  /** Runs one scan over the block up to `limit`, and adds the lines that match or are verified to `into`. */
  private search(prefilter: Prefilter, scan: Scan, lines: Lines, limit: number, verify: Verify, into: Ranges): Found {
    const { list } = this;
    const { block } = lines;
    const base = block.byteOffset;
    kernelsFor(block)?.mindEscapes(prefilter.guards !== undefined);
    let count = 0;
    let verifiedEnd = 0;
    const consider = (start: number, end: number): void => {
      verifiedEnd = end;
      if (!verify(block, start, end)) return;
      into.add(start, end);
      count++;
    };
    for (let start = 0, end = 0; start < limit; start = end) {
      end = pieceEnd(lines, start, limit);
      // One huge line could overflow the list, unless the scan reports nothing but lines.
      const isHuge = end - start >= 2 * PIECE_BYTES - 8 && (prefilter.admits || !prefilter.needles);
      const listEnd = isHuge ? 0 : scan.run(base + start, base + end, list.byteOffset);
      if (listEnd === 0) {
        lines.each([start, end], consider);
        continue;
      }
      const words = (listEnd - list.byteOffset) >> 2;
      for (let entry = ENTRY_WORDS; entry < words; entry += ENTRY_WORDS) {
        const from = list[entry] - base;
        const to = list[entry + 1] - base;
        const action = list[entry + 2];
        if (action === Action.match) {
          into.add(from, to);
          count += list[entry + 3];
        } else if (from < verifiedEnd) continue;
        else if (action === Action.doubt) consider(from, to);
        else {
          this.hits++;
          if (prefilter.admits?.(block, to, action)) consider(lines.startOf(from), lines.endOf(from));
        }
      }
    }
    return { ranges: into.view(), count };
  }
}

/** Returns the lines that are in any of the results. */
export function unite(results: Found[], lines: Lines): Found {
  const useful = results.filter(({ count }) => count > 0);
  if (useful.length === 0) return { ranges: new Int32Array(0), count: 0 };
  return useful.reduce((a, b) => ({
    ranges: union(a.ranges, b.ranges),
    count: a.count + b.count - countLines(intersection(a.ranges, b.ranges), lines),
  }));
}

function sizeOf(ranges: Int32Array): number {
  let bytes = 0;
  for (let index = 0; index < ranges.length; index += 2) bytes += ranges[index + 1] - ranges[index];
  return bytes;
}

/** Returns the line end at which a piece stops. A line that would make a piece too long becomes a piece by itself. */
function pieceEnd(lines: Lines, start: number, limit: number): number {
  if (limit - start <= PIECE_BYTES) return limit;
  const cut = lines.startOf(start + PIECE_BYTES);
  return cut > start ? cut : lines.endOf(start + PIECE_BYTES);
}
