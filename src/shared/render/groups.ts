// Writes each record as entries for --count-by or --split-by: one for each distinct value of its keys.
import { HEADER_BYTES, WORD_BYTES, writeWord } from '../groups/entries';
import type { Key } from '../json/key';
import type { JsonRecord } from '../json/record';
import { QUOTE } from '../json/tokens';
import { KeyReader } from './key-reader';
import type { Output } from './output';
import type { RecordRenderer } from './renderer';
import { writeText } from './values';

export class GroupRenderer implements RecordRenderer {
  private readonly readers: KeyReader[];
  /** For each key, 1 if this record has a string for it. */
  private readonly kinds: Buffer;

  /** Without `rows`, an entry's row is only `kinds`, from which a table of counts takes the types of its columns. */
  constructor(
    keys: Key[],
    private readonly rows?: RecordRenderer,
  ) {
    this.readers = keys.map((key) => new KeyReader(key));
    this.kinds = Buffer.alloc(keys.length);
  }

  get heading(): Buffer | undefined {
    return this.rows?.heading;
  }

  get guardedCells(): number {
    return this.rows?.guardedCells ?? 0;
  }

  render(record: JsonRecord, lineStart: number, lineEnd: number, out: Output): void {
    const { readers } = this;
    let hasList = false;
    for (let index = 0; index < readers.length; index++) {
      this.kinds[index] = 0;
      if (readers[index].find(record)) this.noteKind(index);
      else hasList = true;
    }
    if (!hasList) {
      this.entry(record, lineStart, lineEnd, out);
      return;
    }
    const choices = readers.map((_, index) => this.distinctParts(index, record, out));
    const keys = choices.reduce((heads, parts) => heads.flatMap((head) => parts.map((part) => head + part)));
    for (const key of keys) this.entry(record, lineStart, lineEnd, out, Buffer.from(key, 'latin1'));
  }

  renderHeader(line: Buffer, out: Output): void {
    this.rows?.renderHeader(line, out);
  }

  /** Without `key`, it is made of the values that the readers have found. */
  private entry(record: JsonRecord, lineStart: number, lineEnd: number, out: Output, key?: Buffer): void {
    const start = out.length;
    out.reserve(HEADER_BYTES);
    out.length += HEADER_BYTES;
    if (this.rows) this.rows.render(record, lineStart, lineEnd, out);
    else out.bytes(this.kinds);
    const keyStart = out.length;
    if (key) out.bytes(key);
    else for (const reader of this.readers) this.part(reader, out);
    writeWord(out.buffer, start, keyStart - start - HEADER_BYTES);
    writeWord(out.buffer, start + WORD_BYTES, out.length - keyStart);
  }

  private part(reader: KeyReader, out: Output, isNull = reader.isNull): void {
    const start = out.length;
    out.reserve(WORD_BYTES);
    out.length += WORD_BYTES;
    if (!isNull) writeText(reader.block, reader.start, reader.end, 'none', out);
    writeWord(out.buffer, start, isNull ? 0 : out.length - start - WORD_BYTES + 1);
  }

  /** A record with no element at all counts as null, so that it is in some group. */
  private distinctParts(index: number, record: JsonRecord, out: Output): string[] {
    const reader = this.readers[index];
    const parts = new Set<string>();
    const start = out.length;
    const add = (isNull?: boolean): void => {
      if (!isNull) this.noteKind(index);
      this.part(reader, out, isNull);
      parts.add(out.buffer.toString('latin1', start, out.length));
      out.length = start;
    };
    if (reader.find(record)) add();
    else reader.eachElement(record, add);
    if (parts.size === 0) add(true);
    return [...parts];
  }

  private noteKind(index: number): void {
    const { block, start } = this.readers[index];
    if (block[start] === QUOTE) this.kinds[index] = 1;
  }
}
