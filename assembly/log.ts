// Reads a line of a log that has key=value pairs, the fields of an access log, or both. `LogRecord` is the plain version.

import { KeyByte, Spelling } from '../src/shared/simd/constants';
import { Access, findAccessFields, putAccessFields } from './access';
import { CLOSE_ARRAY, COLON, COMMA, EQUALS, OPEN_ARRAY, OPEN_PARENTHESIS, QUOTE, SPACE } from './ascii';
import { putText } from './copy';
import { mayEndInJson } from './json';
import { closingQuote, findAny, LF, lineEnd, textEnd } from './lines';
import { List } from './list';
import { Column } from './spans';
import { isSame } from './words';

@unmanaged
export class Pairs {
  wanted: List<WantedPair>;
  /** Has a `KeyByte` for each byte. */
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
export function readLogLine(pairs: Pairs, access: Access | null, start: usize): usize {
  const stop = inline.always(findLineEndOrOtherKind(start));
  const end = load<u8>(stop) === LF ? stop + 1 : inline.always(lineEnd(stop));
  if (inline.always(mayEndInJson(start, end))) return 0;
  if (end === stop + 1) return !mayBeJsonValue(start, end) && readPairs(pairs, start, end, false) ? end : 0;
  if (!access || !findAccessFields(access, start, end)) return 0;
  return (!pairs.goesBeyondAccess || readPairs(pairs, start, end, true)) && putAccessFields(access) ? end : 0;
}

/** Finds the line's LF, or else an earlier quote that may end a key of torn JSON or begin an access log's request. */
function findLineEndOrOtherKind(at: usize): usize {
  while (true) {
    const text = v128.load(at);
    const endsKey = i8x16.eq(v128.load(at, 1), i8x16.splat(COLON));
    const opensRequest = i8x16.eq(v128.load(at - 2), i8x16.splat(CLOSE_ARRAY));
    const quotes = v128.and(i8x16.eq(text, i8x16.splat(QUOTE)), v128.or(endsKey, opensRequest));
    const found = i8x16.bitmask(v128.or(quotes, i8x16.eq(text, i8x16.splat(LF))));
    if (found) return at + ctz(found);
    at += 16;
  }
}

/** Whether a line may be a string or an array of JSON. */
function mayBeJsonValue(start: usize, end: usize): bool {
  const first = load<u8>(start);
  const last = load<u8>(textEnd(start, end) - 1);
  if (first <= SPACE || first === QUOTE || first === COMMA) return true;
  return first === OPEN_ARRAY && (last <= SPACE || last === CLOSE_ARRAY || last === COMMA);
}

/** Puts the wanted values into their columns. Returns false unless it is sure of them, and that the line is a record. */
function readPairs(pairs: Pairs, start: usize, end: usize, isRecord: bool): bool {
  const keyBytes = pairs.keyBytes;
  let firstPair: usize = 0;
  /** No pair has its `=` at or before this place, apart from those that have been dealt with. */
  let passed = start;
  for (let piece = start; piece < end; piece += 32) {
    for (let found = equalsAt(piece) | (equalsAt(piece + 16) << 16); found; found &= found - 1) {
      const at = piece + ctz(found);
      if (at >= end) break;
      const before = load<u8>(keyBytes + load<u8>(at - 1));
      if (before === KeyByte.none || at <= passed) continue;
      if (!firstPair) firstPair = at;
      const isQuoted = load<u8>(at, 1) === QUOTE;
      if (before !== KeyByte.endsWanted && !isQuoted) continue;
      if (inline.always(isInValue(keyBytes, passed, at))) {
        passed = wordEnd(at);
        continue;
      }
      const value = at + 1 + usize(isQuoted);
      passed = isQuoted ? closingQuote(value, end) : inline.always(wordEnd(value));
      if (!passed) return false;
      for (let index = 0; index < pairs.wanted.length; index++) {
        const pair = pairs.wanted.at(index);
        const wanted = pair.key;
        const key = at - pair.keyLength;
        if (pair.keyLength > at - start || !inline.always(isSame(key, wanted, at - key))) continue;
        if (key > start && load<u8>(keyBytes + load<u8>(key - 1))) continue;
        if (!putText(pair.column, value, passed, isQuoted ? Spelling.jsonEscapes : Spelling.plain)) return false;
        if (pair.isSought) isRecord = true;
      }
    }
  }
  return isRecord || (firstPair !== 0 && isOwnPair(keyBytes, start, firstPair));
}

function equalsAt(at: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(EQUALS)));
}

/** Whether a place is in the value of a pair that begins in the same word, and after `floor`. */
function isInValue(keyBytes: usize, floor: usize, at: usize): bool {
  while (--at > floor && load<u8>(at) > SPACE)
    if (load<u8>(at) === EQUALS && load<u8>(keyBytes + load<u8>(at - 1))) return true;
  return false;
}

/** Whether it is sure that the pair with this `=` is not only mentioned. */
function isOwnPair(keyBytes: usize, start: usize, equals: usize): bool {
  let key = equals;
  while (key > start && load<u8>(keyBytes + load<u8>(key - 1))) key--;
  return (key === start || load<u8>(key - 1) === SPACE) && findAny(QUOTE, QUOTE, OPEN_PARENTHESIS, start, key) === key;
}

function wordEnd(at: usize): usize {
  while (true) {
    const text = v128.load(at);
    const found = i8x16.bitmask(i8x16.eq(i8x16.min_u(text, i8x16.splat(SPACE)), text));
    if (found) return at + ctz(found);
    at += 16;
  }
}
