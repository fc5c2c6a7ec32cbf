// Writes chosen fields of each record as JSON Lines, CSV or tab-separated text.
import { isUtf8 } from 'node:buffer';
import { isNumeric } from '../json/decimal';
import type { Path } from '../json/path';
import { JsonRecord } from '../json/record';
import { decodeString, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../json/tokens';
import type { Scope } from '../kernels/memory';
import { Lines } from '../lines/newlines';
import { bytesOf } from '../pattern/literals';
import { Joiner, replaceEach } from './long-text';
import type { Output } from './output';
import type { Renderer, Selected } from './renderer';
import { escapeControls } from './terminal';

export interface FieldStyle {
  format: 'jsonl' | 'csv' | 'text';
  rawCells: boolean;
  /** Decoded strings can hold escape sequences, which must not reach a terminal. */
  toTerminal: boolean;
}

/** A field as JSON text, or a string decoded. Text here has one character per byte, so invalid UTF-8 passes unchanged. */
interface Cell {
  text: string;
  isString: boolean;
}

const TEXT_ESCAPES: Record<string, string> = { '\t': '\\t', '\r': '\\r', '\n': '\\n', '\\': '\\\\' };
const NULL: Cell = { text: 'null', isString: false };

export class FieldRenderer implements Renderer {
  readonly heading?: Buffer;
  guardedCells = 0;
  private readonly record: JsonRecord;
  private readonly keys: string[];

  constructor(
    private readonly paths: Path[],
    private readonly style: FieldStyle,
    scope: Scope,
  ) {
    this.record = new JsonRecord(scope);
    this.keys = paths.map(({ text }) => bytesOf(JSON.stringify(text)));
    if (style.format === 'csv')
      this.heading = Buffer.from(
        this.row(paths.map(({ text }) => ({ text: bytesOf(text), isString: true }))),
        'latin1',
      );
  }

  render({ block, ranges }: Selected, out: Output): void {
    new Lines(block).each(ranges, (start, end) => {
      // Only a header line can be anything but a record.
      if (this.record.open(block, start, end) !== 'record') out.bytes(block, start, end);
      else out.text(this.row(this.paths.map((path) => this.cell(path))), 'latin1');
    });
  }

  private cell({ steps }: Path): Cell {
    const each = steps.findIndex((step) => step.type === 'each');
    if (each < 0) {
      let cell = NULL;
      this.record.some(steps, (block, start, end) => {
        cell = readCell(block, start, end, this.style.format !== 'jsonl');
        return true;
      });
      return cell;
    }
    const elements = new Joiner(',');
    let hasArray = true;
    this.record.some(
      steps,
      (block, start, end) => {
        elements.add(readCell(block, start, end, false).text);
        return false;
      },
      (depth) => {
        // An element that lacks the field keeps its place, so that two such arrays line up.
        if (depth <= each) hasArray = false;
        else elements.add(NULL.text);
      },
    );
    return hasArray ? { text: `[${elements.join()}]`, isString: false } : NULL;
  }

  private row(cells: Cell[]): string {
    const { format, toTerminal } = this.style;
    if (format === 'jsonl') return `{${cells.map(({ text }, index) => `${this.keys[index]}:${text}`)}}\n`;
    const texts = cells.map(({ text, isString }) => {
      const value = !isString && text === 'null' ? '' : text;
      const written =
        format === 'csv'
          ? this.csvCell(value, isString)
          : replaceEach(value, /[\t\r\n\\]/g, (char) => TEXT_ESCAPES[char]);
      return toTerminal ? bytesOf(escapeControls(Buffer.from(written, 'latin1').toString())) : written;
    });
    // A row of one empty cell must not look like a blank line.
    return format === 'csv' ? `${texts.join(',') || '""'}\r\n` : `${texts.join('\t')}\n`;
  }

  private csvCell(value: string, isString: boolean): string {
    const guarded = isString && !this.style.rawCells && /^[-=+@\t\r]/.test(value) && !isNumeric(value);
    if (guarded) this.guardedCells++;
    const text = guarded ? `'${value}` : value;
    return /[",\r\n]/.test(text) ? `"${replaceEach(text, /"/g, () => '""')}"` : text;
  }
}

function readCell(block: Buffer, start: number, end: number, decodes: boolean): Cell {
  const source = block.toString('latin1', start, end);
  const first = block[start];
  if (first === QUOTE && decodes) return { text: unquote(source, block, start, end), isString: true };
  return { text: first === OPEN_OBJECT || first === OPEN_ARRAY ? compact(source) : source, isString: false };
}

function unquote(source: string, block: Buffer, start: number, end: number): string {
  const inside = source.slice(1, -1);
  if (!inside.includes('\\')) return inside;
  if (isUtf8(block.subarray(start, end))) return bytesOf(decodeString(block, start, end));
  return replaceEach(inside, /\\ud[89ab]..\\ud[c-f]..|\\u....|\\./gi, (part) => bytesOf(JSON.parse(`"${part}"`)));
}

/** Valid JSON without the white space between its tokens. */
function compact(json: string): string {
  let inString = false;
  return replaceEach(json, /\\.|"|[ \t\r]+/g, (part) => {
    if (part === '"') inString = !inString;
    return inString || part === '"' ? part : '';
  });
}
