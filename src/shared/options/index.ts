// This module holds the tables of options that the commands and the library share, and turns their values into a plan.
// A table maps camelCase names to `Option`s, and `Values<typeof table>` is the type of what was given for them.
//
//   const table = { ...selectionOptions, ...lineInputOptions, ...resourceOptions };
//   const values = parseObject(table, { where: 'score>100', threads: 2 });
//   const plan = planFrom(values, { style: { type: 'lines' }, warn });
//
// Invariant: an option is defined once, and no module below this one knows of options.
export { parseObject } from './object';
export { choice, flag, integer, list, longName, type Option, optionNames, text, type Values } from './option';
export { fieldStyle, type PlanValues, planFrom } from './plan';
export { hasQuery, narrows } from './query';
export { findResources } from './resources';
export { sinkSettings } from './sink';
export { respell } from './spelling';
export {
  byteInputOptions,
  countOptions,
  explainOptions,
  fieldOptions,
  lineInputOptions,
  outputOptions,
  progressOptions,
  resourceOptions,
  selectionOptions,
} from './tables';
