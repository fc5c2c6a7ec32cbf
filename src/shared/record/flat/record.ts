// The base class for flat formats (tables, logs and PGN), in which every field is a text with a name. A field is
// turned into a JSON string when it is asked for, so all the code that reads JSON values can read these fields too.

import { crc32 } from '../../base';
import { type ByteWriter, CR, LF, NO_BYTES, Phrase, type Scope, Spelling } from '../../simd';
import { isJsonNumber } from '../decimal';
import { Interpreter } from '../interpreter';
import {
  BACKSLASH,
  beginsEscape,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  decodeString,
  JSON_ESCAPE,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipSpace,
} from '../json/tokens';
import { JSON_NULL } from '../json/values';
import { keyStep, type Step } from '../path';
import type { FieldSource, OnMiss, RecordReader, TextsAs, ValueTest } from '../reader';
import { type Escapes, withoutEscapes } from './escapes';

export interface FieldName {
  steps: Step[];
  /** The path's keys, joined by dots. Empty for a path such as `[2]`, which has a `position`. */
  text: string;
  bytes: Buffer;
  position?: number;
  /** What goes before the field's value in a JSON object, once that has been needed. */
  member?: Phrase;
}

const ESCAPE_SHAPES: Partial<Record<Spelling, RegExp>> = {
  [Spelling.doubledQuotes]: /""/g,
  [Spelling.jsonEscapes]: JSON_ESCAPE,
  [Spelling.quoteEscapes]: /\\["\\]/g,
  [Spelling.wrapped]: /\r\n/g,
};

/** The JSON escape of each byte that a JSON string cannot hold as it is. */
const JSON_ESCAPES = Array.from({ length: BACKSLASH + 1 }, (_, byte) => {
  const escaped = JSON.stringify(String.fromCharCode(byte)).slice(1, -1);
  return escaped.length > 1 ? Buffer.from(escaped) : undefined;
});
const NEEDS_ESCAPE = Uint8Array.from({ length: 256 }, (_, byte) => Number(JSON_ESCAPES[byte] !== undefined));
const LONGEST_ESCAPE = 6;
/** From this length on, a text's escapes are counted, instead of reserving room for every byte to be escaped. */
const LONG_TEXT_BYTES = 2 ** 20;
/** A longer text is taken for no number or keyword. */
const MAX_SCALAR_BYTES = 100;
/** A log may have new keys on every line. */
const MAX_KNOWN_NAMES = 4096;

export abstract class FlatRecord implements RecordReader {
  source: Buffer = NO_BYTES;
  block: Buffer = NO_BYTES;
  start = 0;
  end = 0;
  valueStart = 0;
  valueEnd = 0;
  interpreter = new Interpreter();
  /** Where the value that was last found stands in `source`, and how it is written there. */
  protected fieldStart = 0;
  private fieldEnd = 0;
  private fieldSpelling: Spelling | Escapes = Spelling.plain;
  /** Holds the open record's values as JSON. An outgrown buffer is not freed, since its values may still be in use. */
  private values: Buffer = NO_BYTES;
  private usedBytes = 0;
  private readonly nameCache = new Map<Step[], FieldName | undefined>();
  private readonly knownNames = new Map<string, FieldName>();
  private lastSteps?: Step[];
  private lastName?: FieldName;

  constructor(protected readonly scope: Scope) {}

  /** Prepares a record that has just been opened, and returns the result for `open`. */
  protected abstract scanRecord(isNewSource: boolean): 'record' | 'blank' | 'bad';
  /** If the record has the field, calls `setValue` with the field's text and returns true. */
  protected abstract findField(name: FieldName): boolean;
  abstract names(): string[];

  open(source: Buffer, start: number, end: number): 'record' | 'blank' | 'bad' {
    const isNew = source !== this.source;
    if (isNew) this.source = source;
    this.start = start;
    this.end = end;
    this.usedBytes = 0;
    return this.scanRecord(isNew);
  }

  find(steps: Step[]): boolean {
    if (this.findByPath(steps)) return true;
    const json = this.embeddedJson(this.lastName);
    return json?.find(steps) ? this.pointAt(json.block, json.valueStart, json.valueEnd) : false;
  }

  some(steps: Step[], test: ValueTest, onMiss?: OnMiss): boolean {
    if (this.findByPath(steps)) return test(this.block, this.valueStart, this.valueEnd);
    const json = this.embeddedJson(this.lastName);
    if (json) return json.some(steps, test, onMiss);
    onMiss?.(0);
    return false;
  }

  someWithin(steps: Step[], depth: number, start: number, end: number, test: ValueTest, onMiss?: OnMiss): boolean {
    if (depth > 0) return this.embeddedJson()?.someWithin(steps, depth, start, end, test, onMiss) ?? false;
    if (this.findByPath(steps)) return test(this.block, this.valueStart, this.valueEnd);
    const json = this.embeddedJson(this.lastName);
    if (json) return json.someWithin(steps, 0, json.start, json.end, test, onMiss);
    onMiss?.(0);
    return false;
  }

  /** The values of embedded JSON have types of their own, and so no other readings. */
  otherReadings(block: Buffer, start: number, end: number): string[] {
    if (block === this.source || block[start] !== QUOTE || end - start > MAX_SCALAR_BYTES) return [];
    if (end - start === 2) return ['null'];
    const text = decodeString(block, start, end).trim();
    if (/^(?:true|false)$/i.test(text)) return [text.toLowerCase()];
    // A number with a leading zero, such as a postcode, is not one of JSON's, and so stays text.
    const asInJson = (number: string): string => number.replace(/^\+|\.$/g, '').replace(/^(-?)\.(?=\d)/, '$10.');
    return this.numbersIn(text).map(asInJson).filter(isJsonNumber);
  }

  /** Returns the numbers that `=` may take a text for. Those of a log keep their digits in one word, for the index. */
  protected numbersIn(text: string): string[] {
    return /e/i.test(text) ? [] : [text];
  }

  sourceOfValue(): FieldSource {
    const { fieldStart: start, fieldEnd: end, fieldSpelling: spelling } = this;
    return { start, end, escapes: typeof spelling === 'number' ? ESCAPE_SHAPES[spelling] : spelling.shape };
  }

  outline(): number {
    return crc32(Buffer.from(this.names().join())) ^ (this.embeddedJson()?.outline() ?? 0);
  }

  writeAsJson(out: ByteWriter, texts: TextsAs): void {
    const fields = this.fieldNames();
    const json = this.embeddedJson();
    const isArray = fields.length > 0 && fields.every(isPosition);
    const first = out.length;
    out.byte(isArray ? OPEN_ARRAY : OPEN_OBJECT);
    // The record's own fields come after those of its JSON, and so count where both have a key.
    if (json?.block[json.start] === OPEN_OBJECT && !isArray)
      out.bytes(json.block, skipSpace(json.block, json.start + 1), json.end - 1);
    for (const field of fields) {
      const hasValue = texts === 'placeholder' || this.findField(field);
      if (!isArray && (!hasValue || (isPosition(field) && texts !== 'text'))) continue;
      if (out.length > first + 1) out.byte(COMMA);
      if (!isArray) out.phrase(memberOf(field));
      if (hasValue) this.writeValue(out, texts);
      else out.bytes(JSON_NULL);
    }
    if (json && out.length === first + 1) {
      out.length = first;
      json.writeAsJson(out, texts);
    } else out.byte(isArray ? CLOSE_ARRAY : CLOSE_OBJECT);
  }

  /**
   * Returns the JSON inside the open record, if there is any. A field that the record lacks is looked up in that JSON.
   * `_name` is given when a field is being looked up and the field's path can be a flat name.
   */
  protected embeddedJson(_name?: FieldName): RecordReader | undefined {
    return undefined;
  }

  protected fieldNames(): FieldName[] {
    const { knownNames } = this;
    if (knownNames.size > MAX_KNOWN_NAMES) knownNames.clear();
    return this.names().map((name) => {
      if (!knownNames.has(name)) knownNames.set(name, fieldNameOf([keyStep(name)]) as FieldName);
      return knownNames.get(name) as FieldName;
    });
  }

  /** Writes the value that was last found. */
  private writeValue(out: ByteWriter, texts: TextsAs): void {
    const { block, valueStart, valueEnd } = this;
    const readings = texts === 'typed' ? this.otherReadings(block, valueStart, valueEnd) : undefined;
    if (texts === 'placeholder') out.text('"text"');
    else if (readings?.length === 1) out.text(readings[0]);
    else out.bytes(block, valueStart, valueEnd);
  }

  protected findByPath(steps: Step[]): boolean {
    if (steps !== this.lastSteps) {
      if (!this.nameCache.has(steps)) this.nameCache.set(steps, fieldNameOf(steps));
      this.lastName = this.nameCache.get(steps);
      this.lastSteps = steps;
    }
    return this.lastName !== undefined && this.findField(this.lastName);
  }

  /**
   * Writes a range of `source` as a JSON string, and points `block`, `valueStart` and `valueEnd` at that string. `text`
   * is what the range stands for, if the caller has worked that out.
   */
  protected setValue(from: number, to: number, spelling: Spelling | Escapes, text?: Buffer): true {
    this.fieldStart = from;
    this.fieldEnd = to;
    this.fieldSpelling = spelling;
    if (text) return this.copyValue(text, 0, text.length, Spelling.plain);
    return this.copyValue(this.source, from, to, typeof spelling === 'number' ? spelling : Spelling.plain);
  }

  private copyValue(source: Buffer, from: number, to: number, spelling: Spelling): true {
    const escapes = to - from < LONG_TEXT_BYTES ? to - from : source.subarray(from, to).reduce(countEscaped, 0);
    const room = to - from + (LONGEST_ESCAPE - 1) * escapes + 2;
    if (this.usedBytes + room > this.values.length) {
      this.values = this.scope.allocate(Math.max(room, 2 * this.values.length, 64 * 1024));
      this.usedBytes = 0;
    }
    const { values } = this;
    let out = this.usedBytes;
    values[out++] = QUOTE;
    for (let at = from; at < to; at++) {
      let byte = source[at];
      if (NEEDS_ESCAPE[byte] === 0) {
        values[out++] = byte;
        continue;
      }
      const next = at + 1 < to ? source[at + 1] : 0;
      if (byte === QUOTE && spelling === Spelling.doubledQuotes) at++;
      else if (byte === BACKSLASH && spelling === Spelling.jsonEscapes && beginsEscape(source, at)) {
        values[out++] = byte;
        values[out++] = source[++at];
        continue;
      } else if (byte === BACKSLASH && spelling === Spelling.quoteEscapes && (next === QUOTE || next === BACKSLASH))
        byte = source[++at];
      else if (spelling === Spelling.wrapped && (byte === LF || (byte === CR && next === LF))) {
        if (byte === LF) values[out++] = 0x20;
        continue;
      }
      for (const part of JSON_ESCAPES[byte] as Buffer) values[out++] = part;
    }
    values[out++] = QUOTE;
    const start = this.usedBytes;
    this.usedBytes = out;
    return this.pointAt(values, start, out);
  }

  /** As `setValue`, for a text that may have these escapes. */
  protected setEscaped(from: number, to: number, escapes: Escapes): true {
    const { source } = this;
    let at = from;
    while (at < to && source[at] !== escapes.lead) at++;
    return this.setValue(from, to, escapes, at < to ? withoutEscapes(source.subarray(from, to), escapes) : undefined);
  }

  /** Makes a range of JSON text the value that was last found. */
  protected pointAt(block: Buffer, start: number, end: number): true {
    if (block !== this.block) this.block = block;
    this.valueStart = start;
    this.valueEnd = end;
    return true;
  }

  /** Finds the closing quote of a string with backslash escapes that opens at `at`, or else the end of the line. */
  protected closingQuote(at: number): number {
    const { source } = this;
    let end = at + 1;
    for (; source[end] !== QUOTE && source[end] !== LF; end++)
      if (source[end] === BACKSLASH && source[end + 1] !== LF) end++;
    return source[end] === LF && source[end - 1] === CR ? end - 1 : end;
  }
}

/** Converts a path to the name of a flat field. Returns undefined for a path that no flat record has, such as a[].b. */
export function fieldNameOf(steps: Step[]): FieldName | undefined {
  if (steps.length === 1 && steps[0].type === 'index')
    return { steps, text: '', bytes: NO_BYTES, position: steps[0].index };
  if (!steps.every((step) => step.type === 'key')) return undefined;
  const text = steps.map(({ key }) => key).join('.');
  return { steps, text, bytes: Buffer.from(text) };
}

function isPosition({ steps }: FieldName): boolean {
  return steps[0].type === 'index';
}

function memberOf(field: FieldName): Phrase {
  field.member ??= new Phrase(`${JSON.stringify(isPosition(field) ? `[${field.position}]` : field.text)}:`);
  return field.member;
}

/** Builds a table that has 1 for each byte that matches the pattern as a Latin-1 character, and 0 for the others. */
export function byteSet(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

export function hasBytesAt(block: Buffer, at: number, bytes: Buffer): boolean {
  for (let index = 0; index < bytes.length; index++) if (block[at + index] !== bytes[index]) return false;
  return true;
}

/** An input's own mark is gone before its records are read, but a file that was joined to it may have brought one. */
export function skipByteOrderMark(block: Buffer, at: number): number {
  return block[at] === 0xef && block[at + 1] === 0xbb && block[at + 2] === 0xbf ? at + 3 : at;
}

function countEscaped(count: number, byte: number): number {
  return count + NEEDS_ESCAPE[byte];
}
