// A pattern as a table that the kernels step through, one entry per byte, so that most lines are decided
// without a call into RE2. The table covers ASCII only and is filled as the text asks for it. Whatever
// it does not cover (another byte, a state too many) gets the verdict "doubt", and RE2 decides that line.
import { Action, ROW_BYTES, ROW_SKEW } from '../kernels/layout';
import { kernelsFor, type Scope, wordsOf } from '../kernels/memory';
import { LF } from '../lines/newlines';
import { buildProgram, type Program, Side } from './program';
import { type Node, testsWords } from './syntax';
import { isWord } from './unicode';

const MAX_STATES = 4096;
/** Bounds the time spent on filling the table, in instructions visited. */
const MAX_EFFORT = 20_000_000;

interface State {
  /** The instructions that matches under way have reached. A match may also begin at any position. */
  threads: number[];
  before: Side;
}

export class Automaton {
  /** The address of the state at a line's start. */
  readonly first: number;
  private readonly states: State[] = [];
  private readonly addresses = new Map<string, number>();
  private readonly table: Int32Array;
  /** Whether a match can begin anywhere but at a line's start. */
  private readonly floats: boolean;
  private effort = 0;

  static build(node: Node, scope: Scope): Automaton | undefined {
    const program = buildProgram(node);
    const rows = scope.allocate(MAX_STATES * ROW_BYTES).subarray(ROW_SKEW);
    return program && kernelsFor(rows) && new Automaton(program, rows, testsWords(node));
  }

  private constructor(
    private readonly program: Program,
    rows: Buffer,
    private readonly tellsWords: boolean,
  ) {
    this.first = rows.byteOffset;
    this.table = wordsOf(rows);
    // The kernels rely on the order of these three.
    for (const before of [Side.edge, Side.other, Side.word]) this.addressOf({ threads: [], before });
    this.floats = [Side.other, Side.word].some((before) =>
      [Side.edge, Side.other, Side.word].some((after) => program.reach([], before, after).length > 0),
    );
  }

  readonly learn = (address: number, byte: number): number => {
    const next = this.successor(this.states[(address - this.first) / ROW_BYTES], byte);
    this.table[(address - this.first) / 4 + byte] = next;
    return next;
  };

  private successor({ threads, before }: State, byte: number): number {
    if (byte >= 0x80 || this.effort > MAX_EFFORT) return Action.doubt;
    const after = byte === LF ? Side.edge : this.tellsWords && isWord(byte) ? Side.word : Side.other;
    const reached = this.program.reach(threads, before, after);
    this.effort += reached.length + threads.length;
    if (reached.some((instruction) => instruction.type === 'match')) return Action.match;
    if (byte === LF) return Action.miss;
    const next = reached.flatMap((instruction) =>
      instruction.type === 'byte' && instruction.set[byte] ? [instruction.next] : [],
    );
    if (next.length === 0 && !this.floats) return Action.miss;
    return this.addressOf({ threads: [...new Set(next)].sort((a, b) => a - b), before: after });
  }

  private addressOf(state: State): number {
    const key = `${state.before} ${state.threads}`;
    let address = this.addresses.get(key);
    if (address === undefined) {
      if (this.states.length === MAX_STATES - 1) return Action.doubt;
      const offset = (this.states.push(state) - 1) * ROW_BYTES;
      this.table.fill(0, offset / 4, (offset + ROW_BYTES) / 4);
      address = this.first + offset;
      this.addresses.set(key, address);
    }
    return address;
  }
}
