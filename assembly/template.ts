// Finds the fields of a line by a template. `TemplateRecord` is the plain version.

import { Spelling } from '../src/shared/simd/constants';
import { BACKSLASH, QUOTE, SPACE } from './ascii';
import { putText } from './copy';
import { findAny, hasByteOrderMark, LF, textEnd } from './lines';
import { List } from './list';
import { Column } from './spans';

/** Stands in a template's texts for one or more spaces. */
const SPACES = LF;

@unmanaged
export class Template {
  /** The address of an array of fields. The first has only a text, with which a line begins. */
  fields: usize;
  count: i32;
  wanted: List<WantedField>;
  skipsIndent: bool;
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
}

/** Puts the wanted fields into their columns. Returns false if the line does not fit, or if it is not sure. */
export function readTemplateLine(template: Template, at: usize, lineEnd: usize): bool {
  const end = textEnd(at, lineEnd);
  if (hasByteOrderMark(at)) return false;
  while (template.skipsIndent && load<u8>(at) === SPACE) at++;
  at = at < end ? inline.always(skipText(fieldAt(template, -1), at, end)) : 0;
  for (let place = 0; at && place < template.count; place++)
    at = inline.always(readField(fieldAt(template, place), at, end));
  if (!at) return false;
  for (let index = 0; index < template.wanted.length; index++) {
    const wanted = template.wanted.at(index);
    const field = fieldAt(template, wanted.first);
    const spelling = field.isQuoted ? Spelling.quoteEscapes : Spelling.plain;
    if (!putText(wanted.column, field.start, fieldAt(template, wanted.last).end, spelling)) return false;
  }
  return true;
}

function fieldAt(template: Template, place: i32): Field {
  return changetype<Field>(template.fields + (place + 1) * offsetof<Field>());
}

/** Returns the end of the text after the field, or 0 if that is missing. */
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
