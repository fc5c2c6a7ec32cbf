// Which lines are wanted: conditions and their operators, record formats, the prefilters, and advice on doubtful queries.
// Main types: Query, which is plain data; Condition; Selector, which applies a query to a block; Survey, which warns.
// Invariant: a prefilter passes at least the wanted lines, so the choice among them changes only the speed.
export { Survey } from './advice/survey';
export { tornRowsWarning } from './advice/torn-rows';
export { type Condition, parseCondition } from './condition';
export { type Detected, detect, isNamedAsTable } from './formats/detect';
export { FORMATS, type FormatName, formatNameOf, framesForQuery, readerFor } from './formats/formats';
export { Sample } from './formats/sample';
export { OPERATOR_NAMES } from './operators/operators';
export { type Layout, namesOf, pathsOf, type Query, readsFields } from './query';
export { type Selection, Selector } from './selector';
