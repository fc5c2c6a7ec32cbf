// Matches a long list of plain texts. As one alternation, a few thousand of them slow RE2 a thousandfold.
// The texts are filed in a trie over a hash of their prefixes, so the work at a position ends at the first
// character that no text continues with.
import type { Finder, Span } from './finder';
import { foldCase, isWord, offsetMapper, rewrite } from './unicode';

export type Extent = 'anywhere' | 'word' | 'line';

const CONTINUES = 1;
const ENDS = 2;

export class WordList implements Finder {
  /** Each text's place in the list: of two that match at one position, the earlier wins. */
  private readonly ranks = new Map<string, number>();
  private readonly prefixes: Uint8Array;
  private readonly shift: number;

  constructor(
    texts: string[],
    private readonly fold: boolean,
    private readonly extent: Extent,
  ) {
    const characters = texts.reduce((sum, text) => sum + text.length, 1);
    this.shift = Math.max(6, Math.clz32(characters) - 3);
    this.prefixes = new Uint8Array(2 ** (32 - this.shift));
    for (const given of texts) {
      const text = fold ? foldCase(given) : given;
      if (!this.ranks.has(text)) this.ranks.set(text, this.ranks.size);
      for (let index = 0, hash = 0; index < text.length; index++) {
        hash = extend(hash, text.charCodeAt(index));
        this.prefixes[hash >>> this.shift] |= index === text.length - 1 ? ENDS : CONTINUES;
      }
    }
  }

  test(bytes: Buffer): boolean {
    return this.find(this.decode(bytes), 0) !== undefined;
  }

  searcher(bytes: Buffer): (from: number) => Span | undefined {
    const text = this.decode(bytes);
    const offsets = offsetMapper(bytes, (width) => (width === 4 ? 2 : 1));
    return (from) => {
      const span = this.find(text, offsets.forward(from));
      return span && { start: offsets.back(span.start), end: offsets.back(span.end) };
    };
  }

  private decode(bytes: Buffer): string {
    const text = rewrite(bytes).toString();
    return this.fold ? foldCase(text) : text;
  }

  private find(text: string, from: number): Span | undefined {
    const { prefixes, shift, extent } = this;
    if (extent === 'line') return from === 0 && this.ranks.has(text) ? { start: 0, end: text.length } : undefined;
    for (let start = from; start < text.length; start++) {
      let best: Span | undefined;
      let bestRank = Infinity;
      for (let end = start, hash = 0, known = CONTINUES; known & CONTINUES && end < text.length; ) {
        hash = extend(hash, text.charCodeAt(end++));
        known = prefixes[hash >>> shift];
        const rank = known & ENDS ? (this.ranks.get(text.slice(start, end)) ?? Infinity) : Infinity;
        if (rank >= bestRank || (extent === 'word' && !standsAlone(text, start, end))) continue;
        best = { start, end };
        bestRank = rank;
      }
      if (best) return best;
    }
    return undefined;
  }
}

function extend(hash: number, unit: number): number {
  return Math.imul(hash + unit + 1, 0x9e3779b1);
}

function standsAlone(text: string, start: number, end: number): boolean {
  const pair = text.codePointAt(start - 2) ?? 0;
  const before = pair > 0xffff ? pair : (text.codePointAt(start - 1) ?? 0);
  return !isWord(before) && !isWord(text.codePointAt(end) ?? 0);
}
