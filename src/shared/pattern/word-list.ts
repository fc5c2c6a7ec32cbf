// Matches a list of plain texts that is too large for an automaton. The texts are filed in a trie over a hash of their
// prefixes, so the work at a position ends at the first character that no text continues with.
import type { Finder } from './finder';
import { caseOrbit, charWidth, codeAt, foldCase, isWord, startOfCharBefore, validUtf8 } from './unicode';

export type Extent = 'anywhere' | 'word' | 'line';

const CONTINUES = 1;
const ENDS = 2;

interface Trie {
  /** Each text's place in the list: of two that match at one position, the earlier wins. */
  ranks: Map<string, number>;
  prefixes: Uint8Array;
  shift: number;
}

export class WordList implements Finder {
  start = 0;
  end = 0;
  /** Made at the first search, since the filter often decides every line alone. */
  private trie?: Trie;
  private text: Buffer = Buffer.alloc(0);
  private textStart = 0;
  private textEnd = 0;

  constructor(
    private readonly texts: string[],
    private readonly fold: boolean,
    private readonly extent: Extent,
  ) {}

  test(text: Buffer, start: number, end: number): boolean {
    this.open(text, start, end);
    return this.next(start);
  }

  open(text: Buffer, start: number, end: number): void {
    this.text = text;
    this.textStart = start;
    this.textEnd = end;
  }

  next(from: number): boolean {
    const { text, textStart, textEnd, extent } = this;
    if (extent === 'line') return from === textStart && this.matchesAt(from);
    let isInWord = extent === 'word' && from > textStart && this.hasWordAt(startOfCharBefore(text, textStart, from));
    for (let at = from; at < textEnd; at += charWidth(text, at, textEnd) || 1) {
      if (!isInWord && this.matchesAt(at)) return true;
      isInWord = extent === 'word' && this.hasWordAt(at);
    }
    return false;
  }

  private matchesAt(start: number): boolean {
    this.trie ??= this.fileTexts();
    const { ranks, prefixes, shift } = this.trie;
    const { text, textEnd, extent } = this;
    let bestRank = Infinity;
    for (let end = start, hash = 0, known = CONTINUES; known & CONTINUES && end < textEnd; ) {
      const width = charWidth(text, end, textEnd);
      hash = this.extend(hash, codeAt(text, end, width));
      end += width || 1;
      known = prefixes[hash >>> shift];
      if (!(known & ENDS)) continue;
      if (end < textEnd && (extent === 'line' || (extent === 'word' && this.hasWordAt(end)))) continue;
      const rank = ranks.get(this.keyOf(validUtf8(text.subarray(start, end)).toString())) ?? Infinity;
      if (rank >= bestRank) continue;
      bestRank = rank;
      this.start = start;
      this.end = end;
    }
    return bestRank < Infinity;
  }

  private hasWordAt(at: number): boolean {
    return isWord(codeAt(this.text, at, charWidth(this.text, at, this.textEnd)));
  }

  private fileTexts(): Trie {
    const characters = this.texts.reduce((sum, text) => sum + text.length, 1);
    const shift = Math.max(6, Math.clz32(characters) - 5);
    const prefixes = new Uint8Array(2 ** (32 - shift));
    const ranks = new Map<string, number>();
    for (const text of this.texts) {
      const key = this.keyOf(text);
      if (!ranks.has(key)) ranks.set(key, ranks.size);
      for (let index = 0, hash = 0; index < text.length; ) {
        const code = text.codePointAt(index) as number;
        index += code > 0xffff ? 2 : 1;
        hash = this.extend(hash, code);
        prefixes[hash >>> shift] |= index === text.length ? ENDS : CONTINUES;
      }
    }
    return { ranks, prefixes, shift };
  }

  private keyOf(text: string): string {
    return this.fold ? foldCase(text) : text;
  }

  private extend(hash: number, code: number): number {
    return Math.imul(hash + (this.fold ? caseOrbit(code)[0] : code) + 1, 0x9e3779b1);
  }
}
