// --count-by: one exact table for all the inputs. It is fed only what has passed the ordered stages, so the lines
// that -m or damage leave out are not in it.

import { BACKSLASH, columnNameOf, isNonFinite, JSON_NULL, type Key, QUOTE, rankOfTime, timeUnitOf } from '../../record';
import type { ByteWriter } from '../../simd';
import type { FieldStyle } from '../print/fields';
import type { Sink } from '../sink/sink';
import { HEADER_BYTES, readWord, WORD_BYTES } from './entries';
import { KeyTable } from './key-table';
import { rankKeys } from './ranking';
import { writeTable } from './table';

const SPACE = 0x20;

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
    table.eachEntry(entries, (number, start) => {
      table.numbers[number] += readWord(entries, start + HEADER_BYTES);
      for (let index = 0; index < hasStrings.length; index++)
        hasStrings[index] |= entries[start + HEADER_BYTES + WORD_BYTES + index];
    });
  }

  /** Returns the number of guarded CSV cells. */
  writeTo(sink: Sink): Promise<number> {
    const names = [...this.keys.map(columnNameOf).map((name) => (name === 'count' ? '.count' : name)), 'count'];
    const { keys, offsets, numbers: counts } = this.table;
    const order = rankKeys(this.table, this.timeRanks());
    let part = 0;
    const writeCell = (row: number, column: number, json: ByteWriter): void => {
      if (column === this.keys.length) json.digits(counts[order[row]]);
      else part = this.writePart(column, keys, column === 0 ? offsets[order[row]] : part, json);
    };
    return writeTable(names, order.length, writeCell, this.style, sink);
  }

  /** If the first key is a part of a time, returns a number for each row that rises with that time. Null gives 0. */
  private timeRanks(): Float64Array | undefined {
    const unit = timeUnitOf(this.keys[0]);
    const { keys, offsets, size } = this.table;
    const textAt = (part: number): string =>
      keys.toString('latin1', part + WORD_BYTES, part + WORD_BYTES + readWord(keys, part) - 1);
    return unit && new Float64Array(size).map((_, number) => rankOfTime(unit, textAt(offsets[number])));
  }

  /** Writes a part of a key as JSON, and returns its end. */
  private writePart(column: number, keys: Buffer, part: number, json: ByteWriter): number {
    const start = part + WORD_BYTES;
    const end = start + readWord(keys, part) - 1;
    if (end < start) json.bytes(JSON_NULL);
    // JSON lacks NaN and Infinity, and would have null for them. So they are written as strings.
    else if (this.hasStrings[column] || (this.style.format === 'jsonl' && isNonFinite(keys, start)))
      writeAsString(keys, start, end, json);
    else json.bytes(keys, start, end);
    return Math.max(start, end);
  }
}

/** Invalid UTF-8 stays as it is. */
function writeAsString(text: Buffer, start: number, end: number, json: ByteWriter): void {
  json.reserve(end - start + 2);
  const { buffer } = json;
  let { length } = json;
  buffer[length++] = QUOTE;
  for (let at = start; at < end; at++) {
    const byte = text[at];
    if (byte < SPACE || byte === QUOTE || byte === BACKSLASH) {
      json.bytes(Buffer.from(JSON.stringify(text.toString('latin1', start, end)), 'latin1'));
      return;
    }
    buffer[length++] = byte;
  }
  buffer[length++] = QUOTE;
  json.length = length;
}
