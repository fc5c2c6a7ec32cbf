// Matches a pattern's tree. One automaton reads forwards to where the first match ends, and another reads backwards
// from there to where it begins. Each is made when it is first needed.

import type { Scope } from '../simd';
import { Automaton, type Direction } from './automaton';
import type { Finder } from './finder';
import { MatchStarts } from './match-starts';
import { re2Test } from './re2';
import type { Node } from './syntax';
import { type TextTest, Trial } from './trial';
import { TO_FIRST_MATCH, UNTIL_IDLE } from './walk';

export class RegexFinder implements Finder {
  start = 0;
  end = 0;
  private madeTree?: Node;
  private madeForward?: Automaton;
  private readonly automata: Automaton[] = [];
  private backward?: Automaton;
  private starts?: MatchStarts;
  /** Of the automaton against RE2. Null where RE2 was wanted and cannot be had. */
  private trial?: Trial | null;
  private text: Buffer = Buffer.alloc(0);
  private textStart = 0;
  private textEnd = 0;

  constructor(
    private readonly makeTree: () => Node,
    private readonly scope: Scope,
  ) {}

  get tree(): Node {
    this.madeTree ??= this.makeTree();
    return this.madeTree;
  }

  get forward(): Automaton {
    this.madeForward ??= this.automatonFor(this.tree);
    return this.madeForward;
  }

  /** Whether an automaton has outgrown its room, and RE2 is on trial or has proved faster. */
  get usesRe2(): boolean {
    if (this.trial === undefined && this.automata.some(isOutgrown)) {
      const re2 = re2Test(this.tree);
      const byRe2: TextTest = (text, start, end) => re2?.(text.subarray(start, end)) ?? this.run(text, start, end);
      this.trial = re2 ? new Trial(this.run, byRe2) : null;
    }
    return Boolean(this.trial) && this.trial?.hasChallengerWon !== false;
  }

  /** An automaton for the tree or a part of it. */
  automatonFor(node: Node, direction: Direction = 'forward'): Automaton {
    const automaton = new Automaton(node, direction, this.scope);
    this.automata.push(automaton);
    return automaton;
  }

  test(text: Buffer, start: number, end: number): boolean {
    return this.usesRe2 ? (this.trial as Trial).test(text, start, end) : this.run(text, start, end);
  }

  open(text: Buffer, start: number, end: number): void {
    if (text !== this.text) this.text = text;
    this.textStart = start;
    this.textEnd = end;
    this.starts ??= new MatchStarts(this.tree, this.scope);
    this.starts.list(text, start, end);
  }

  next(from: number): boolean {
    const { text, textStart, textEnd, forward } = this;
    const starts = this.starts as MatchStarts;
    const mode = starts.areListed ? UNTIL_IDLE : 0;
    for (let at = starts.firstFrom(from); at >= 0; ) {
      const result = forward.findEnd(text, textStart, at, textEnd, mode);
      if (result >= 0) {
        // A match that holds no other place where one can begin needs no reading backwards.
        this.start = starts.isOnlyStartBefore(result) ? at : this.startOf(at, result);
        this.end = result;
        return true;
      }
      at = ~result < textEnd ? starts.firstFrom(~result) : -1;
    }
    return false;
  }

  private readonly run: TextTest = (text, start, end) =>
    this.forward.findEnd(text, start, start, end, TO_FIRST_MATCH) >= 0;

  private startOf(limit: number, matchEnd: number): number {
    this.backward ??= new Automaton(this.tree, 'backward', this.scope);
    return this.backward.findStart(this.text, this.textStart, limit, matchEnd, this.textEnd);
  }
}

function isOutgrown(automaton: Automaton): boolean {
  return automaton.isOutgrown;
}
