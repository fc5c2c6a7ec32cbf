// --count-by: one exact table for all the inputs. It is fed only what has passed the ordered stages, so the lines
// that -m or damage leave out are not in it.

import type { Key } from '../../record';
import type { FieldStyle } from '../print/fields';
import type { Sink } from '../sink/sink';
import { eachEntry, HEADER_BYTES, partsOf, readWord, WORD_BYTES } from './entries';
import { KeyTable } from './key-table';
import { writeTable } from './table';

/** JSON lacks these, and would have null for all three. So they are written as strings. */
const NON_FINITE = ['NaN', 'Infinity', '-Infinity'];

export class Counts {
  private readonly table: KeyTable;
  /** A key that never had a string keeps its JSON types. The values of any other are all written as strings. */
  private readonly hasStrings: Uint8Array;

  constructor(
    private readonly keys: Key[],
    private readonly style: FieldStyle,
    memory: number,
  ) {
    this.table = new KeyTable(1, memory);
    this.hasStrings = new Uint8Array(keys.length);
  }

  write(entries: Buffer): void {
    const { table, hasStrings } = this;
    eachEntry(entries, (start, keyStart, end) => {
      const number = table.numberOf(entries, keyStart, end);
      table.numbers[number] += readWord(entries, start + HEADER_BYTES);
      for (let index = 0; index < hasStrings.length; index++)
        hasStrings[index] |= entries[start + HEADER_BYTES + WORD_BYTES + index];
    });
  }

  /** Returns the number of guarded CSV cells. */
  writeTo(sink: Sink): Promise<number> {
    const names = [...this.keys.map(({ text }) => (text === 'count' ? '.count' : text)), 'count'];
    return writeTable(names, this.rows(), this.style, sink);
  }

  private *rows(): Generator<Buffer> {
    const { table, hasStrings } = this;
    const counts = table.numbers;
    const isJson = this.style.format === 'jsonl';
    const order = Uint32Array.from({ length: table.size }, (_, number) => number);
    for (const number of order.sort((a, b) => counts[b] - counts[a] || table.compare(a, b))) {
      const cells = partsOf(table.key(number)).map((part, index) =>
        part === null || hasStrings[index] || (isJson && NON_FINITE.includes(part)) ? JSON.stringify(part) : part,
      );
      yield Buffer.from(`[${cells},${counts[number]}]\n`, 'latin1');
    }
  }
}
