// Reads the lines of a plain log whose fields a template names, as in '<day> <level>: <message>'.

import { Cursor } from '../../base';
import { type Scope, Spelling, type Structures, textEnd } from '../../simd';
import { BACKSLASH, QUOTE } from '../json/tokens';
import type { Column, KernelReaders } from '../spans/column';
import { type FieldName, FlatRecord, fieldNameOf, skipByteOrderMark } from './record';

/** Field `n` stands between `texts[n]` and `texts[n + 1]`. Only the first and the last text can be empty. */
interface Template {
  names: string[];
  texts: string[];
}

/** Stands in a template's texts for one or more spaces. No line can hold it. */
export const SPACES = '\n';
const SPACES_BYTE = SPACES.charCodeAt(0);
const SPACE = 0x20;
const UNNAMED = '_';
const FIELD = /<([\p{L}\p{M}\p{N}_.@-]+)>/uy;

/** Throws if the template is one that no line could be read by. */
export function parseTemplate(source: string): Template {
  const cursor = new Cursor(source, 'template');
  const { names, texts }: Template = { names: [], texts: [''] };
  cursor.take(/ */y);
  while (!cursor.done) {
    const start = cursor.at;
    const [, name] = cursor.take(FIELD) ?? [];
    if (name === undefined) {
      if (cursor.peek(/[\r\n]/y)) cursor.fail('a template is for one line; to join lines, add --record-start');
      texts[names.length] += readText(cursor);
      continue;
    }
    if (names.length > 0 && texts[names.length] === '')
      cursor.fail('nothing says where the field before this one ends; put the text that separates them there', start);
    names.push(name);
    texts.push('');
  }
  if (names.every((name) => name === UNNAMED)) cursor.fail("it names no field; write it as '<day> <level> <message>'");
  return { names, texts };
}

/** Spaces at the template's end are left out, since they would cut the last field after its first word. */
function readText(cursor: Cursor): string {
  if (cursor.take(/ +/y)) return cursor.done ? '' : SPACES;
  if (cursor.eat('\\x20')) return ' ';
  return cursor.eat('\\t') ? '\t' : String.fromCodePoint(cursor.takeCode());
}

/** Each field ends where the next text first occurs, and no choice is ever undone. So a line takes linear time. */
export class TemplateRecord extends FlatRecord {
  /** The offsets of the open line's first `fieldCount` fields. */
  protected readonly starts: Int32Array;
  protected readonly ends: Int32Array;
  protected fieldCount = 0;
  private readonly texts: Buffer[];
  /** For each field, whether the template has it between double quotes. */
  private readonly isQuoted: boolean[] = [];
  /** For each field, the last one of the same name. A name that is repeated spans its parts. */
  private readonly lastParts: number[];
  /** Whether spaces at a line's start are passed over. If the template counts spaces, they follow an empty field. */
  private readonly skipsIndent: boolean;
  /** Where the text that `endOfField` last found ends. */
  private afterText = 0;

  constructor(
    private readonly template: Template,
    scope: Scope,
  ) {
    super(scope);
    this.starts = new Int32Array(template.names.length);
    this.ends = new Int32Array(template.names.length);
    this.texts = template.texts.map((text) => Buffer.from(text));
    this.lastParts = template.names.map((name) => template.names.lastIndexOf(name));
    this.skipsIndent = !(template.texts[0] || template.texts[1]).startsWith(' ');
    for (const text of template.texts)
      this.isQuoted.push((text.split('"').length % 2 === 0) !== !!this.isQuoted.at(-1));
  }

  names(): string[] {
    return [...new Set(this.template.names)].filter((name) => name !== UNNAMED);
  }

  kernelReaders(columns: Column[], structures: Structures): KernelReaders {
    const wanted = columns.flatMap(({ steps, address }) => {
      const first = this.placeOf(fieldNameOf(steps)?.text ?? '');
      return first < 0 ? [] : [[address, first, this.lastParts[first]]];
    });
    const fields = this.texts.flatMap((text, place) => {
      return [...structures.bytes(text), this.isQuoted[place - 1] ?? false, text.includes(QUOTE), 0, 0];
    });
    const template = [structures.add(fields), this.starts.length, structures.list(wanted), this.skipsIndent];
    return { template: structures.add(template) };
  }

  /** Returns the first field that has a name, or -1. */
  private placeOf(name: string): number {
    return name === UNNAMED ? -1 : this.template.names.indexOf(name);
  }

  protected scanRecord(): 'record' | 'blank' | 'bad' {
    if (this.fits()) return 'record';
    for (let at = this.start; at < this.end; at++) if (this.source[at] > SPACE) return 'bad';
    return 'blank';
  }

  protected fits(): boolean {
    return this.readFields(this.starts.length);
  }

  protected findField(name: FieldName): boolean {
    if (name.text === '') return false;
    name.position ??= this.placeOf(name.text);
    const field = name.position;
    if (field < 0) return false;
    const last = this.lastParts[field];
    if (last >= this.fieldCount) this.readFields(this.starts.length);
    return last < this.fieldCount && this.setField(field, this.starts[field], this.ends[last]);
  }

  protected setField(field: number, from: number, to: number): true {
    return this.setValue(from, to, this.isQuoted[field] ? Spelling.quoteEscapes : Spelling.plain);
  }

  /** Finds the first `count` fields. If the text after one is missing, it runs to the line's end, and this is false. */
  protected readFields(count: number): boolean {
    const { source, starts, ends, texts } = this;
    const end = textEnd(source, this.start, this.end);
    let at = skipByteOrderMark(source, this.start);
    while (this.skipsIndent && source[at] === SPACE) at++;
    this.fieldCount = 0;
    at = at < end ? this.skipText(texts[0], at, end) : -1;
    for (let field = 0; field < count && at >= 0; field++) {
      starts[field] = at;
      ends[field] = this.endOfField(texts[field + 1], this.isQuoted[field], at, end);
      this.fieldCount++;
      at = this.afterText;
    }
    return at >= 0;
  }

  /** Returns where `text` first occurs, and sets `afterText`. That is -1 if the text does not occur. */
  private endOfField(text: Buffer, isQuoted: boolean, from: number, end: number): number {
    const { source } = this;
    this.afterText = end;
    if (text.length === 0) return end;
    const isRun = text[0] === SPACES_BYTE;
    const first = isRun ? SPACE : text[0];
    for (let at = from; at < end; at++) {
      const byte = source[at];
      if (byte === first) {
        this.afterText = this.skipText(text, at, end);
        if (this.afterText >= 0) return at;
        // The text would fail in the same way from each later space of a run, which would take quadratic time.
        while (isRun && source[at + 1] === SPACE) at++;
      }
      if (!isQuoted) continue;
      if (byte === BACKSLASH) at++;
      // The quotes have closed before the template closes them.
      else if (byte === QUOTE && !text.includes(QUOTE)) break;
    }
    this.afterText = -1;
    return end;
  }

  /** Returns the offset after `text` if it stands at `from`, or -1. */
  private skipText(text: Buffer, from: number, end: number): number {
    const { source } = this;
    let at = from;
    for (let index = 0; index < text.length; index++) {
      const isRun = text[index] === SPACES_BYTE;
      if (at === end || source[at++] !== (isRun ? SPACE : text[index])) return -1;
      if (isRun) while (source[at] === SPACE) at++;
    }
    return at;
  }
}
