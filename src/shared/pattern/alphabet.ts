// Sorts characters into kinds that a pattern cannot tell apart, as the text brings them up. So a class such as \w is
// never spelled out, and text in any script needs only a few kinds.

import { LF } from '../simd';
import { classTest } from './char-ranges';
import { asserts, type CharClass, type Leaf, type Node, testsWords } from './syntax';
import { END, END_COLUMN } from './table';
import { caseOrbit, isWord } from './unicode';

/** What lies on one side of a position. */
export enum Side {
  edge,
  newline,
  other,
  word,
}

export interface CharKind {
  /** Where its moves stand in the rows of the table. */
  column: number;
  side: Side;
  /** The numbers of the pattern's leaves that it matches. */
  leaves: number[];
}

export class Alphabet {
  /** Each distinct leaf's number. */
  private readonly numbers = new Map<string | number, number>();
  private readonly charLeaves = new Map<number, number[]>();
  private readonly classLeaves: { number: number; has(char: string): boolean }[] = [];
  private readonly kindsByCode = new Map<number, CharKind>([
    [END, { column: END_COLUMN, side: Side.edge, leaves: [] }],
  ]);
  private readonly kinds = new Map<string, CharKind>();
  private readonly tellsWords: boolean;
  private readonly tellsLines: boolean;

  constructor(tree: Node) {
    this.tellsWords = testsWords(tree);
    this.tellsLines = asserts(tree, ['lineStart', 'lineEnd']);
  }

  get leafCount(): number {
    return this.numbers.size;
  }

  /** Every leaf must be numbered before the first kind is asked for. */
  numberOf(leaf: Leaf): number {
    const key = leaf.type === 'class' ? keyOfClass(leaf) : leaf.fold ? ~caseOrbit(leaf.code)[0] : leaf.code;
    let number = this.numbers.get(key);
    if (number !== undefined) return number;
    number = this.numbers.size;
    this.numbers.set(key, number);
    if (leaf.type === 'class') this.classLeaves.push({ number, has: classTest(leaf) });
    else
      for (const code of leaf.fold ? caseOrbit(leaf.code) : [leaf.code])
        this.charLeaves.set(code, [...(this.charLeaves.get(code) ?? []), number]);
    return number;
  }

  kindOf(code: number): CharKind {
    let kind = this.kindsByCode.get(code);
    if (kind) return kind;
    const char = String.fromCodePoint(code);
    const classes = this.classLeaves.filter(({ has }) => has(char)).map(({ number }) => number);
    const leaves = [...(this.charLeaves.get(code) ?? []), ...classes];
    const side = this.sideOf(code);
    const key = `${side} ${leaves}`;
    kind = this.kinds.get(key) ?? { column: END_COLUMN + 4 * (this.kinds.size + 1), side, leaves };
    this.kinds.set(key, kind);
    this.kindsByCode.set(code, kind);
    return kind;
  }

  /** Whether a match may have the character in it, or depend on which character stands beside it. */
  concerns(code: number): boolean {
    return this.tellsWords || this.kindOf(code).side !== Side.other || this.kindOf(code).leaves.length > 0;
  }

  private sideOf(code: number): Side {
    if (this.tellsLines && code === LF) return Side.newline;
    return this.tellsWords && isWord(code) ? Side.word : Side.other;
  }
}

function keyOfClass({ sets, negated, fold }: CharClass): string {
  return JSON.stringify([sets, negated, fold]);
}
