// Finds the fields of a line by a template, as `TemplateRecord` does, or those of an access log, as `AccessRecord` does.
import { AccessField, RequestPart, Spelling } from '../src/shared/simd/constants';
import { putText } from './copy';
import { findAny, hasByteOrderMark, LF, textEnd } from './lines';
import { List } from './list';
import { Column, put, putMissing, table } from './spans';
import { isDigit } from './words';

const SPACE: u8 = 0x20;
const QUOTE: u8 = 0x22;
const DASH: u8 = 0x2d;
const EQUALS: u8 = 0x3d;
const BACKSLASH: u8 = 0x5c;
/** Stands in a template's texts for one or more spaces. */
const SPACES = LF;
const SHORTEST_TIME: usize = 19;

@unmanaged
export class Template {
  /** The address of an array of fields. The first has only a text, with which a line begins. */
  fields: usize;
  /** A line must have the text after each of the first `required` fields, and need not be read beyond `needed`. */
  required: i32;
  needed: i32;
  wanted: List<WantedField>;
  skipsIndent: u32;
  isAccessLog: bool;
}

@unmanaged
class Field {
  /** The text after the field. */
  text: usize;
  textLength: usize;
  isQuoted: u32;
  textHasQuote: u32;
  start: usize;
  end: usize;
}

@unmanaged
class WantedField {
  column: Column;
  first: i32;
  last: i32;
  part: RequestPart;
}

/** How many fields `fits` has found. */
let fieldCount = 0;

/** Returns false if the line does not fit, or if it is not sure. */
export function fits(template: Template, start: usize, lineEnd: usize): bool {
  const end = textEnd(start, lineEnd);
  let at = template.isAccessLog ? addressStart(start, end) : start;
  if (!at || hasByteOrderMark(at)) return false;
  while (template.skipsIndent && load<u8>(at) === SPACE) at++;
  at = at < end ? inline.always(skipText(fieldAt(template, -1), at, end)) : 0;
  let count = 0;
  while (at && count < template.needed) at = inline.always(readField(fieldAt(template, count++), at, end));
  fieldCount = count;
  return (at !== 0 || count > template.required) && (!template.isAccessLog || isUsualAccess(template));
}

/** Puts the fields of the line that has fitted into their columns. Returns false if it is not sure of one. */
export function putFields(template: Template): bool {
  for (let index = 0; index < template.wanted.length; index++) {
    const wanted = template.wanted.at(index);
    const column = wanted.column;
    const field = fieldAt(template, wanted.first);
    const spelling = field.isQuoted ? Spelling.quoteEscapes : Spelling.plain;
    if (wanted.last >= fieldCount) putMissing(column);
    else if (template.isAccessLog) {
      if (!putAccessField(wanted, field)) return false;
    } else if (!putText(column, field.start, fieldAt(template, wanted.last).end, spelling)) return false;
  }
  return true;
}

function fieldAt(template: Template, place: i32): Field {
  return changetype<Field>(template.fields + (place + 1) * offsetof<Field>());
}

/** Returns the end of the text after the field. If that is missing, the field runs to `end`, and the result is 0. */
function readField(field: Field, at: usize, end: usize): usize {
  field.start = at;
  field.end = end;
  if (!field.textLength) return end;
  const isRun = load<u8>(field.text) === SPACES;
  const first = isRun ? SPACE : load<u8>(field.text);
  const isQuoted = field.isQuoted;
  for (; at < end; at++) {
    at = inline.always(findAny(first, isQuoted ? QUOTE : first, isQuoted ? BACKSLASH : first, at, end));
    if (at === end) break;
    const byte = load<u8>(at);
    if (byte === first) {
      const after = inline.always(skipText(field, at, end));
      if (after) {
        field.end = at;
        return after;
      }
      while (isRun && load<u8>(at + 1) === SPACE) at++;
    }
    if (isQuoted && byte === BACKSLASH) at++;
    else if (isQuoted && byte === QUOTE && !field.textHasQuote) break;
  }
  return 0;
}

/** Returns the end of a field's text if that stands at `at`, and otherwise 0. */
function skipText(field: Field, at: usize, end: usize): usize {
  for (let text = field.text, last = text + field.textLength; text < last; text++) {
    const isRun = load<u8>(text) === SPACES;
    if (at === end || load<u8>(at++) !== (isRun ? SPACE : load<u8>(text))) return 0;
    if (isRun) while (load<u8>(at) === SPACE) at++;
  }
  return at;
}

/** Finds the first word that a dash follows, as an ident does, or returns 0. */
function addressStart(word: usize, end: usize): usize {
  while (true) {
    const at = inline.always(findAny(SPACE, QUOTE, EQUALS, word, end));
    if (at === end || load<u8>(at) !== SPACE) return 0;
    if (load<u16>(at, 1) === 0x202d) return at > word && load<u8>(at, 3) !== 0x5b ? word : 0;
    word = at + 1;
  }
}

/** Whether the user is one word between single spaces, and the time and the status are well-formed. */
function isUsualAccess(template: Template): bool {
  const user = fieldAt(template, AccessField.user);
  const time = fieldAt(template, AccessField.time);
  const status = fieldAt(template, AccessField.status);
  const code = status.start;
  const isCode = isDigit(load<u8>(code)) && isDigit(load<u8>(code, 1)) && isDigit(load<u8>(code, 2));
  return (
    findAny(SPACE, SPACE, SPACE, user.start, user.end) + 2 === time.start &&
    user.start === fieldAt(template, AccessField.ip).end + 3 &&
    time.end - time.start >= SHORTEST_TIME &&
    (status.end === code + 3 ? isCode : isDash(status))
  );
}

function putAccessField(wanted: WantedField, field: Field): bool {
  const column = wanted.column;
  let from = field.start;
  let to = field.end;
  if (wanted.first === AccessField.bytes && isDash(field)) {
    // A table's copies have "0" after their `null`.
    put(column, table.copies + 4, table.copies + 7);
    return true;
  }
  if (wanted.part !== RequestPart.whole) {
    const methodEnd = inline.always(findAny(SPACE, SPACE, SPACE, from, to));
    let pathEnd = to - 1;
    while (pathEnd > methodEnd && load<u8>(pathEnd) !== SPACE) pathEnd--;
    // The last word must begin with HTTP/.
    if (pathEnd <= methodEnd || load<u32>(pathEnd, 1) !== 0x50545448 || load<u8>(pathEnd, 5) !== 0x2f) return false;
    if (wanted.part !== RequestPart.method) from = (wanted.part === RequestPart.path ? methodEnd : pathEnd) + 1;
    if (wanted.part !== RequestPart.protocol) to = wanted.part === RequestPart.path ? pathEnd : methodEnd;
  }
  return putText(column, from, to, Spelling.serverEscapes);
}

function isDash(field: Field): bool {
  return field.end - field.start === 1 && load<u8>(field.start) === DASH;
}
