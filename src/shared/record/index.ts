// Finds where records end, and reads their fields straight from the bytes without building objects. The formats are
// JSON (json/), and tables, logfmt and PGN (flat/). The module also parses paths, and reads exact numbers and times.
//
// A Framing divides a block of lines into records, where a record may have several lines. A RecordReader opens one
// record at a time, and finds the value at a Path such as a.b[0]. A KeyReader does the same for a Key, which may also
// be a function such as month(t). A ValueTest tests a value where it lies.
//
//   const [{ steps }] = parsePaths(['user.name']);
//   const record = new JsonRecord(scope);
//   new Lines(block).each([0, block.length], (start, end) => {
//     if (record.open(block, start, end) === 'record' && record.find(steps))
//       writeText(record.block, record.valueStart, record.valueEnd, 'csv', out);
//   });
//
// Invariant: in every format, a value is a range of JSON text. No result depends on the machine's time zone or locale.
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
export { type Key, parseKeys, readKey, timeUnitOf } from './key';
export { KeyReader } from './key-reader';
export { keyStep, type Path, parsePaths, readQuoted, type Step } from './path';
export type { RecordReader, ValueTest } from './reader';
export { TIME_RULES, timeOf, timeOfText } from './time';
