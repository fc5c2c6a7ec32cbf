// Plain logs whose fields a template names, as in '<day> <level>: <message>', and web servers' access logs.

import { Cursor } from '../../base';
import { Action, needlesOf, type Prefilter, type Speller } from '../../pattern';
import {
  BACKSLASH,
  type FieldName,
  FlatRecord,
  fieldNameOf,
  hasBytesAt,
  isDigit,
  QUOTE,
  Spelling,
  skipByteOrderMark,
} from '../../record';
import { Scope, textEnd } from '../../simd';
import type { TestedCondition } from '../condition';
import type { Layout } from '../query';
import { escapeRegex, flatFrames, flatPrefilters, type Surroundings } from './flat-prefilters';
import type { RecordFormat } from './format';
import { spellUnescaped } from './json';

/** Field `n` stands between `texts[n]` and `texts[n + 1]`. Only the first and the last text can be empty. */
interface Template {
  names: string[];
  texts: string[];
}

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
      const text = cursor.take(/ +/y) ? ' ' : cursor.eat('\\t') ? '\t' : String.fromCodePoint(cursor.takeCode());
      texts[names.length] += text;
      continue;
    }
    if (names.length > 0 && texts[names.length] === '')
      cursor.fail('nothing says where the field before this one ends; put the text that separates them there', start);
    if (name !== UNNAMED && names.includes(name)) cursor.fail('two fields have this name; rename one', start);
    names.push(name);
    texts.push('');
  }
  if (names.every((name) => name === UNNAMED)) cursor.fail("it names no field; write it as '<day> <level> <message>'");
  return { names, texts };
}

/** Each field ends where the next text first occurs, and no choice is ever undone. So a line takes linear time. */
class TemplateRecord extends FlatRecord {
  /** The offsets of the open line's first `fieldCount` fields. */
  protected readonly starts: Int32Array;
  protected readonly ends: Int32Array;
  protected fieldCount = 0;
  private readonly texts: Buffer[];
  /** For each field, whether the template has it between double quotes. */
  private readonly isQuoted: boolean[] = [];
  /** Where the text that `fieldEnd` last found ends. */
  private afterText = 0;

  constructor(
    private readonly template: Template,
    scope: Scope,
  ) {
    super(scope);
    this.starts = new Int32Array(template.names.length);
    this.ends = new Int32Array(template.names.length);
    this.texts = template.texts.map((text) => Buffer.from(text));
    for (const text of template.texts)
      this.isQuoted.push((text.split('"').length % 2 === 0) !== !!this.isQuoted.at(-1));
  }

  names(): string[] {
    return this.template.names.filter((name) => name !== UNNAMED);
  }

  protected scanRecord(): 'record' | 'blank' | 'bad' {
    if (this.fits()) return 'record';
    return this.source.subarray(this.start, this.end).every((byte) => byte <= SPACE) ? 'blank' : 'bad';
  }

  protected fits(): boolean {
    return this.readFields(this.starts.length);
  }

  protected findField(name: FieldName): boolean {
    if (name.text === '' || name.text === UNNAMED) return false;
    name.position ??= this.template.names.indexOf(name.text);
    const field = name.position;
    if (field >= this.fieldCount) this.readFields(this.starts.length);
    if (field < 0 || field >= this.fieldCount) return false;
    const spelling = this.isQuoted[field] ? Spelling.quoteEscapes : Spelling.plain;
    return this.setValue(this.starts[field], this.ends[field], spelling);
  }

  /** Finds the first `count` fields. If the text after one is missing, it runs to the line's end, and this is false. */
  protected readFields(count: number): boolean {
    const { source, starts, ends, texts } = this;
    const end = textEnd(source, this.start, this.end);
    let at = skipByteOrderMark(source, this.start);
    while (source[at] === SPACE) at++;
    this.fieldCount = 0;
    at = at < end ? this.skipText(texts[0], at, end) : -1;
    for (let field = 0; field < count && at >= 0; field++) {
      starts[field] = at;
      ends[field] = this.fieldEnd(texts[field + 1], this.isQuoted[field], at, end);
      this.fieldCount++;
      at = this.afterText;
    }
    return at >= 0;
  }

  /** Returns where `text` first occurs, and sets `afterText`. That is -1 if the text does not occur. */
  private fieldEnd(text: Buffer, isQuoted: boolean, from: number, end: number): number {
    const { source } = this;
    this.afterText = end;
    if (text.length === 0) return end;
    const first = text[0];
    for (let at = from; at < end; at++) {
      const byte = source[at];
      if (byte === first) {
        this.afterText = this.skipText(text, at, end);
        if (this.afterText >= 0) return at;
        // The text would fail in the same way from each later space of a run, which would take quadratic time.
        while (byte === SPACE && source[at + 1] === SPACE) at++;
      }
      if (!isQuoted) continue;
      if (byte === BACKSLASH) at++;
      // The quotes have closed before the template closes them.
      else if (byte === QUOTE && !text.includes(QUOTE)) break;
    }
    this.afterText = -1;
    return end;
  }

  /** Returns the offset after `text` if it stands at `from`, or -1. A space stands for one or more spaces. */
  private skipText(text: Buffer, from: number, end: number): number {
    const { source } = this;
    let at = from;
    for (let index = 0; index < text.length; index++) {
      if (at === end || source[at++] !== text[index]) return -1;
      if (text[index] === SPACE) while (source[at] === SPACE) at++;
    }
    return at;
  }
}

