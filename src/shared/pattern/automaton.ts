// A pattern as a deterministic automaton, whose table is filled as the text asks for its moves. When the table is full
// it is emptied, and the search goes on from the state that it was in. So memory is bounded, and no character costs
// more than one step of the program.

import { type Kernels, kernelsFor, learning, type Scope } from '../simd';
import { type CharKind, Side } from './alphabet';
import { Program } from './program';
import { States } from './states';
import type { Node } from './syntax';
import {
  ADDRESS,
  DEAD,
  END_COLUMN,
  ENTRY_ROW,
  FIRST_IDLE_ROW,
  FLAGGED,
  LAST_IDLE_ROW,
  MATCHED,
  MoveTable,
  UNKNOWN,
} from './table';
import { findEnd, findStart } from './walk';

/** The most memory for the table, and as much again for the states' threads. */
const ROOM_BYTES = 16 * 2 ** 20;
/** A table that fills up after fewer bytes of text than this for each of its moves is more work than it saves. */
const LEAST_BYTES_PER_MOVE = 20;

/** A state's label is the side that it has behind it, and these. */
const SIDE = 3;
/** A new match may still begin at any position, with a lower priority than those under way. */
const FLOATS = 4;
/** Keeps the table's fixed rows apart from any other state with their threads. */
const IDLE = 8;
const ENTRY = 16;

export type Direction = 'forward' | 'backward';

export class Automaton {
  readonly table: MoveTable;
  /** Set once the table has filled up too fast to be of use. The automaton still works, but slowly. */
  isOutgrown = false;
  readonly program: Program;
  private readonly floats: boolean;
  private readonly room = Number(process.env.ZJTOOLS_AUTOMATON_BYTES ?? ROOM_BYTES);
  private readonly alone = [this];
  private readonly states = new States();
  /** Both are counted since the table was last emptied. */
  private bytesSearched = 0;
  private movesLearned = 0;
  /** The last text that was searched, and its address if the kernels can search it. */
  private text?: Buffer;
  private base = 0;

  constructor(tree: Node, direction: Direction, scope: Scope) {
    this.program = new Program(tree, direction === 'backward');
    this.floats = direction === 'forward' && !isAnchored(tree);
    this.table = new MoveTable(this.room, scope);
    this.addFixedRows();
  }

  /** Readies the kernels for a scan of so many bytes with two automata. False if they cannot read one of them. */
  static useInScan(forLines: Automaton, forHits: Automaton, bytes: number): boolean {
    const simd = forHits.table.simd && forLines.table.simd;
    simd?.useAutomata(forLines.table.address, forHits.table.address);
    learning.automata = [forLines, forHits];
    for (const automaton of new Set([forLines, forHits])) automaton.bytesSearched += bytes;
    return simd !== undefined;
  }

  /** As `findEnd` in walk.ts. */
  findEnd(text: Buffer, start: number, from: number, end: number, mode: number): number {
    const simd = this.kernelsOver(text);
    const { base } = this;
    let result: number;
    if (!simd) result = findEnd(this, text, start, from, end, mode);
    else {
      result = simd.findEnd(this.table.address, base + start, base + from, base + end, mode);
      result += result < 0 ? base : -base;
    }
    this.bytesSearched += (result < 0 ? ~result : result) - from;
    return result;
  }

  /** As `findStart` in walk.ts. */
  findStart(text: Buffer, start: number, limit: number, from: number, end: number): number {
    const simd = this.kernelsOver(text);
    const { base } = this;
    if (!simd) return findStart(this, text, start, limit, from, end);
    return simd.findStart(this.table.address, base + start, base + limit, base + from, base + end) - base;
  }

  /** The move from a state on a character. It may empty the table, after which only the state that it gives is valid. */
  learn(state: number, code: number): number {
    const { table, states } = this;
    const kind = this.program.alphabet.kindOf(code);
    const isFull = states.count + 2 > table.capacity || states.bytes > this.room;
    let row = table.rowOf(state);
    if (isFull || kind.column >= table.rowBytes) row = this.restart(row, kind, isFull);
    table.setColumn(code, kind.column);
    return this.moveFrom(row, kind);
  }

