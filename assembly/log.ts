// Reads a line of a log that has key=value pairs, the fields of an access log, or both. `LogRecord` is the plain version.
import { Spelling } from '../src/shared/simd/constants';
import { putText } from './copy';
import { mayEndInJson } from './json';
import { findAny, LF, lineEnd, textEnd } from './lines';
import { List } from './list';
import { Column } from './spans';
import { fits, putFields, Template } from './template';
import { isSame } from './words';

const SPACE: u8 = 0x20;
const QUOTE: u8 = 0x22;
const OPEN_PARENTHESIS: u8 = 0x28;
const COMMA: u8 = 0x2c;
const COLON: u8 = 0x3a;
const EQUALS: u8 = 0x3d;
const OPEN_ARRAY: u8 = 0x5b;
const BACKSLASH: u8 = 0x5c;
const CLOSE_ARRAY: u8 = 0x5d;

@unmanaged
export class Pairs {
  wanted: List<WantedPair>;
  /** Has 1 for each byte that a key may have. */
  keyBytes: usize;
  /** Set if a wanted key is no field of an access log, so that such a line is searched for pairs too. */
  goesBeyondAccess: bool;
}

@unmanaged
class WantedPair {
  column: Column;
  key: usize;
  keyLength: usize;
  /** Set if the key makes its line a record, even where it is only mentioned. */
  isSought: bool;
}

/** Returns the end of the line, or 0 if it is not sure of the line. */
export function readLogLine(pairs: Pairs, access: Template | null, start: usize): usize {
  const end = lineEnd(start);
  if (mayEndInJson(start, end)) return 0;
  if (access && fits(access, start, end))
    return (!pairs.goesBeyondAccess || readPairs(pairs, start, end, true)) && putFields(access) ? end : 0;
  return !mayBeOtherKind(start, end) && readPairs(pairs, start, end, false) ? end : 0;
}

/** Whether a line may be a string or an array of JSON, a torn record, or an unusual line of an access log. */
function mayBeOtherKind(start: usize, end: usize): bool {
  const first = load<u8>(start);
  const last = load<u8>(textEnd(start, end) - 1);
  if (first <= SPACE || first === QUOTE || first === COMMA) return true;
  if (first === OPEN_ARRAY && (last <= SPACE || last === CLOSE_ARRAY || last === COMMA)) return true;
  for (let at = start; at < end; at += 16) {
    const quotes = i8x16.eq(v128.load(at), i8x16.splat(QUOTE));
    const endsKey = i8x16.eq(v128.load(at, 1), i8x16.splat(COLON));
    const opensRequest = i8x16.eq(v128.load(at - 2), i8x16.splat(CLOSE_ARRAY));
    const found = i8x16.bitmask(v128.and(quotes, v128.or(endsKey, opensRequest)));
    if (found) return at + ctz(found) < end;
  }
  return false;
}

/** Puts the wanted values into their columns. Returns false unless it is sure of them, and that the line is a record. */
function readPairs(pairs: Pairs, start: usize, end: usize, isRecord: bool): bool {
  const keyBytes = pairs.keyBytes;
  let firstPair: usize = 0;
  for (let at = start; at < end; at++) {
    at = inline.always(findAny(EQUALS, EQUALS, EQUALS, at, end));
    if (at === end) break;
    if (at === start || !load<u8>(keyBytes + load<u8>(at - 1))) continue;
    if (!firstPair) firstPair = at;
    const isQuoted = load<u8>(at, 1) === QUOTE;
    const value = at + 1 + usize(isQuoted);
    const valueEnd = isQuoted ? closingQuote(value, end) : inline.always(wordEnd(value));
    if (!valueEnd) return false;
    for (let index = 0; index < pairs.wanted.length; index++) {
      const pair = pairs.wanted.at(index);
      const wanted = pair.key;
      const key = at - pair.keyLength;
      if (pair.keyLength > at - start || !inline.always(isSame(key, wanted, at - key))) continue;
      if (key > start && load<u8>(keyBytes + load<u8>(key - 1))) continue;
      if (!putText(pair.column, value, valueEnd, isQuoted ? Spelling.jsonEscapes : Spelling.plain)) return false;
      if (pair.isSought) isRecord = true;
    }
    at = valueEnd;
  }
  return isRecord || (firstPair !== 0 && isOwnPair(keyBytes, start, firstPair));
}

/** Whether it is sure that the pair with this `=` is not only mentioned. */
function isOwnPair(keyBytes: usize, start: usize, equals: usize): bool {
  let key = equals;
  while (key > start && load<u8>(keyBytes + load<u8>(key - 1))) key--;
  return (key === start || load<u8>(key - 1) === SPACE) && findAny(QUOTE, QUOTE, OPEN_PARENTHESIS, start, key) === key;
}

/** Returns 0 if the line has none. */
function closingQuote(at: usize, end: usize): usize {
  while (true) {
    at = inline.always(findAny(QUOTE, BACKSLASH, LF, at, end));
    if (at === end || load<u8>(at) === LF) return 0;
    if (load<u8>(at) === QUOTE) return at;
    at += 2;
  }
}

function wordEnd(at: usize): usize {
  while (true) {
    const text = v128.load(at);
    const found = i8x16.bitmask(i8x16.eq(i8x16.min_u(text, i8x16.splat(SPACE)), text));
    if (found) return at + ctz(found);
    at += 16;
  }
}
