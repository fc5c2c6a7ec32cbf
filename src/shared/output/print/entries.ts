// Writes each record as entries for --count-by or --split-by: one for each distinct value of its keys.

import { formatSize, ZjError } from '../../base';
import type { RecordRenderer, TableRenderer } from '../../query';
import {
  JSON_NULL,
  type Key,
  KeyColumn,
  KeyReader,
  QUOTE,
  type RecordReader,
  type SpanTable,
  writeText,
} from '../../record';
import { ByteWriter, RowState, type Scope } from '../../simd';
import { finishEntry, HEADER_BYTES, hashOfKey, isSameKey, WORD_BYTES } from '../count/entries';
import { combinationsOf } from './combinations';
import { countingRenderer } from './counting';

/** Up to this many values of one key are filed in a small table, and more in a set of strings. */
const FEW_PARTS = 1024;
/** The most that the entries of one block may take, when its records have several lists. */
const MAX_CROSSED_BYTES = 2 ** 29;

export class EntryRenderer implements RecordRenderer {
  private readonly readers: KeyReader[];
  /** The row of an entry that counts this record. */
  private readonly countRow: Buffer;
  /** The one key that has a list, if just one has, and that key's distinct parts with their offsets. */
  private listed = -1;
  private readonly parts: ByteWriter;
  private readonly offsets = [0];
  private partCount = 0;
  /**
   * A hash table of the current record's parts, which never has to be cleared. It holds serial numbers that count the parts
   * of all records, and a slot whose number is from before this record counts as empty.
   */
  private readonly recent = new Float64Array(2 * FEW_PARTS);
  private partsBefore = 0;
  private manyParts?: Set<string>;

  /** Without `rows`, the entries are for counting. */
  constructor(
    private readonly keys: Key[],
    private readonly scope: Scope,
    private readonly rows?: RecordRenderer,
  ) {
    this.readers = keys.map((key) => new KeyReader(key, scope));
    this.countRow = Buffer.alloc(WORD_BYTES + keys.length);
    this.countRow[0] = 1;
    this.parts = new ByteWriter(scope);
  }

  render(record: RecordReader, lineStart: number, lineEnd: number, out: ByteWriter): void {
    const { readers } = this;
    let lists = 0;
    this.listed = -1;
    for (let index = 0; index < readers.length; index++) {
      this.countRow[WORD_BYTES + index] = 0;
      if (readers[index].find(record)) this.noteKind(index);
      else {
        this.listed = index;
        lists++;
      }
    }
    if (lists === 0) this.entry(record, lineStart, lineEnd, out, 0);
    else if (lists === 1) {
      // The common case of one list makes no strings.
      this.listParts(this.listed, record);
      for (let number = 0; number < this.partCount; number++) this.entry(record, lineStart, lineEnd, out, number);
    } else {
      for (const key of combinationsOf(readers, record, this.partAsText))
        this.entry(record, lineStart, lineEnd, out, key);
      if (out.length > MAX_CROSSED_BYTES)
        throw new ZjError(
          'TOO_MANY_VALUES',
          `the arrays of a few records cross into over ${formatSize(MAX_CROSSED_BYTES)}; name only one of them`,
        );
    }
  }

  forTable(table: SpanTable): TableRenderer | undefined {
    const keys = this.keys.map((key) => new KeyColumn(key, table, this.scope));
    if (!this.rows) return countingRenderer(keys, table);
    const rows = this.rows.forTable?.(table);
    if (!rows || keys.some(({ column }) => column.isList)) return undefined;
    return {
      prepare() {
        for (const key of keys) key.load();
        rows.prepare();
      },
      render(from, to, out) {
        for (let row = from; row < to; row++) {
          if (table.states[row] !== RowState.selected) continue;
          const entry = out.skip(HEADER_BYTES);
          rows.render(row, row + 1, out);
          const keyStart = out.length;
          for (const { column } of keys) {
            const address = column.spans[2 * row];
            const start = table.offsetAt(address);
            writePart(table.bufferAt(address), start, start + column.spans[2 * row + 1] - address, out);
          }
          finishEntry(out, entry, keyStart);
        }
      },
    };
  }