/** The common format ends after `bytes`. The unnamed field is empty, unless a server writes more fields there. */
const ACCESS_TEMPLATE = '<ip> <ident> <user> [<time>] "<request>" <status> <bytes> <_>"<referer>" "<agent>"';
const [IDENT, USER, REQUEST, STATUS] = [1, 2, 4, 5];
const REQUEST_PARTS = ['method', 'path', 'protocol'];
const PROTOCOL = Buffer.from(' HTTP/');
const DASH = 0x2d;

/** A line fits if it does as far as its status. A request need not have its three parts, since any client can send it. */
class AccessRecord extends TemplateRecord {
  constructor(scope: Scope) {
    super(parseTemplate(ACCESS_TEMPLATE), scope);
  }

  override names(): string[] {
    return super.names().toSpliced(REQUEST + 1, 0, ...REQUEST_PARTS);
  }

  protected override fits(): boolean {
    if (!this.readFields(STATUS + 1)) return false;
    const { source, starts, ends } = this;
    const at = starts[STATUS];
    const isCode = ends[STATUS] === at + 3 && isDigit(source[at]) && isDigit(source[at + 1]) && isDigit(source[at + 2]);
    // More words before the address, such as a host's name, would move each value into the field after its own.
    const isShifted = !this.isDash(IDENT) && source.indexOf(SPACE, starts[USER]) < ends[USER];
    return (isCode || this.isDash(STATUS)) && !isShifted;
  }

  protected override findField(name: FieldName): boolean {
    const part = REQUEST_PARTS.indexOf(name.text);
    if (part < 0) return super.findField(name);
    const { source } = this;
    const [start, end] = [this.starts[REQUEST], this.ends[REQUEST]];
    const methodEnd = source.indexOf(SPACE, start);
    if (methodEnd >= end) return false;
    let lastSpace = end - 1;
    while (source[lastSpace] !== SPACE) lastSpace--;
    const pathEnd = lastSpace > methodEnd && hasBytesAt(source, lastSpace, PROTOCOL) ? lastSpace : end;
    const from = part === 0 ? start : part === 1 ? methodEnd + 1 : pathEnd + 1;
    const to = part === 0 ? methodEnd : part === 1 ? pathEnd : end;
    return from <= to && this.setValue(from, to, Spelling.quoteEscapes);
  }

  private isDash(field: number): boolean {
    return this.ends[field] - this.starts[field] === 1 && this.source[this.starts[field]] === DASH;
  }
}

/** Whether a line, without its terminator, is one of an access log. */
export function isAccessLine(text: string): boolean {
  const line = Buffer.from(`${text}\n`);
  return new AccessRecord(new Scope()).open(line, 0, line.length) === 'record';
}

/** Unlike JSON, these formats never escape a slash. */
const spell: Speller = (code) => (code === 0x2f ? '/' : spellUnescaped(code));

const prefilters: RecordFormat['prefilters'] = (demands, scope, { layout }) => {
  const { names, texts } = parseTemplate(layout.template ?? ACCESS_TEMPLATE);
  const around = (name: string): Surroundings | undefined => {
    const field = names.indexOf(name);
    const [before, after] = [texts[field], texts[field + 1]];
    // The regex for a number would take a digit of the next text for a part of the value.
    return before && !/^\d/.test(after) ? { before: escapeRegex(before).replaceAll(' ', ' +'), after } : undefined;
  };
  return flatPrefilters(demands, { spell, around }, scope);
};

/** A status is three digits or a dash. Testing them all shows what can follow the request in a line that passes. */
function statusPrefilters({ path, mayPass }: TestedCondition): Prefilter[] {
  if (fieldNameOf(path.steps)?.text !== 'status') return [];
  const statuses = ['-', ...Array.from({ length: 1000 }, (_, code) => `${code}`.padStart(3, '0'))];
  const passing = statuses.filter((status) => mayPass(Buffer.from(`"${status}"`), 0, status.length + 2));
  const firsts = new Set([SPACE, ...passing.map((status) => status.charCodeAt(0))]);
  // Each needle slows the scan, so two digits that differ only in their last bit share one, with that bit masked.
  const units = Array.from(firsts, (byte) => (firsts.has(byte ^ 1) ? (1 << 8) | byte | 1 : byte));
  const literals = new Set(units.map((unit) => `" ${String.fromCharCode(unit)}`));
  return [{ needles: needlesOf([...literals], Action.doubt) }];
}

/** Beside a letter, as in <took>ms, a value is only a part of one of the index's words. */
function splitsWords({ template }: Layout): boolean {
  const { names, texts } = parseTemplate(template as string);
  return names.some((_, field) => /[\w\P{ASCII}]/u.test(texts[field].slice(-1) + texts[field + 1].slice(0, 1)));
}

export const templateFormat: RecordFormat = {
  noun: 'a log with a template',
  reader: ({ layout }, scope) => new TemplateRecord(parseTemplate(layout.template as string), scope),
  prefilters,
  frames: flatFrames,
  splitsWords,
  bad: {
    noun: 'line',
    lack: 'text that does not fit --line-format',
    remedy: 'mend the template or, if those continue the line before, name first lines with --record-start',
    isQuoted: true,
  },
};

export const accessFormat: RecordFormat = {
  noun: 'an access log',
  reader: (_, scope) => new AccessRecord(scope),
  prefilters: (demands, scope, query) => [
    ...prefilters(demands, scope, query),
    ...demands.conditions.flatMap(statusPrefilters),
  ],
  frames: flatFrames,
  bad: {
    noun: 'line',
    lack: 'text that does not fit the common or the combined format',
    remedy: 'name the parts of such lines with --line-format',
    isQuoted: true,
  },
};
