// Writes chosen fields of each record as JSON Lines, CSV or tab-separated text.

import { COMMA, escapeFrom, type Key, KeyReader, OPEN_OBJECT, type RecordReader, TAB, writeText } from '../../record';
import { ByteWriter, CR, LF, Phrase, type Scope } from '../../simd';
import { isFormula, writeGuardedLine } from './formulas';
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
const NULL = new Phrase('null');

export class FieldRenderer {
  readonly heading?: Buffer;
  guardedCells = 0;
  private readonly readers: KeyReader[];
  /** In JSON, what goes before each value. */
  private readonly leads: Phrase[];

  constructor(
    keys: Key[],
    private readonly style: FieldStyle,
    scope: Scope,
  ) {
    const names = keys.map(({ text }) => JSON.stringify(text));
    this.readers = keys.map((key) => new KeyReader(key, scope));
    this.leads = names.map((name, index) => new Phrase(`${index === 0 ? '{' : ','}${name}:`));
    if (style.format !== 'csv') return;
    const out = new ByteWriter(scope);
    for (const name of names.map((each) => Buffer.from(each))) {
      if (out.length > 0) out.byte(COMMA);
      this.cell(name, 0, name.length, 'csv', out);
    }
    out.text('\r\n');
    this.heading = Buffer.from(out.take());
  }

  render(record: RecordReader, _start: number, _end: number, out: ByteWriter): void {
    const { readers } = this;
    const { format, toTerminal } = this.style;
    const rowStart = out.length;
    for (let index = 0; index < readers.length; index++) {
      const reader = readers[index];
      if (format === 'jsonl') out.phrase(this.leads[index]);
      else if (index > 0) out.byte(format === 'csv' ? COMMA : TAB);
      const first = out.length;
      if (!reader.find(record)) this.list(reader, record, out);
      else if (format === 'jsonl') reader.writeJson(out);
      else if (!reader.isNull) this.cell(reader.block, reader.start, reader.end, format, out);
      if (toTerminal) escapeControlsFrom(first, out, format === 'jsonl');
    }
    // A row of one empty cell is written as "", since CSV readers skip a blank line.
    if (format === 'csv' && out.length === rowStart) out.text('""');
    if (format !== 'text') out.byte(format === 'csv' ? CR : OPEN_OBJECT + 2);
    out.byte(LF);
  }

  renderHeader(line: Buffer, reader: RecordReader, out: ByteWriter): void {
    if (this.heading) out.bytes(this.heading);
    if (reader.open(line, 0, line.length) === 'record') this.render(reader, 0, line.length, out);
    else if (this.style.format !== 'csv' || this.style.rawCells) out.bytes(line);
    else this.guardedCells += writeGuardedLine(line, out);
  }

  private list(reader: KeyReader, record: RecordReader, out: ByteWriter): void {
    const { format } = this.style;
    const first = out.length;
    const hasArray = reader.writeList(record, out);
    if (format !== 'jsonl') escapeFrom(first, format, out);
    else if (!hasArray) out.phrase(NULL);
  }

  private cell(block: Buffer, start: number, end: number, format: 'csv' | 'text', out: ByteWriter): void {
    const first = out.length;
    if (format === 'csv' && !this.style.rawCells && isFormula(block, start, end)) {
      this.guardedCells++;
      out.byte(APOSTROPHE);
    }
    writeText(block, start, end, format, out, first);
    if (out.length === first && format === 'csv' && this.style.quotesEmpty) out.text('""');
  }
}
