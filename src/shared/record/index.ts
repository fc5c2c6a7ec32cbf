// Reads the fields of a record where they lie, without building it: paths, keys, JSON, exact numbers and times.
// Main types: RecordReader, the contract for a format; JsonRecord; Path and Key; ValueTest.
// Invariant: a value is a range of JSON text, and nothing about it depends on the machine's zone or locale.
export {
  canonicalNumber,
  compareNumbers,
  isJsonNumber,
  isNumeric,
  MAX_PLAIN_DIGITS,
  type Relation,
  smallInteger,
} from './decimal';
export { MEMBER_WORDS, Members } from './json/members';
export { JsonRecord } from './json/record';
export {
  BACKSLASH,
  CLOSE_ARRAY,
  COMMA,
  decodeString,
  isDigit,
  isNonFinite,
  KEYWORDS,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  readHex,
  skipScalar,
  skipSpace,
  startsNumber,
} from './json/tokens';
export { escapeFrom, JSON_NULL, StringDecoder, writeJson, writeText } from './json/values';
export { formatTime, type Key, parseKeys } from './key';
export { KeyReader } from './key-reader';
export { keyStep, type Path, parsePaths, readPath, readQuoted, type Step } from './path';
export type { RecordReader, ValueTest } from './reader';
export { mayBeTime, TIME_RULES, timeOf, timeOfText } from './time';
