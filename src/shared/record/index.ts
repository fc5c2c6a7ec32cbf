// Finds where records end, and reads their fields straight from the bytes without building objects. The formats are
// JSON (json/), and tables, logs and PGN (flat/). The module also parses paths, reads exact numbers and times,
// and works out from an input's first lines how a table is written (sample/).
//
// A Framing divides a block of lines into records, where a record may have several lines. A RecordReader opens one
// record at a time, and finds the value at a Path such as a.b[0]. A KeyReader does the same for a Key, which may also
// be a function such as month(t). A ValueTest tests a value where it lies. Each reader has an Interpreter, which
// says what a value means as a time or a number, and notes a value that cannot be read. A SpanTable (spans/) has the
// values of many records at once, as a Column for each path and a KeyColumn for each key.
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
  canonicalScalar,
  isCanonicalScalar,
  isJsonNumber,
  isNumeric,
  scalarText,
} from './decimal';
export { ACCESS_FIELDS, ACCESS_TEMPLATE, AccessRecord } from './flat/access';
export { DELIMITERS, withoutQuotes } from './flat/cells';
export { DeclaredRecord } from './flat/declared';
export { gameFraming } from './flat/games';
export { isPairKey, LogRecord } from './flat/log';
export { MOVES, opensWithGame, PgnRecord } from './flat/pgn';
export { type FieldName, fieldNameOf } from './flat/record';
export { linesAreRows, rowFraming } from './flat/rows';
export { columnOf, type Table, TableRecord } from './flat/table';
export { parseTemplate, SPACES, TemplateRecord } from './flat/template';
export { type Cut, type Flaw, type Framing, framingByStarts, Records, type State } from './framing';
export { Interpreter, NOT_UTF8, type Note, type Unread } from './interpreter';
export { lookingIntoArrays } from './json/arrays';
export { JsonRecord } from './json/record';
export { SourceMap, TextWriter } from './json/text';
export {
  BACKSLASH,
  COMMA,
  decodeString,
  isNonFinite,
  JSON_ESCAPE,
  OPEN_OBJECT,
  QUOTE,
  readEscape,
  SEMICOLON,
  skipScalar,
  skipSpace,
  startsContainer,
  TAB,
} from './json/tokens';
export { TornLine } from './json/torn';
export { ESCAPINGS, escapeFrom, hasText, JSON_NULL, StringDecoder, writeJson, writeText } from './json/values';
export { columnNameOf, FUNCTIONS, type Key, parseKeys, parseNamedKeys, readKey, timeUnitOf } from './key';
export { KeyReader } from './key-reader';
export { type Measure, measure } from './measure';
export { type Bound, dividingTime, orderTest, type PeriodTest, type Relation, timeTest } from './order';
export { parsePaths, type Step, spellPath, type Trail } from './path';
export { DAY, findOverlap, joinPeriods, type Period } from './period';
export type { FieldSource, RecordReader, ValueTest } from './reader';
export { declaredTable } from './sample/declared-table';
export { type Detection, type FoundTable, findTable, hasPlainNames } from './sample/dialect';
export { Sample } from './sample/sample';
export type { Column } from './spans/column';
export { KeyColumn } from './spans/key-column';
export { SpanTable } from './spans/table';
export { TIME_RULES, timeOfText } from './time';
export type { DateOrder } from './time-spellings';
export { formatTime, rankOfTime } from './time-units';
