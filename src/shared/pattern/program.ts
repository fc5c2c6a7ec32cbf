// A pattern as Thompson's instructions, and the step that takes a list of threads over one character. A thread is the
// number of the instruction that a match under way has reached. Lists are in order of priority, as in RE2.
import { Alphabet, type CharKind, Side } from './alphabet';
import { type Assertion, itemsOf, type Leaf, type Node, type Repeat } from './syntax';
import { caseOrbit } from './unicode';

/** An instruction is three words: one of these, an operand, and the instruction that follows. */
enum Op {
  match,
  /** The operand is the number of a leaf. */
  read,
  /** The operand is the instruction to try first. */
  fork,
  /** The operand has a bit for each pair of sides between which the assertion holds. */
  assert,
}

const startsLine = (side: Side): boolean => side === Side.edge || side === Side.newline;
const HOLDS: Record<Assertion, (before: Side, after: Side) => boolean> = {
  textStart: (before) => before === Side.edge,
  textEnd: (_, after) => after === Side.edge,
  lineStart: (before) => startsLine(before),
  lineEnd: (_, after) => startsLine(after),
  boundary: (before, after) => (before === Side.word) !== (after === Side.word),
  notBoundary: (before, after) => (before === Side.word) === (after === Side.word),
  noWordBefore: (before) => before !== Side.word,
  noWordAfter: (_, after) => after !== Side.word,
};

/** Alternatives share no more of their first characters than this, which bounds the recursion. */
const MAX_SHARED = 32;

export class Program {
  readonly alphabet: Alphabet;
  readonly start: number;
  /** The threads that `step` and `addThread` have reached, of which there are `count`. */
  readonly reached: Int32Array;
  count = 0;
  private readonly code: Int32Array;
  private readonly stack: Int32Array;
  /** Each of these holds the number of the last step that visited an instruction, reached it, or matched a leaf. */
  private readonly visited: Float64Array;
  private readonly listed: Float64Array;
  private readonly matching: Float64Array;
  private steps = 0;

  /** A backward program reads a match from its end, and looks for the longest one whatever the priorities. */
  constructor(
    tree: Node,
    private readonly isBackward: boolean,
  ) {
    this.alphabet = new Alphabet(tree);
    const compiler = new Compiler(this.alphabet, isBackward);
    this.start = compiler.compile(tree, 0);
    this.code = Int32Array.from(compiler.code);
    const size = this.code.length / 3;
    this.reached = new Int32Array(size);
    this.stack = new Int32Array(size + 1);
    this.visited = new Float64Array(size);
    this.listed = new Float64Array(size);
    this.matching = new Float64Array(this.alphabet.leafCount);
  }

  /** Fills `reached` from the threads between two indexes, and says whether a match ends before the character. */
  step(threads: Int32Array, from: number, to: number, before: Side, { side, leaves }: CharKind): boolean {
    const { code, stack, visited, matching } = this;
    const now = ++this.steps;
    const sides = 1 << (4 * before + side);
    let hasMatched = false;
    this.count = 0;
    for (const leaf of leaves) matching[leaf] = now;
    for (let index = from; index < to; index++) {
      stack[0] = threads[index];
      for (let depth = 1; depth > 0; ) {
        const at = stack[--depth];
        if (visited[at] === now) continue;
        visited[at] = now;
        const op = code[3 * at];
        const operand = code[3 * at + 1];
        const next = code[3 * at + 2];
        if (op === Op.read) {
          if (matching[operand] === now) this.addThread(next);
        } else if (op === Op.fork) {
          stack[depth++] = next;
          stack[depth++] = operand;
        } else if (op === Op.assert) {
          if (operand & sides) stack[depth++] = next;
        } else if (this.isBackward) hasMatched = true;
        // The threads that are left have a lower priority than this match.
        else return true;
      }
    }
    return hasMatched;
  }

  /** Appends to `reached`, unless the last step has that thread already. */
  addThread(thread: number): void {
    if (this.listed[thread] === this.steps) return;
    this.listed[thread] = this.steps;
    this.reached[this.count++] = thread;
  }
}

