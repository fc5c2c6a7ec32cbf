// The tables of options, reading them from a command line or an object, and `planFrom`, which makes a plan of them.
// Main types: Option; Values, the parsed options of a table; Purpose, what a command adds to them.
// Invariant: an option is defined once, and no module below this one knows of options.
export { type Arguments, parseArguments } from './argv';
export { httpSettings } from './http';
export { objectKeys, parseObject } from './object';
export {
  choice,
  flag,
  type GivenValues,
  integer,
  list,
  longName,
  type Option,
  type OptionTable,
  optionNames,
  text,
  type Values,
} from './option';
export { outputOptions } from './output';
export { fieldStyle, planFrom } from './plan';
export { buildQuery, hasQuery } from './query';
export { selectionOptions } from './selection';
export { sinkSettings } from './sink';
export {
  countOptions,
  extractOptions,
  fieldOptions,
  infoOptions,
  inputOptions,
  lineOptions,
  resourceOptions,
} from './tables';
