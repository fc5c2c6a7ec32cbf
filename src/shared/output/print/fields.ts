// Writes chosen fields of each record as JSON Lines, CSV or tab-separated text.

import type { RecordRenderer, TableRenderer } from '../../query';
import {
  COMMA,
  type Column,
  columnNameOf,
  ESCAPINGS,
  escapeFrom,
  JSON_NULL,
  type Key,
  KeyColumn,
  KeyReader,
  type RecordReader,
  type SpanTable,
  writeJson,
  writeText,
} from '../../record';
import { ByteWriter, Phrase, RowState, type Scope, Structures } from '../../simd';
import { isFormula, LEAD_COUNT, writeGuardedLine } from './formulas';
import { escapeControlsFrom } from './terminal';

export interface FieldStyle {
  format: 'jsonl' | 'csv' | 'text';
  rawCells: boolean;
  /** Decoded strings can hold escape sequences, which must not reach a terminal. */
  toTerminal: boolean;
  /** Whether CSV has the empty string in quotes, which tells it from null. */
  quotesEmpty?: boolean;
}

const APOSTROPHE = 0x27;
const SEPARATORS = { csv: ',', text: '\t' };
const ENDINGS = { jsonl: '}\n', csv: '\r\n', text: '\n' };

export class FieldRenderer implements RecordRenderer {
  readonly heading?: Buffer;
  guardedCells = 0;
  private readonly readers: KeyReader[];
  /** What goes before each value, and what goes after the last. */
  private readonly prefixes: Phrase[];
  private readonly ending: Phrase;
  private readonly structures: Structures;
  /** Set if formulas are guarded. */
  private readonly leads?: Buffer;

  constructor(
    private readonly keys: Key[],
    private readonly style: FieldStyle,
    private readonly scope: Scope,
  ) {
    const { format } = style;
    const names = keys.map((key) => JSON.stringify(columnNameOf(key)));
    this.readers = keys.map((key) => new KeyReader(key, scope));
    this.prefixes = names.map((name, index) => {
      if (format === 'jsonl') return new Phrase(`${index === 0 ? '{' : ','}${name}:`);
      return new Phrase(index === 0 ? '' : SEPARATORS[format]);
    });
    this.ending = new Phrase(ENDINGS[format]);
    this.structures = new Structures(scope);
    if (format !== 'csv') return;
    if (!style.rawCells) this.leads = this.structures.zeros(LEAD_COUNT);
    const out = new ByteWriter(scope);
    for (const name of names.map((each) => Buffer.from(each))) {
      if (out.length > 0) out.byte(COMMA);
      this.cell(name, 0, name.length, 'csv', out);
    }
    out.phrase(this.ending);
    this.heading = Buffer.from(out.take());
  }

  render(record: RecordReader, _start: number, _end: number, out: ByteWriter): void {
    const { readers } = this;
    const rowStart = out.length;
    for (let index = 0; index < readers.length; index++) {
      const reader = readers[index];
      if (reader.find(record)) this.field(index, reader.block, reader.start, reader.end, out);
      else this.list(index, record, out);
    }
    this.endRow(rowStart, out);
  }

  forTable(table: SpanTable): TableRenderer | undefined {
    const keys = this.keys.map((key) => new KeyColumn(key, table, this.scope));
    if (keys.some(({ column }) => column.isList)) return undefined;
    const columns = keys.map(({ column }) => column);
    const format = this.kernelFormat(columns);
    return {
      prepare() {
        for (const key of keys) key.load();
      },
      render: (from, to, out) => {
        for (let row = from; row < to; row++) {
          if (format && out.simd) {
            const { address, length, capacity } = out;
            row = out.simd.writeRows(table.address, format.byteOffset, row, to, address + length, address + capacity);
            out.length = format[0] - address;
          }
          if (row < to && table.states[row] === RowState.selected) this.tableRow(table, columns, row, out);
        }
      },
    };
  }

  /** Writes a JSON value as the row's field at this index. */
  field(index: number, block: Buffer, start: number, end: number, out: ByteWriter): void {
    const { format, toTerminal } = this.style;
    out.phrase(this.prefixes[index]);
    const first = out.length;
    if (format === 'jsonl') writeJson(block, start, end, out);
    else if (block[start] !== JSON_NULL[0]) this.cell(block, start, end, format, out);
    if (toTerminal) escapeControlsFrom(first, out, format === 'jsonl');
  }

  endRow(rowStart: number, out: ByteWriter): void {
    // A row of one empty cell is written as "", since CSV readers skip a blank line.
    if (out.length === rowStart && this.style.format === 'csv') out.text('""');
    out.phrase(this.ending);
  }

  renderHeader(line: Buffer, reader: RecordReader, out: ByteWriter): void {
    if (this.heading) out.bytes(this.heading);
    if (reader.open(line, 0, line.length) === 'record') this.render(reader, 0, line.length, out);
    else if (this.style.format !== 'csv' || this.style.rawCells) out.bytes(line);
    else this.guardedCells += writeGuardedLine(line, out);
  }

  /** Returns the structure by which assembly/fields.ts writes these columns, if it can. */
  private kernelFormat(columns: Column[]): Int32Array | undefined {
    const { structures, prefixes, ending, leads } = this;
    const { format, toTerminal, quotesEmpty } = this.style;
    const copy = ({ text }: Phrase): number[] => structures.bytes(Buffer.from(text));
    const fields = structures.list(columns.map(({ address }, index) => [address, ...copy(prefixes[index])]));
    const escaping = format === 'jsonl' ? 0 : ESCAPINGS[format];
    const words = structures.words([0, fields, ...copy(ending), escaping, leads?.byteOffset ?? 0]);
    return structures.isReachable && !toTerminal && !quotesEmpty ? words : undefined;
  }

  private tableRow(table: SpanTable, columns: Column[], row: number, out: ByteWriter): void {
    const rowStart = out.length;
    for (let index = 0; index < columns.length; index++) {
      const { spans } = columns[index];
      const address = spans[2 * row];
      const start = table.offsetAt(address);
      this.field(index, table.bufferAt(address), start, start + spans[2 * row + 1] - address, out);
    }
    this.endRow(rowStart, out);
  }

  private list(index: number, record: RecordReader, out: ByteWriter): void {
    const { format, toTerminal } = this.style;
    out.phrase(this.prefixes[index]);
    const first = out.length;
    const hasArray = this.readers[index].writeList(record, out);
    if (format !== 'jsonl') escapeFrom(first, format, out);
    else if (!hasArray) out.bytes(JSON_NULL);
    if (toTerminal) escapeControlsFrom(first, out, format === 'jsonl');
  }

  private cell(block: Buffer, start: number, end: number, format: 'csv' | 'text', out: ByteWriter): void {
    const first = out.length;
    if (this.leads && isFormula(block, start, end, this.leads)) {
      this.guardedCells++;
      out.byte(APOSTROPHE);
    }
    writeText(block, start, end, format, out, first);
    if (out.length === first && format === 'csv' && this.style.quotesEmpty) out.text('""');
  }
}
