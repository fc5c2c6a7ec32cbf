import { append, kernelsFor, NO_BYTES, type Scope, wordsOf, zeroed } from './memory';

const PIECE_BYTES = 256 * 1024;
const ALIGNMENT = 64;

type Word = number | boolean;

/** Lays out small structures for the kernels. Each field is a 32-bit word, and a reference is an address or 0. */
export class Structures {
  /** False once a structure has had to lie where the kernels cannot read it. */
  isReachable = true;
  private unused = NO_BYTES;

  constructor(private readonly scope: Scope) {}

  /** Returns room with arbitrary content. */
  room(bytes: number): Buffer {
    const size = Math.ceil((bytes + 1) / ALIGNMENT) * ALIGNMENT;
    if (size > this.unused.length) this.unused = this.scope.allocate(Math.max(size, PIECE_BYTES));
    this.isReachable &&= kernelsFor(this.unused) !== undefined;
    const room = this.unused.subarray(0, bytes);
    this.unused = this.unused.subarray(size);
    return room;
  }

  zeros(bytes: number): Buffer {
    return zeroed(this.room(bytes));
  }

  /** Returns the structure itself, for a caller that reads or changes it later. */
  words(fields: Word[]): Int32Array {
    const words = wordsOf(this.room(4 * fields.length));
    words.set(fields.map(Number));
    return words;
  }

  add(fields: Word[]): number {
    return this.words(fields).byteOffset;
  }

  /** Adds a list of references to structures, which are given as their addresses or their fields. */
  list(items: (number | Word[])[]): number {
    return this.add([items.length, ...items.map((item) => (Array.isArray(item) ? this.add(item) : item))]);
  }

  /** Returns the two fields for a copy of some bytes: its address and its length. */
  bytes(bytes: Buffer): [number, number] {
    const room = this.room(bytes.length);
    append(bytes, room, 0);
    return [room.byteOffset, room.length];
  }
}
