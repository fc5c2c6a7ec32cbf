// Lists the places in a text at which a match can begin, by a scan for the literals that lead every match. That is
// several times faster than the automaton. Where there can be no such list, every place counts.

import { kernelsFor, type Scope, wordsOf } from '../simd';
import { inLine, straysOf } from './literals';
import { Action, ENTRY_WORDS, leadingNeedles, type Scan, scansFor, TUNING_BYTES } from './scans';
import type { Node } from './syntax';

/** The list has room for a hit at each byte of a text this long. */
const MAX_TEXT_BYTES = 60_000;

export class MatchStarts {
  /** Whether the last text has a list. */
  areListed = false;
  private readonly scan?: Scan;
  private readonly entries: Int32Array = new Int32Array(0);
  private readonly address: number = 0;
  private entry = 0;
  private words = 0;
  private sampled = 0;
  /** The last text, and its address if the kernels can read it. */
  private text?: Buffer;
  private base = 0;

  constructor(tree: Node, scope: Scope) {
    const strays = straysOf(tree, inLine).map((literal) => ({ literal, action: Action.reportStray }));
    const leading = leadingNeedles(tree, Action.reportStart, strays).at(-1);
    if (!leading) return;
    const list = scope.allocate((MAX_TEXT_BYTES * leading.length + 1) * ENTRY_WORDS * 4);
    this.entries = wordsOf(list);
    this.address = list.byteOffset;
    this.scan = kernelsFor(list) && scansFor(leading, scope)?.[0];
  }

  list(text: Buffer, start: number, end: number): void {
    const { scan, entries, address } = this;
    if (text !== this.text) {
      this.text = text;
      this.base = kernelsFor(text) ? text.byteOffset : 0;
    }
    this.areListed = false;
    if (!scan || this.base === 0 || end - start > MAX_TEXT_BYTES) return;
    const sampleBytes = Math.min(TUNING_BYTES, text.length);
    if (sampleBytes > 4 * this.sampled) {
      this.sampled = sampleBytes;
      scan.tune(text.subarray(0, sampleBytes));
    }
    this.entry = ENTRY_WORDS;
    this.words = (scan.run(this.base + start, this.base + end, address) - address) >> 2;
    // A stray stands somewhere in a match, not at its start.
    for (let entry = ENTRY_WORDS; entry < this.words; entry += ENTRY_WORDS)
      if (entries[entry + 2] !== Action.reportStart) return;
    this.areListed = true;
  }

  /** Whether the place that `firstFrom` last gave is the last one before `end`. */
  isOnlyStartBefore(end: number): boolean {
    const next = this.entry + ENTRY_WORDS;
    return this.areListed && (next >= this.words || this.entries[next] - this.base >= end);
  }

  /** The first place from `from` on, or -1. Calls must not go backwards. */
  firstFrom(from: number): number {
    if (!this.areListed) return from;
    const { entries, base, words } = this;
    while (this.entry < words && entries[this.entry] - base < from) this.entry += ENTRY_WORDS;
    return this.entry < words ? entries[this.entry] - base : -1;
  }
}
