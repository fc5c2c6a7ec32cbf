// Finds the fields of a line of an access log, if it is written as usual. `AccessRecord` is the plain version.

import { AccessField, Spelling } from '../src/shared/simd/constants';
import { CLOSE_ARRAY, EQUALS, MINUS, OPEN_ARRAY, QUOTE, SPACE } from './ascii';
import { putText } from './copy';
import { closingQuote, findAny, hasByteOrderMark, textEnd } from './lines';
import { List } from './list';
import { Column, put, putMissing, table } from './spans';
import { isDigit } from './words';

const SHORTEST_TIME: usize = 19;

@unmanaged
export class Access {
  wanted: List<WantedField>;
  /** Room for the start and the end of each `AccessField`. A field that the line lacks starts at 0. */
  spans: usize;
  /** Has the bit of each `AccessField` that is wanted. */
  wantedBits: u32;
}

@unmanaged
class WantedField {
  column: Column;
  field: AccessField;
}

const REQUEST_PARTS: u32 = (1 << AccessField.method) | (1 << AccessField.path) | (1 << AccessField.protocol);

/** Returns false if it is not sure of the line. */
export function findAccessFields(access: Access, start: usize, lineEnd: usize): bool {
  const spans = access.spans;
  const end = textEnd(start, lineEnd);
  const ipEnd = inline.always(findAddress(spans, start, end));
  if (!ipEnd) return false;
  note(spans, AccessField.ident, ipEnd + 1, ipEnd + 2);

  const userEnd = inline.always(findAny(SPACE, SPACE, SPACE, ipEnd + 3, end));
  if (userEnd === ipEnd + 3 || userEnd === end || load<u8>(userEnd, 1) !== OPEN_ARRAY) return false;
  note(spans, AccessField.user, ipEnd + 3, userEnd);

  const time = userEnd + 2;
  const timeEnd = inline.always(findAny(CLOSE_ARRAY, CLOSE_ARRAY, CLOSE_ARRAY, time, end));
  if (timeEnd === end || timeEnd - time < SHORTEST_TIME || !isSpaceAndQuote(timeEnd + 1)) return false;
  note(spans, AccessField.time, time, timeEnd);

  const requestEnd = inline.always(closingQuote(timeEnd + 3, end));
  if (!requestEnd || load<u8>(requestEnd, 1) !== SPACE) return false;
  note(spans, AccessField.request, timeEnd + 3, requestEnd);

  const status = requestEnd + 2;
  const isCode = isDigit(load<u8>(status)) && isDigit(load<u8>(status, 1)) && isDigit(load<u8>(status, 2));
  const statusEnd = status + (isCode ? 3 : 1);
  if ((!isCode && load<u8>(status) !== MINUS) || load<u8>(statusEnd) !== SPACE) return false;
  note(spans, AccessField.status, status, statusEnd);

  if (access.wantedBits & REQUEST_PARTS && !splitRequest(spans, timeEnd + 3, requestEnd)) return false;
  return access.wantedBits >> AccessField.bytes === 0 || findLastFields(spans, statusEnd + 1, end);
}

/** Puts the fields that were last found into their columns. Returns false if it is not sure of one. */
export function putAccessFields(access: Access): bool {
  for (let index = 0; index < access.wanted.length; index++) {
    const wanted = access.wanted.at(index);
    const column = wanted.column;
    const start = load<usize>(access.spans + 8 * wanted.field);
    const end = load<usize>(access.spans + 8 * wanted.field, 4);
    if (!start) putMissing(column);
    // A table's copies have "0" after their `null`.
    else if (wanted.field === AccessField.bytes && end === start + 1 && load<u8>(start) === MINUS)
      put(column, table.copies + 4, table.copies + 7);
    else if (!inline.always(putText(column, start, end, Spelling.serverEscapes))) return false;
  }
  return true;
}

function note(spans: usize, field: AccessField, start: usize, end: usize): void {
  store<usize>(spans + 8 * field, start);
  store<usize>(spans + 8 * field, end, 4);
}

/** The address is the first word that a dash follows, as an ident does. Returns its end, or 0. */
function findAddress(spans: usize, word: usize, end: usize): usize {
  while (true) {
    const at = inline.always(findAny(SPACE, QUOTE, EQUALS, word, end));
    if (at === end || load<u8>(at) !== SPACE) return 0;
    if (load<u8>(at, 1) === MINUS && load<u8>(at, 2) === SPACE) {
      note(spans, AccessField.ip, word, at);
      return at > word && load<u8>(at, 3) !== OPEN_ARRAY && !hasByteOrderMark(word) ? at : 0;
    }
    word = at + 1;
  }
}

/** Returns false unless the request has all three parts. */
function splitRequest(spans: usize, start: usize, end: usize): bool {
  const methodEnd = inline.always(findAny(SPACE, SPACE, SPACE, start, end));
  let pathEnd = end - 1;
  while (pathEnd > methodEnd && load<u8>(pathEnd) !== SPACE) pathEnd--;
  note(spans, AccessField.method, start, methodEnd);
  note(spans, AccessField.path, methodEnd + 1, pathEnd);
  note(spans, AccessField.protocol, pathEnd + 1, end);
  // The last word must begin with HTTP/.
  return pathEnd > methodEnd && load<u32>(pathEnd, 1) === 0x50545448 && load<u8>(pathEnd, 5) === 0x2f;
}

/** Finds the number of bytes at `at`, and then the referer and the agent if the line has them. */
function findLastFields(spans: usize, at: usize, end: usize): bool {
  const bytesEnd = inline.always(findAny(SPACE, SPACE, SPACE, at, end));
  note(spans, AccessField.bytes, at, bytesEnd);
  note(spans, AccessField.referer, 0, 0);
  note(spans, AccessField.agent, 0, 0);
  if (bytesEnd === at) return false;
  const referer = inline.always(findAny(QUOTE, QUOTE, QUOTE, bytesEnd, end)) + 1;
  if (referer > end) return true;
  const refererEnd = inline.always(closingQuote(referer, end));
  const agentEnd = refererEnd && isSpaceAndQuote(refererEnd + 1) ? inline.always(closingQuote(refererEnd + 3, end)) : 0;
  note(spans, AccessField.referer, referer, refererEnd);
  note(spans, AccessField.agent, refererEnd + 3, agentEnd);
  return agentEnd !== 0;
}

function isSpaceAndQuote(at: usize): bool {
  return load<u8>(at) === SPACE && load<u8>(at, 1) === QUOTE;
}