/** Each method adds the instructions of something that continues at `next`, and returns where they begin. */
class Compiler {
  readonly code: number[] = [Op.match, 0, 0];

  constructor(
    private readonly alphabet: Alphabet,
    private readonly isBackward: boolean,
  ) {}

  compile(node: Node, next: number): number {
    switch (node.type) {
      case 'char':
      case 'class':
        return this.add(Op.read, this.alphabet.numberOf(node), next);
      case 'assert':
        return this.add(Op.assert, this.sidesFor(node.kind), next);
      case 'concat':
        return this.sequence(this.inOrder(node), 0, next);
      case 'alternate':
        return this.alternatives(
          node.items.map((item) => this.inOrder(item)),
          0,
          next,
        );
      case 'repeat':
        return this.repeat(node, next);
    }
  }

  private inOrder(node: Node): Node[] {
    return this.isBackward ? itemsOf(node).toReversed() : itemsOf(node);
  }

  private sequence(items: Node[], from: number, next: number): number {
    let start = next;
    for (let index = items.length - 1; index >= from; index--) start = this.compile(items[index], start);
    return start;
  }

  /** Branches that have the same character at `from` share its instruction, so that a list of words becomes a trie. */
  private alternatives(branches: Node[][], from: number, next: number): number {
    // An empty list of patterns matches nothing, as an assertion does that holds between no sides.
    if (branches.length === 0) return this.add(Op.assert, 0, next);
    if (branches.length === 1) return this.sequence(branches[0], from, next);
    return groupByChar(branches, from)
      .map((group) =>
        group.length === 1
          ? this.sequence(group[0], from, next)
          : this.compile(group[0][from] as Leaf, this.alternatives(group, from + 1, next)),
      )
      .reduceRight((rest, first) => this.add(Op.fork, first, rest));
  }

  /** The shapes are those of RE2, which decide what a loop prefers when its body can match nothing. */
  private repeat({ item, min, max, greedy }: Repeat, next: number): number {
    const optional = (body: number): number => this.add(Op.fork, greedy ? body : next, greedy ? next : body);
    let start = next;
    let copies = min;
    if (max === Infinity) {
      const loop = optional(next);
      const body = this.compile(item, loop);
      this.code[3 * loop + (greedy ? 1 : 2)] = body;
      start = min > 0 ? body : mayBeEmpty(item) ? optional(body) : loop;
      copies--;
    } else for (let count = min; count < max; count++) start = optional(this.compile(item, start));
    for (; copies > 0; copies--) start = this.compile(item, start);
    return start;
  }

  private sidesFor(kind: Assertion): number {
    let bits = 0;
    for (let pair = 0; pair < 16; pair++) {
      const [behind, ahead] = [pair >> 2, pair & 3];
      if (this.isBackward ? HOLDS[kind](ahead, behind) : HOLDS[kind](behind, ahead)) bits |= 1 << pair;
    }
    return bits;
  }

  private add(op: Op, operand: number, next: number): number {
    return this.code.push(op, operand, next) / 3 - 1;
  }
}

/** A branch may overtake only those that have another character at `at`, since no text matches both. */
function groupByChar(branches: Node[][], at: number): Node[][][] {
  const groups: Node[][][] = [];
  const joinable = new Map<number, Node[][]>();
  let fold = false;
  for (const branch of branches) {
    const item = branch[at];
    if (item?.type !== 'char' || at >= MAX_SHARED) {
      joinable.clear();
      groups.push([branch]);
      continue;
    }
    if (item.fold !== fold) joinable.clear();
    fold = item.fold;
    const key = fold ? caseOrbit(item.code)[0] : item.code;
    const group = joinable.get(key) ?? [];
    if (group.push(branch) === 1) groups.push(group);
    joinable.set(key, group);
  }
  return groups;
}

function mayBeEmpty(node: Node): boolean {
  if (node.type === 'repeat') return node.min === 0 || mayBeEmpty(node.item);
  if (node.type === 'concat') return node.items.every(mayBeEmpty);
  return node.type === 'alternate' ? node.items.some(mayBeEmpty) : node.type === 'assert';
}
