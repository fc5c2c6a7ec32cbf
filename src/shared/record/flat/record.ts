// What the formats share whose fields are all texts with names. A field is turned into a JSON string only when it is
// asked for, so everything that reads JSON values reads these too.

import { crc32, NO_BYTES } from '../../base';
import { CR, LF, type Scope } from '../../simd';
import { BACKSLASH, beginsEscape, QUOTE } from '../json/tokens';
import type { Step } from '../path';
import type { OnMiss, RecordReader, ValueTest } from '../reader';

export interface FieldName {
  steps: Step[];
  /** The path's keys, joined by dots. Empty for a path such as `[2]`, which has a `position`. */
  text: string;
  bytes: Buffer;
  position?: number;
}

/** How a text is written in its format. */
export enum Spelling {
  plain,
  doubledQuotes,
  /** With the escapes of JSON. Any other backslash is text. */
  jsonEscapes,
  /** With a backslash before a quote or a backslash. */
  quoteEscapes,
  /** Wrapped into lines, whose breaks stand for spaces. */
  wrapped,
}

/** For each byte that a JSON string cannot hold, its escape. */
const ESCAPES = Array.from({ length: BACKSLASH + 1 }, (_, byte) => {
  const escaped = JSON.stringify(String.fromCharCode(byte)).slice(1, -1);
  return escaped.length > 1 ? Buffer.from(escaped) : undefined;
});
const NEEDS_ESCAPE = Uint8Array.from({ length: 256 }, (_, byte) => Number(ESCAPES[byte] !== undefined));
const LONGEST_ESCAPE = 6;
/** The room for a longer text is counted, in place of allowing for the worst. */
const LONG_TEXT_BYTES = 2 ** 20;

export abstract class FlatRecord implements RecordReader {
  source: Buffer = NO_BYTES;
  block: Buffer = NO_BYTES;
  start = 0;
  end = 0;
  valueStart = 0;
  valueEnd = 0;
  /** Holds the open record's values. One that is outgrown is not freed, since earlier values may still be in use. */
  private values: Buffer = NO_BYTES;
  private usedBytes = 0;
  private readonly nameCache = new Map<Step[], FieldName | undefined>();
  private lastSteps?: Step[];
  private lastName?: FieldName;

  constructor(protected readonly scope: Scope) {}

  /** Looks at a record that has just been opened. */
  protected abstract scanRecord(isNewSource: boolean): 'record' | 'blank' | 'bad';
  /** Calls `give` for the field, if the record has it. */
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
    if (!json?.find(steps)) return false;
    this.block = json.block;
    this.valueStart = json.valueStart;
    this.valueEnd = json.valueEnd;
    return true;
  }

  some(steps: Step[], test: ValueTest, onMiss?: OnMiss): boolean {
    if (this.findByPath(steps)) return test(this.block, this.valueStart, this.valueEnd);
    const json = this.embeddedJson(this.lastName);
    if (json) return json.some(steps, test, onMiss);
    onMiss?.(0);
    return false;
  }

  someWithin(steps: Step[], depth: number, start: number, end: number, test: ValueTest, onMiss?: OnMiss): boolean {
    const json = depth > 0 && this.embeddedJson();
    return json ? json.someWithin(steps, depth, start, end, test, onMiss) : this.some(steps, test, onMiss);
  }

  outline(): number {
    return crc32(Buffer.from(this.names().join())) ^ (this.embeddedJson()?.outline() ?? 0);
  }

  example(): string {
    const own = JSON.stringify(Object.fromEntries(this.names().map((name) => [name, 'text'])));
    const json = this.embeddedJson()?.example() ?? own;
    if (own === '{}') return json;
    return json !== own && /^\{\s*"/.test(json) ? `${json.slice(0, -1)},${own.slice(1)}` : own;
  }

  /**
   * A record within the open one, in which a field is looked up that the open one lacks. The name is that of the field,
   * if one is being looked up and its path can be a name.
   */
  protected embeddedJson(_name?: FieldName): RecordReader | undefined {
    return undefined;
  }

  private findByPath(steps: Step[]): boolean {
    if (steps !== this.lastSteps) {
      if (!this.nameCache.has(steps)) this.nameCache.set(steps, fieldNameOf(steps));
      this.lastName = this.nameCache.get(steps);
      this.lastSteps = steps;
    }
    return this.lastName !== undefined && this.findField(this.lastName);
  }

  /** Makes a part of the source the value that was found. */
  protected setValue(from: number, to: number, spelling: Spelling): true {
    const { source } = this;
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
      for (const part of ESCAPES[byte] as Buffer) values[out++] = part;
    }
    values[out++] = QUOTE;
    if (values !== this.block) this.block = values;
    this.valueStart = this.usedBytes;
    this.valueEnd = this.usedBytes = out;
    return true;
  }

  protected hasBytesAt(at: number, bytes: Buffer): boolean {
    const { source } = this;
    for (let index = 0; index < bytes.length; index++) if (source[at + index] !== bytes[index]) return false;
    return true;
  }

  /** The closing quote of a string with backslash escapes that opens at `at`, or the end of its line if it has none. */
  protected closingQuote(at: number): number {
    const { source } = this;
    let end = at + 1;
    for (; source[end] !== QUOTE && source[end] !== LF; end++)
      if (source[end] === BACKSLASH && source[end + 1] !== LF) end++;
    return source[end] === LF && source[end - 1] === CR ? end - 1 : end;
  }
}

/** Undefined for a path that no flat record can have. */
export function fieldNameOf(steps: Step[]): FieldName | undefined {
  if (steps.length === 1 && steps[0].type === 'index')
    return { steps, text: '', bytes: NO_BYTES, position: steps[0].index };
  if (!steps.every((step) => step.type === 'key')) return undefined;
  const text = steps.map(({ key }) => key).join('.');
  return { steps, text, bytes: Buffer.from(text) };
}

/** Builds a table that has 1 for each byte that matches the pattern as a Latin-1 character, and 0 for the others. */
export function byteSet(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

function countEscaped(count: number, byte: number): number {
  return count + NEEDS_ESCAPE[byte];
}
