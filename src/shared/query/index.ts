// Decides which lines are wanted. A Query describes them as plain data (patterns, Conditions and a Layout), and a
// Selector applies a query to blocks of records. filter.ts and record-search.ts do the searching. operators/
// has the tests that a condition can make, formats/ has the record formats and detects which of them an input has, and
// advice/ has the Survey, which warns of a query that cannot mean what its author thinks.
//
//   const condition = parseCondition('score>=10', false, { fold: false, readList, warn });
//   const query: Query = { ...otherSettings, layout: { format: 'json' }, conditions: [condition] };
//   const selector = new Selector(query, false, scope); // Each thread makes its own, and uses it for many blocks.
//   const { ranges, count } = selector.select(block); // `ranges` has the start and end of each run of wanted lines.
//
// Invariant: every prefilter passes at least the wanted lines, so the choice of a prefilter changes only the speed.
export { spellPath, type Trail } from './advice/paths';
export { type CleanInputs, Survey } from './advice/survey';
export { tornRowsWarning } from './advice/torn-rows';
export { parseCondition } from './condition';
export { detect, isNamedAsTable } from './formats/detect';
export {
  type FormatName,
  formatNameOf,
  formatNounOf,
  framesForQuery,
  readerFor,
  whyEveryFrame,
} from './formats/formats';
export { parseTemplate } from './formats/template';
export { OPERATOR_NAMES } from './operators/operators';
export { columnsReadBy, type Layout, type Query, readsFields } from './query';
export { type Selection, Selector } from './selector';
