// An automaton's table, in the memory that the kernels read. assembly/automaton.ts has the same numbers.
//
// Each state is a row, and is known by its address. Characters that the pattern cannot tell apart share a column, which
// is known by its offset in a row. A cell is a move. Before the rows come a header, the column of each symbol of
// assembly/lanes.ts, and the column of each character.

import { ZjError } from '../base';
import { type Kernels, kernelsFor, LF, type Scope, wordsOf, zeroed } from '../simd';

/** A move is the address of the next state, or else it is negative: UNKNOWN, or FLAGGED with an address and flags. */
export const UNKNOWN = -1;
export const FLAGGED = -0x80000000;
/** A match ends just before the character that was read. */
export const MATCHED = 1;
/** No further match is possible, so there is no next state. */
export const DEAD = 2;
export const ADDRESS = 0x7ffffffc;

/** The code that stands for the end of the text. */
export const END = -1;
/** The first column stays UNKNOWN, and in the second each state moves to itself. Those of characters follow these. */
const FILLER_COLUMN = 4;
export const END_COLUMN = 8;

/** The moves of the entry row lead to the idle rows, in which a search begins and no match is under way. */
export const ENTRY_ROW = 0;
export const FIRST_IDLE_ROW = 1;
export const LAST_IDLE_ROW = 4;

// Offsets in words.
const Header = { firstState: 0, entryState: 1, lastIdleState: 2, generation: 3, knownCodes: 4 };
const SYMBOL_COLUMNS = 16;
const CODE_COLUMNS = SYMBOL_COLUMNS + 256;
/** A character beyond the first two planes is rare enough to be looked up in JavaScript each time. */
const LISTED_CODES = 0x20000;
/** The list is cleared as far as it is needed, and at least for the characters of one or two bytes. */
const ALWAYS_KNOWN_CODES = 0x800;
const ROWS = CODE_COLUMNS + LISTED_CODES;

const FIRST_BYTES = 2 ** 20;
/** The fixed rows, the current state, and the two that one move may add. */
const LEAST_ROWS = LAST_IDLE_ROW + 4;

export class MoveTable {
  readonly address: number;
  /** Set if the kernels can read the table. */
  readonly simd?: Kernels;
  rowBytes = 64;
  private readonly words: Int32Array;
  private rows: Int32Array;
  private rowsAddress = 0;

  /** The rows start small, and may grow to `room` bytes. */
  constructor(
    private readonly room: number,
    private readonly scope: Scope,
  ) {
    const memory = scope.allocate(FIRST_BYTES);
    this.address = memory.byteOffset;
    this.simd = kernelsFor(memory);
    this.words = wordsOf(memory);
    this.rows = this.words.subarray(ROWS);
    zeroed(memory.subarray(0, 4 * (CODE_COLUMNS + ALWAYS_KNOWN_CODES)));
    this.words[Header.knownCodes] = ALWAYS_KNOWN_CODES;
    this.words[SYMBOL_COLUMNS + LF] = END_COLUMN;
    for (let number = 0; number < 128; number++) this.words[SYMBOL_COLUMNS + 128 + number] = 4 * number;
    this.layOut();
  }

  get capacity(): number {
    return Math.max(LEAST_ROWS, Math.floor(Math.min(this.room, this.rows.byteLength) / this.rowBytes));
  }

  stateAt(row: number): number {
    return this.rowsAddress + row * this.rowBytes;
  }

  rowOf(state: number): number {
    return (state - this.rowsAddress) / this.rowBytes;
  }

  moveAt(state: number, column: number): number {
    return this.rows[(state - this.rowsAddress + column) >> 2];
  }

  setMove(state: number, column: number, move: number): void {
    this.rows[(state - this.rowsAddress + column) >> 2] = move;
  }

  clearRow(row: number): void {
    const words = this.rowBytes >> 2;
    this.rows.fill(UNKNOWN, row * words, (row + 1) * words);
    this.setMove(this.stateAt(row), FILLER_COLUMN, this.stateAt(row));
  }

  /** 0 for a character that has none yet. */
  columnOf(code: number): number {
    if (code === END) return END_COLUMN;
    return code < this.words[Header.knownCodes] ? this.words[CODE_COLUMNS + code] : 0;
  }

  setColumn(code: number, column: number): void {
    if (code === END || code >= LISTED_CODES) return;
    const { words } = this;
    if (code >= words[Header.knownCodes]) {
      words.fill(0, CODE_COLUMNS + words[Header.knownCodes], CODE_COLUMNS + code);
      words[Header.knownCodes] = code + 1;
    }
    words[CODE_COLUMNS + code] = column;
    if (code < 128 && code !== LF) words[SYMBOL_COLUMNS + code] = column;
  }

  /** Forgets all the rows, and makes them wide enough for a column. Says whether there is now more memory for them. */
  restart(column: number, wantsMore: boolean): boolean {
    while (column >= this.rowBytes) this.rowBytes *= 2;
    const least = LEAST_ROWS * this.rowBytes;
    const wanted = wantsMore || least > this.rows.byteLength ? Math.max(least, this.room) : 0;
    const hasGrown = wanted > this.rows.byteLength && this.grow(wanted);
    if (least > this.rows.byteLength) throw new ZjError('ENOMEM', 'no memory for the pattern; lower --threads');
    this.words[Header.generation]++;
    this.layOut();
    return hasGrown;
  }

  private grow(bytes: number): boolean {
    const memory = this.scope.allocate(bytes);
    // A kernel may be in the middle of a search, so the rows must stay where it can read them.
    const isUsable = !this.simd || kernelsFor(memory) !== undefined;
    if (isUsable) this.rows = wordsOf(memory);
    else this.scope.free(memory);
    return isUsable;
  }

  private layOut(): void {
    const { words } = this;
    this.rowsAddress = this.rows.byteOffset;
    words[Header.firstState] = this.stateAt(FIRST_IDLE_ROW);
    words[Header.entryState] = this.stateAt(ENTRY_ROW);
    words[Header.lastIdleState] = this.stateAt(LAST_IDLE_ROW);
  }
}
