// Reads a line of a web server's access log, in the common or the combined format.

import { AccessField, type Scope, type Structures } from '../../simd';
import { isDigit, OPEN_ARRAY, QUOTE } from '../json/tokens';
import type { Column, KernelReaders } from '../spans/column';
import { ESCAPES } from './escapes';
import { type FieldName, fieldNameOf, hasBytesAt } from './record';
import { parseTemplate, TemplateRecord } from './template';

/** The common format ends after `bytes`. The unnamed field is empty, unless a server writes more fields there. */
export const ACCESS_TEMPLATE = '<ip> <ident> <user> [<time>]\\x20"<request>" <status> <bytes> <_>"<referer>" "<agent>"';
export const ACCESS_FIELDS = Object.values(AccessField).filter((name) => typeof name === 'string');
/** Places in the template. */
const [IDENT, USER, TIME, REQUEST, STATUS, BYTES] = [1, 2, 3, 4, 5, 6];
const REQUEST_PARTS = ['method', 'path', 'protocol'];
const PROTOCOL = Buffer.from(' HTTP/');
const ZERO = Buffer.from('0');
const SHORTEST_TIME = '2024-06-01T10:00:00'.length;
const SPACE = 0x20;
const DASH = 0x2d;
const EQUALS = 0x3d;

/** A line fits if it does as far as its status. A request need not have its three parts, since any client can send it. */
export class AccessRecord extends TemplateRecord {
  /** With `mustBeSure`, a line fits only if its ident is a dash and its time is whole. No other kind of log has that. */
  constructor(
    scope: Scope,
    private readonly mustBeSure = false,
  ) {
    super(parseTemplate(ACCESS_TEMPLATE), scope);
  }

  override names(): string[] {
    return ACCESS_FIELDS;
  }

  override kernelReaders(columns: Column[], structures: Structures): KernelReaders {
    const wanted = columns
      .map(({ steps, address }) => [address, ACCESS_FIELDS.indexOf(fieldNameOf(steps)?.text ?? '')])
      .filter(([, field]) => field >= 0);
    const spans = structures.room(8 * ACCESS_FIELDS.length).byteOffset;
    const wantedBits = wanted.reduce((bits, [, field]) => bits | (1 << field), 0);
    return { access: structures.add([structures.list(wanted), spans, wantedBits]) };
  }

  protected override fits(): boolean {
    const { source, starts, ends, mustBeSure } = this;
    const address = addressStart(source, this.start, this.end);
    if (address < 0 && mustBeSure) return false;
    if (address >= 0) this.start = address;
    if (!this.readFields(STATUS + 1)) return false;
    if (mustBeSure && ends[TIME] - starts[TIME] < SHORTEST_TIME) return false;
    const at = starts[STATUS];
    const isCode = ends[STATUS] === at + 3 && isDigit(source[at]) && isDigit(source[at + 1]) && isDigit(source[at + 2]);
    // More words before the address would move each value into the field after its own.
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
    return from <= to && this.setField(REQUEST, from, to);
  }

  protected override setField(field: number, from: number, to: number): true {
    // Apache writes a dash where it sent no bytes.
    if (field === BYTES && this.isDash(BYTES)) return this.setValue(from, to, ESCAPES.server, ZERO);
    return this.setEscaped(from, to, ESCAPES.server);
  }

  private isDash(field: number): boolean {
    return this.ends[field] - this.starts[field] === 1 && this.source[this.starts[field]] === DASH;
  }
}

/** Finds the word before an ident that is a dash, or returns -1. A virtual host or a container's name may come first. */
function addressStart(source: Buffer, start: number, end: number): number {
  let found = -1;
  for (let at = start, word = start; at < end && source[at] !== QUOTE && source[at] !== EQUALS; at++) {
    if (source[at] !== SPACE || source[at + 1] === SPACE) continue;
    if (found >= 0 && source[at + 1] === OPEN_ARRAY) break;
    if (source[at + 1] === DASH && source[at + 2] === SPACE && source[at + 3] !== OPEN_ARRAY) found = word;
    word = at + 1;
  }
  return found;
}
