// Decides which lines are wanted. A Query describes them as plain data (patterns, Conditions and a Layout), and a
// Selector applies a query to blocks of records. filter.ts and the files named *-search.ts do the searching.
// operators/ has the tests that a condition can make, formats/ has the record formats and detects which of them an input
// has, and advice/ gives hints about a query from a Preview, which holds an input's first records. odd-lines.ts says
// when a line that cannot be read is an error.
//
//   const condition = parseCondition('score>=10', false, { fold: false, interpreter, readList, warn });
//   const query: Query = { ...otherSettings, layout: { format: 'json' }, conditions: [condition] };
//   const selector = new Selector(query, false, scope); // Each thread makes its own, and uses it for many blocks.
//   const { ranges, count } = selector.select(block, out); // `ranges` has the bounds of each run of wanted lines.
//
// Invariant: every prefilter passes at least the lines that are wanted or unread, so the choice of a prefilter changes only the speed.
export { census } from './advice/census';
export { type Hint, hintsFor } from './advice/hints';
export { parseCondition } from './condition';
export { adviseOnBadInput, badLinesWarning, badRecordError } from './formats/bad-lines';
export { dateOrderIn } from './formats/date-order';
export { type Detected, detect, isNamedAsTable } from './formats/detect';
export {
  type FormatName,
  formatNameOf,
  formatNounOf,
  framesForQuery,
  readerFor,
  whyEveryFrame,
} from './formats/formats';
export { MISENCODED } from './odd-lines';
export { OPERATOR_NAMES } from './operators/operators';
export { lineText, Preview } from './preview';
export { type Clause, columnsReadBy, isRequired, type Layout, type Query, readsFields, usesFields } from './query';
export type { RecordRenderer, TableRenderer } from './renderer';
export { type Selection, Selector } from './selector';