  private kernelsOver(text: Buffer): Kernels | undefined {
    if (text !== this.text) {
      this.text = text;
      this.base = kernelsFor(text) ? text.byteOffset : 0;
    }
    if (learning.automata !== this.alone) learning.automata = this.alone;
    return this.base > 0 ? this.table.simd : undefined;
  }

  private moveFrom(row: number, kind: CharKind): number {
    const { table } = this;
    let move = table.moveAt(table.stateAt(row), kind.column);
    if (move === UNKNOWN) {
      move = row === ENTRY_ROW ? this.idleState(kind.side) : this.workOutMove(row, kind);
      table.setMove(table.stateAt(row), kind.column, move);
      this.movesLearned++;
    }
    return move;
  }

  private workOutMove(row: number, kind: CharKind): number {
    const { program, states, table } = this;
    const label = states.labels[row];
    // What a match that begins here would do is the move of the idle state, so it is worked out only once.
    const fresh = label & FLOATS && !(label & IDLE) ? this.moveFrom(FIRST_IDLE_ROW + (label & SIDE), kind) : DEAD;
    let hasMatched = program.step(states.threads, states.offsets[row], states.offsets[row + 1], label & SIDE, kind);
    if (!hasMatched && !(fresh & DEAD)) {
      const other = table.rowOf(fresh & ADDRESS);
      if (other > LAST_IDLE_ROW)
        for (let at = states.offsets[other]; at < states.offsets[other + 1]; at++)
          program.addThread(states.threads[at]);
    }
    hasMatched ||= (fresh & MATCHED) !== 0;

    const flags = hasMatched ? FLAGGED | MATCHED : 0;
    const floats = hasMatched ? 0 : label & FLOATS;
    // After a line that does not match, assembly/lanes.ts goes straight on with the next.
    if (kind.column === END_COLUMN && !hasMatched) return this.idleState(Side.edge);
    if (program.count === 0) return floats ? this.idleState(kind.side) : FLAGGED | DEAD | flags;
    return table.stateAt(this.rowFor(kind.side | floats, program.reached, program.count)) | flags;
  }

  private idleState(behind: Side): number {
    return this.table.stateAt(FIRST_IDLE_ROW + behind);
  }

  private rowFor(label: number, threads: Int32Array, length: number): number {
    const { count } = this.states;
    const row = this.states.numberOf(label, threads, length);
    if (row === count) this.table.clearRow(row);
    return row;
  }

  /** Empties the table but for one state, and returns that state's new row. */
  private restart(row: number, { column }: CharKind, isFull: boolean): number {
    const { threads, offsets, labels } = this.states;
    const [label, kept] = [labels[row], threads.slice(offsets[row], offsets[row + 1])];
    const hasGrown = this.table.restart(column, isFull);
    if (isFull && !hasGrown) this.isOutgrown ||= this.bytesSearched < LEAST_BYTES_PER_MOVE * this.movesLearned;
    this.bytesSearched = this.movesLearned = 0;
    this.states.clear();
    this.addFixedRows();
    return this.rowFor(label, kept, kept.length);
  }

  private addFixedRows(): void {
    const start = Int32Array.of(this.program.start);
    this.rowFor(ENTRY, start, 0);
    for (let side = Side.edge; side <= Side.word; side++)
      this.rowFor(side | IDLE | (this.floats ? FLOATS : 0), start, 1);
  }
}

/** Whether every match begins at the start of the text. */
function isAnchored(node: Node): boolean {
  if (node.type === 'concat') return node.items.some(isAnchored);
  if (node.type === 'alternate') return node.items.every(isAnchored);
  return node.type === 'assert' && node.kind === 'textStart';
}