  /** `key` is the whole key, or else the number of the listed part that goes with the values that the readers have found. */
  private entry(record: RecordReader, lineStart: number, lineEnd: number, out: ByteWriter, key: string | number): void {
    const start = out.skip(HEADER_BYTES);
    if (this.rows) this.rows.render(record, lineStart, lineEnd, out);
    else out.bytes(this.countRow);
    const keyStart = out.length;
    const { readers, offsets, listed } = this;
    if (typeof key === 'string') out.bytes(Buffer.from(key, 'latin1'));
    else {
      for (let index = 0; index < readers.length; index++) {
        if (index === listed) out.bytes(this.parts.buffer, offsets[key], offsets[key + 1]);
        else this.part(readers[index], out);
      }
    }
    finishEntry(out, start, keyStart);
  }

  private part({ block, start, end }: KeyReader, out: ByteWriter, isNull = false): void {
    if (isNull) writePart(JSON_NULL, 0, JSON_NULL.length, out);
    else writePart(block, start, end, out);
  }

  private readonly partAsText = (index: number, isNull = this.readers[index].isNull): string => {
    const { parts } = this;
    if (!isNull) this.noteKind(index);
    parts.length = 0;
    this.part(this.readers[index], parts, isNull);
    return parts.buffer.toString('latin1', 0, parts.length);
  };

  /** Lists the distinct values of one key. A record with no element at all counts as null, so that it is in some group. */
  private listParts(index: number, record: RecordReader): void {
    const reader = this.readers[index];
    const { parts, offsets } = this;
    this.partsBefore += this.partCount;
    parts.length = this.partCount = 0;
    const add = (isNull = reader.isNull): void => {
      if (!isNull) this.noteKind(index);
      this.part(reader, parts, isNull);
      if (this.isRepeat()) parts.length = offsets[this.partCount];
      else offsets[++this.partCount] = parts.length;
    };
    this.manyParts = undefined;
    reader.eachElement(record, add);
    if (this.partCount === 0) add(true);
  }

  /** Whether the part that was just written equals an earlier one. */
  private isRepeat(): boolean {
    const { offsets, partCount, parts, recent } = this;
    const { view, length: end } = parts;
    const start = offsets[partCount];
    if (partCount >= FEW_PARTS) {
      const textOf = (from: number, to: number): string => parts.buffer.toString('latin1', from, to);
      this.manyParts ??= new Set(offsets.slice(0, partCount).map((from, at) => textOf(from, offsets[at + 1])));
      return this.manyParts.size === this.manyParts.add(textOf(start, end)).size;
    }
    let slot = hashOfKey(view, start, end) >>> 21;
    for (; recent[slot] > this.partsBefore; slot = (slot + 1) & (recent.length - 1)) {
      const number = recent[slot] - this.partsBefore - 1;
      if (offsets[number + 1] - offsets[number] === end - start && isSameKey(view, offsets[number], view, start, end))
        return true;
    }
    recent[slot] = this.partsBefore + partCount + 1;
    return false;
  }

  private noteKind(index: number): void {
    const { block, start } = this.readers[index];
    if (block[start] === QUOTE) this.countRow[WORD_BYTES + index] = 1;
  }
}

/** Writes a JSON value as a part of a key. */
function writePart(block: Buffer, start: number, end: number, out: ByteWriter): void {
  const first = out.skip(WORD_BYTES);
  const isNull = block[start] === JSON_NULL[0];
  if (!isNull) writeText(block, start, end, 'none', out);
  out.view.setInt32(first, isNull ? 0 : out.length - first - WORD_BYTES + 1, true);
}
