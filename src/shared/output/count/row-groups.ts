// Holds the rows of entries in one buffer, and gives them back key by key, in their order within each key.
// Each row is linked to the next row of its key, so no row is moved or sorted.

import { append, type ByteWriter, type Scope } from '../../simd';
import { HEADER_BYTES, type Part, partsOf, readWord, WORD_BYTES, writeWord } from './entries';
import { KeyTable } from './key-table';

const PIECE_BYTES = 2 ** 20;
/** What the table keeps for a key: one more than the offsets of its first and last entry in the buffer, and its size. */
const [FIRST, LAST, BYTES, WIDTH] = [0, 1, 2, 3];

export class RowGroups {
  /** How many bytes of entries are held. */
  heldBytes = 0;
  private readonly table: KeyTable;
  private buffer: Buffer;

  /** `memory` limits the table of keys. */
  constructor(
    bufferBytes: number,
    memory: number,
    private readonly scope: Scope,
  ) {
    this.buffer = scope.allocate(bufferBytes);
    this.table = new KeyTable(WIDTH, memory);
  }

  /** How many distinct keys have been added. They are numbered from 0, in the order in which they came. */
  get size(): number {
    return this.table.size;
  }

  get tableBytes(): number {
    return this.table.usedBytes;
  }

  /** The buffer grows if the entries do not fit. */
  add(entries: Buffer): void {
    const total = this.heldBytes + entries.length;
    if (total > this.buffer.length) this.buffer = this.scope.enlarge(this.buffer, this.heldBytes, total);
    const { table, buffer } = this;
    const base = this.heldBytes;
    this.heldBytes = append(entries, buffer, base);
    table.eachEntry(entries, (number, start, keyStart) => {
      const own = number * WIDTH;
      const { numbers } = table;
      const link = base + start + 1;
      // The key is in the table now, so the word that held its length is reused for the link to its next row.
      writeWord(buffer, base + start + WORD_BYTES, 0);
      if (numbers[own + FIRST] === 0) numbers[own + FIRST] = link;
      else writeWord(buffer, numbers[own + LAST] - 1 + WORD_BYTES, link);
      numbers[own + LAST] = link;
      numbers[own + BYTES] += keyStart - start - HEADER_BYTES;
    });
  }

  valuesOf(number: number): Part[] {
    return partsOf(this.table.key(number));
  }

  /** The size of all the rows that a key has had, whether or not they are still held. */
  bytesOf(number: number): number {
    return this.table.numbers[number * WIDTH + BYTES];
  }

  /** Adds a key's rows to `out`, and yields all of `out` in pieces of whole rows, each valid until the next. */
  *takeRows(number: number, out: ByteWriter): Generator<Buffer> {
    while (this.moveRows(number, out, PIECE_BYTES)) yield out.take();
    if (out.length > 0) yield out.take();
  }

  /** Moves a key's rows to `out`, until that has `enough` bytes. Returns whether the key has rows left. */
  moveRows(number: number, out: ByteWriter, enough = Infinity): boolean {
    const { buffer } = this;
    const { numbers } = this.table;
    let link = numbers[number * WIDTH + FIRST];
    for (; link > 0 && out.length < enough; link = readWord(buffer, link - 1 + WORD_BYTES)) {
      const start = link - 1 + HEADER_BYTES;
      out.bytes(buffer, start, start + readWord(buffer, link - 1));
    }
    numbers[number * WIDTH + FIRST] = link;
    return link > 0;
  }

  /** Frees the buffer for more entries, once every key's rows have been taken. The keys keep their numbers. */
  rewind(): void {
    this.heldBytes = 0;
  }
}
