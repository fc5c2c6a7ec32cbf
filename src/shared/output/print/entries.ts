// Writes each record as entries for --count-by or --split-by: one for each distinct value of its keys.

import { type Key, KeyReader, QUOTE, type RecordReader, writeText } from '../../record';
import { ByteWriter, type Scope } from '../../simd';
import { HEADER_BYTES, hashOfKey, isSameKey, WORD_BYTES } from '../count/entries';
import type { RecordRenderer } from './renderer';

/** Up to this many values of one key are filed in a small table, and more in a set of strings. */
const FEW_PARTS = 1024;

export class EntryRenderer implements RecordRenderer {
  private readonly readers: KeyReader[];
  /** For each key, 1 if this record has a string for it. */
  private readonly kinds: Buffer;
  /** For a record with a list: the distinct parts of all its keys, and where each part begins and the last one ends. */
  private readonly parts: ByteWriter;
  private readonly offsets = [0];
  private partCount = 0;
  /** For each key, the number of its first part, and that of the part in the entry that is being written. */
  private readonly firstParts: Int32Array;
  private readonly chosen: Int32Array;
  /**
   * A hash table of the current key's parts, which never has to be cleared. It holds serial numbers that count the parts
   * of all records, and a slot whose number is from before this key counts as empty.
   */
  private readonly recent = new Float64Array(2 * FEW_PARTS);
  private partsBefore = 0;
  private manyParts?: Set<string>;

  /** Without `rows`, an entry's row is only `kinds`, from which a table of counts takes the types of its columns. */
  constructor(
    keys: Key[],
    scope: Scope,
    private readonly rows?: RecordRenderer,
  ) {
    this.readers = keys.map((key) => new KeyReader(key));
    this.kinds = Buffer.alloc(keys.length);
    this.parts = new ByteWriter(scope);
    this.firstParts = new Int32Array(keys.length + 1);
    this.chosen = new Int32Array(keys.length);
  }

  get heading(): Buffer | undefined {
    return this.rows?.heading;
  }

  get guardedCells(): number {
    return this.rows?.guardedCells ?? 0;
  }

  render(record: RecordReader, lineStart: number, lineEnd: number, out: ByteWriter): void {
    const { readers } = this;
    let hasList = false;
    for (let index = 0; index < readers.length; index++) {
      this.kinds[index] = 0;
      if (readers[index].find(record)) this.noteKind(index);
      else hasList = true;
    }
    if (!hasList) {
      this.entry(record, lineStart, lineEnd, out, false);
      return;
    }
    const { firstParts, chosen } = this;
    this.partsBefore += this.partCount;
    this.parts.length = this.partCount = 0;
    for (let index = 0; index < readers.length; index++) {
      chosen[index] = this.partCount;
      this.listParts(index, record);
      firstParts[index + 1] = this.partCount;
    }
    // Goes through every combination as the digits of a counter do.
    for (let index = 0; index >= 0; ) {
      this.entry(record, lineStart, lineEnd, out, true);
      for (index = readers.length - 1; index >= 0 && ++chosen[index] === firstParts[index + 1]; index--)
        chosen[index] = firstParts[index];
    }
  }

  renderHeader(line: Buffer, reader: RecordReader, out: ByteWriter): void {
    this.rows?.renderHeader(line, reader, out);
  }

  /** Its key is made of the chosen parts, or else of the values that the readers have found. */
  private entry(record: RecordReader, lineStart: number, lineEnd: number, out: ByteWriter, isOfParts: boolean): void {
    const start = out.length;
    out.reserve(HEADER_BYTES);
    out.length += HEADER_BYTES;
    if (this.rows) this.rows.render(record, lineStart, lineEnd, out);
    else out.bytes(this.kinds);
    const keyStart = out.length;
    const { readers, offsets, chosen } = this;
    for (let index = 0; index < readers.length; index++) {
      if (isOfParts) out.bytes(this.parts.buffer, offsets[chosen[index]], offsets[chosen[index] + 1]);
      else this.part(readers[index], out);
    }
    out.view.setInt32(start, keyStart - start - HEADER_BYTES, true);
    out.view.setInt32(start + WORD_BYTES, out.length - keyStart, true);
  }

  private part(reader: KeyReader, out: ByteWriter, isNull = reader.isNull): void {
    const start = out.length;
    out.reserve(WORD_BYTES);
    out.length += WORD_BYTES;
    if (!isNull) writeText(reader.block, reader.start, reader.end, 'none', out);
    out.view.setInt32(start, isNull ? 0 : out.length - start - WORD_BYTES + 1, true);
  }

  /** Lists the distinct values of one key. A record with no element at all counts as null, so that it is in some group. */
  private listParts(index: number, record: RecordReader): void {
    const reader = this.readers[index];
    const { parts, offsets } = this;
    const first = this.partCount;
    const add = (isNull = reader.isNull): void => {
      if (!isNull) this.noteKind(index);
      this.part(reader, parts, isNull);
      if (this.isRepeat(first)) parts.length = offsets[this.partCount];
      else offsets[++this.partCount] = parts.length;
    };
    this.manyParts = undefined;
    if (reader.find(record)) add();
    else reader.eachElement(record, add);
    if (this.partCount === first) add(true);
  }

  /** Whether the part that was just written equals one of those from number `first` on. */
  private isRepeat(first: number): boolean {
    const { offsets, partCount, parts, recent } = this;
    const { view, length: end } = parts;
    const start = offsets[partCount];
    if (partCount - first >= FEW_PARTS) {
      const textOf = (from: number, to: number): string => parts.buffer.toString('latin1', from, to);
      this.manyParts ??= new Set(
        offsets.slice(first, partCount).map((from, at) => textOf(from, offsets[first + at + 1])),
      );
      return this.manyParts.size === this.manyParts.add(textOf(start, end)).size;
    }
    let slot = hashOfKey(view, start, end) >>> 21;
    for (; recent[slot] > this.partsBefore + first; slot = (slot + 1) & (recent.length - 1)) {
      const number = recent[slot] - this.partsBefore - 1;
      if (offsets[number + 1] - offsets[number] === end - start && isSameKey(view, offsets[number], view, start, end))
        return true;
    }
    recent[slot] = this.partsBefore + partCount + 1;
    return false;
  }

  private noteKind(index: number): void {
    const { block, start } = this.readers[index];
    if (block[start] === QUOTE) this.kinds[index] = 1;
  }
}
