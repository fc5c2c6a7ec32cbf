// Reads the fields of a record where they lie, without building it: paths, keys, each format, exact numbers and times.
// Main types: Framing and RecordReader, the contracts for where a record ends and how its fields are read; Path and Key; ValueTest.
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
export { type Dialect, hasReasonForQuotes, isEmptyRow, isQuoted, readRow } from './flat/cells';
export { declarationAt, HASH, isComment } from './flat/comments';
export { LogfmtRecord } from './flat/logfmt';
export { GAME_STARTS, isTag, MOVES, PgnRecord } from './flat/pgn';
export { type FieldName, fieldNameOf } from './flat/record';
export { rowFraming } from './flat/rows';
export { columnOf, type Table, TableRecord } from './flat/table';
export { type Cut, type Flaw, type Framing, framingByStarts, linesOf, Records } from './framing';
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
  SEMICOLON,
  skipScalar,
  skipSpace,
  startsNumber,
  TAB,
} from './json/tokens';
export { escapeFrom, JSON_NULL, StringDecoder, writeJson, writeText } from './json/values';
export { formatTime, type Key, parseKeys, readKey, timeUnitOf } from './key';
export { KeyReader } from './key-reader';
export { keyStep, type Path, parsePaths, readQuoted, type Step } from './path';
export type { RecordReader, ValueTest } from './reader';
export { mayBeTime, TIME_RULES, timeOf, timeOfText } from './time';
