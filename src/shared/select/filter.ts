// Filter, then verify. Every plan passes at least the lines that are wanted, so any of them gives the same
// result. They are tried on a sample of the data now and then, and the cheapest is used. Verifying every
// line is always among them: that is the plain path, and it is how a filter that passes most lines is switched off.
import { Action, ENTRY_WORDS } from '../kernels/layout';
import { kernelsFor, type Scope, wordsOf } from '../kernels/memory';
import type { Kernels } from '../kernels/runtime';
import type { Lines } from '../lines/newlines';
import { Automaton } from '../pattern/automaton';
import { type Needle, type Scan, scansFor } from '../pattern/scans';
import { Ranges, union } from './ranges';

export interface FilterPlan {
  /** Without needles, the automaton reads every line. */
  needles?: Needle[];
  /** For the actions that run one: the automaton of the whole pattern, and that of its part from the needles on. */
  automata?(): [forLines: Automaton, forHits: Automaton];
  /** Whether a reported hit, which ends at `after`, makes its line worth verifying. */
  admits?: (block: Buffer, after: number, action: number) => boolean;
}

export interface Found {
  ranges: Int32Array;
  count: number;
}

type Verify = (block: Buffer, start: number, end: number) => boolean;

interface ReadyPlan extends FilterPlan {
  scans: Scan[];
}

/** A scan takes about this much at a time, which bounds its list and keeps the text in the cache. */
const PIECE_BYTES = 256 * 1024;
const SAMPLE_BYTES = 128 * 1024;
const RETUNE_BYTES = 256 * 2 ** 20;
/** Rough processor cycles, to weigh against what the kernels report. */
const Cost = { hit: 80, line: 400, byte: 6, leastLaneByte: 2.5 };

export class Filter {
  private readonly plans: ReadyPlan[] = [];
  private readonly list: Int32Array;
  private readonly ranges = new Ranges();
  private chosen?: ReadyPlan;
  private sampled = 0;
  private sinceTuning = 0;
  private hits = 0;

  constructor(
    plans: FilterPlan[],
    private readonly verify: Verify,
    scope: Scope,
  ) {
    // A piece is under twice PIECE_BYTES, and has at most one entry per byte.
    const list = scope.allocate(2 * PIECE_BYTES * ENTRY_WORDS * 4);
    const simd = kernelsFor(list);
    this.list = wordsOf(list);
    for (const plan of plans) {
      const scans = simd && (plan.needles ? scansFor(plan.needles, scope) : laneScans(plan, scope));
      if (scans) this.plans.push({ ...plan, scans });
    }
  }

  /** The lines that pass and are verified. The result is valid until the next call. */
  find(lines: Lines): Found {
    const { block } = lines;
    const simd = kernelsFor(block);
    if (!simd) return this.verifyAll(lines);
    this.sinceTuning += block.length;
    const isBetterSample = Math.min(block.length, SAMPLE_BYTES) > 4 * this.sampled;
    if (isBetterSample || (this.sinceTuning > RETUNE_BYTES && block.length >= this.sampled)) this.choose(lines, simd);
    const plan = this.chosen;
    if (!plan) return this.verifyAll(lines);
    const search = (scan: Scan, into: Ranges): Found => this.search(plan, scan, lines, block.length, this.verify, into);
    if (plan.scans.length === 1) return search(plan.scans[0], this.ranges.clear());
    return unite(
      plan.scans.map((scan) => search(scan, new Ranges())),
      lines,
    );
  }

  private verifyAll(lines: Lines): Found {
    const ranges = this.ranges.clear();
    let count = 0;
    lines.each([0, lines.block.length], (start, end) => {
      if (!this.verify(lines.block, start, end)) return;
      ranges.add(start, end);
      count++;
    });
    return { ranges: ranges.view(), count };
  }

  private choose(lines: Lines, simd: Kernels): void {
    const end = lines.endOf(Math.min(lines.block.length, SAMPLE_BYTES) - 1);
    this.sampled = Math.min(end, SAMPLE_BYTES);
    this.sinceTuning = 0;
    this.chosen = undefined;
    let leastCost = lines.count(0, end) * Cost.line + end * Cost.byte;
    for (const plan of this.plans) {
      // Trying the lanes fills the automaton's table, which is wasted if they cannot win.
      if (!plan.needles && leastCost < end * Cost.leastLaneByte) continue;
      let cost = 0;
      const charge: Verify = (_, from, to) => {
        cost += Cost.line + (to - from) * Cost.byte;
        return false;
      };
      // The lanes stop at every move that they have not met before, so their first run is no guide.
      if (!plan.needles) this.search(plan, plan.scans[0], lines, end, () => false, new Ranges());
      simd.takeWork();
      this.hits = 0;
      for (const scan of plan.scans) {
        scan.tune(lines.block.subarray(0, this.sampled));
        this.search(plan, scan, lines, end, charge, new Ranges());
      }
      cost += simd.takeWork() + this.hits * Cost.hit;
      if (cost > leastCost) continue;
      leastCost = cost;
      this.chosen = plan;
    }
  }

  private search(plan: FilterPlan, scan: Scan, lines: Lines, limit: number, verify: Verify, into: Ranges): Found {
    const { list } = this;
    const { block } = lines;
    const base = block.byteOffset;
    let count = 0;
    let settled = 0;
    const consider = (start: number, end: number): void => {
      settled = end;
      if (!verify(block, start, end)) return;
      into.add(start, end);
      count++;
    };
    for (let start = 0, end = 0; start < limit; start = end) {
      end = pieceEnd(lines, start, limit);
      // One huge line could overflow the list, unless the scan reports nothing but lines.
      const isHuge = end - start >= 2 * PIECE_BYTES - 8 && (plan.admits || !plan.needles);
      if (isHuge || (plan.automata && !Automaton.useInScan(...plan.automata(), end - start))) {
        lines.each([start, end], consider);
        continue;
      }
      const words = (scan.run(base + start, base + end, list.byteOffset) - list.byteOffset) >> 2;
      for (let entry = ENTRY_WORDS; entry < words; entry += ENTRY_WORDS) {
        const from = list[entry] - base;
        const to = list[entry + 1] - base;
        const action = list[entry + 2];
        if (action === Action.match) {
          into.add(from, to);
          count += list[entry + 3];
        } else if (from < settled) continue;
        else if (action === Action.doubt) consider(from, to);
        else {
          this.hits++;
          if (plan.admits?.(block, to, action)) consider(lines.startOf(from), lines.endOf(from));
        }
      }
    }
    return { ranges: into.view(), count };
  }
}

/** The lines in any of several results. */
export function unite(results: Found[], lines: Lines): Found {
  const useful = results.filter(({ count }) => count > 0);
  if (useful.length < 2) return useful[0] ?? { ranges: new Int32Array(0), count: 0 };
  const ranges = useful.map((result) => result.ranges).reduce(union);
  let count = 0;
  for (let index = 0; index < ranges.length; index += 2) count += lines.count(ranges[index], ranges[index + 1]);
  return { ranges, count };
}

/** Ends a piece at a line end. A line that would make it too long becomes a piece of its own. */
function pieceEnd(lines: Lines, start: number, limit: number): number {
  if (limit - start <= PIECE_BYTES) return limit;
  const cut = lines.startOf(start + PIECE_BYTES);
  return cut > start ? cut : lines.endOf(start + PIECE_BYTES);
}

/** Undefined when the kernels' memory has no room. */
function laneScans({ automata }: FilterPlan, scope: Scope): Scan[] | undefined {
  const scratch = scope.allocate(2 * PIECE_BYTES);
  const simd = kernelsFor(scratch);
  if (!simd || !automata) return undefined;
  return [{ tune() {}, run: (...range) => simd.scanLanes(automata()[0].table.address, scratch.byteOffset, ...range) }];
}
